from django.urls import include, path

from projects.views.plans.activity import planned_activity
from projects.views.plans.changes import changes, publish_plan
from projects.views.plans.delays import delays, project_delay
from projects.views.plans.free_hours import free_hours_page
from projects.views.plans.home import home
from projects.views.plans.lists import plans
from projects.views.plans.odds import spread_page
from projects.views.plans.optimise import assumed, optimise
from projects.views.plans.outdated import outdated
from projects.views.plans.overview import overview
from projects.views.plans.pins import mend_pin
from projects.views.plans.promise import confirm, promise
from projects.views.plans.remedies import remedies
from projects.views.plans.run import run_page, stop
from projects.views.plans.team import my_team, team
from projects.views.plans.what_if import what_if

# Each tab has two addresses: one for a numbered plan, and one that follows the published plan.
tabs = [
    path("team/", team, name="plan-team"),
    path("free-hours/", free_hours_page, name="plan-free-hours"),
    path("delays/", delays, name="plan-delays"),
    path("changes/", changes, name="plan-changes"),
    path("clashes/", outdated, name="plan-clashes"),
]

urlpatterns = [
    path("", home, name="home"),
    path("optimise/", optimise, name="optimise"),
    path("optimise/assumptions/", assumed, name="assumptions"),
    path("what-if/", what_if, name="what-if"),
    path("what-if/help/", remedies, name="what-would-help"),
    path("projects/<int:pk>/promise/", promise, name="project-promise"),
    path("projects/<int:pk>/promise/confirm/", confirm, name="project-promise-confirm"),
    path("odds/", spread_page, name="odds"),
    path("my-team/", my_team, name="my-team"),
    path("runs/<int:pk>/", run_page, name="run"),
    path("runs/<int:pk>/stop/", stop, name="run-stop"),
    path("plan/", overview, name="plan-published"),
    path("plan/", include(tabs)),
    path("plans/", plans, name="plans"),
    path("plans/<int:pk>/", overview, name="plan"),
    path("plans/<int:pk>/", include(tabs)),
    path("plans/<int:pk>/activities/<int:activity_id>/", planned_activity, name="plan-activity"),
    path("plans/<int:pk>/activities/<int:activity_id>/pin/", mend_pin, name="plan-pin"),
    path("plans/<int:pk>/projects/<int:project_id>/", project_delay, name="plan-project"),
    path("plans/<int:pk>/publish/", publish_plan, name="plan-publish"),
]
