from django.urls import path

from projects.views.dates import baselines, client

urlpatterns = [
    path("projects/<int:pk>/dates/", baselines.dates, name="project-dates"),
    path("projects/baselines/<int:pk>/use/", baselines.use, name="baseline-use"),
    path("projects/baselines/<int:pk>/delete/", baselines.delete, name="baseline-delete"),
    path("projects/<int:pk>/client/", client.preview, name="project-client"),
    path("shared/<str:secret>/", client.shared, name="client-page"),
]
