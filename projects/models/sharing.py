from django.db import models

from projects.models.portfolio import Project


class ClientPage(models.Model):
    """What a project's page for its client shows, and the link by which it is shared."""

    project = models.OneToOneField(Project, models.CASCADE, related_name="client_page")
    secret = models.CharField(max_length=64, unique=True, null=True)  # null while it is not shared
    shows_people = models.BooleanField(default=False)
    shows_odds = models.BooleanField(default=False)

    @classmethod
    def of(cls, project: Project) -> "ClientPage":
        return cls.objects.filter(project=project).first() or cls(project=project)
