from django.db import models
from django.utils import timezone

from projects.models.portfolio import Project


class Import(models.Model):
    """An import that changed something, kept for a while so that it can be undone."""

    at = models.DateTimeField(default=timezone.now)
    username = models.CharField(max_length=150, blank=True)  # blank is the command line
    summary = models.TextField()
    project_ids = models.JSONField(default=list)
    is_shared = models.BooleanField(default=False)  # it changed what only admins may, so only they undo it
    record = models.BinaryField()  # packed JSON

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return self.summary


class ImportMemory(models.Model):
    """What a file said when it was last imported: of one project, or else of people and calendars."""

    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="+")
    project_ids = models.JSONField(default=list)  # without a project: those that the file held, by which it is known
    format = models.CharField(max_length=20)
    at = models.DateTimeField(default=timezone.now)
    data = models.BinaryField()  # packed JSON

    def __str__(self) -> str:
        return f"{self.format}, {self.at}"
