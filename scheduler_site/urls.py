from django.urls import include, path

urlpatterns = [
    # Routes are tried in order, and these two are asked for most.
    path("api/", include("projects.api.urls")),
    path("", include("projects.views.personal.urls")),
    path("", include("projects.views.plans.urls")),
    path("", include("projects.views.steering.urls")),
    path("", include("projects.views.portfolio.urls")),
    path("", include("projects.views.people.urls")),
    path("", include("projects.views.dates.urls")),
    path("", include("projects.views.money.urls")),
    path("", include("projects.views.timesheets.urls")),
    path("", include("projects.views.accounts.urls")),
    path("", include("projects.views.exchange.urls")),
    path("", include("projects.views.system")),
]
