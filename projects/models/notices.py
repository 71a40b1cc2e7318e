from django.db import models

from projects.models.accounts import User
from projects.models.people import Unit
from projects.models.plans import Publication


class News(models.Model):
    """What publishing has changed in one person's schedule. Changes add up until that person has read them."""

    unit = models.OneToOneField(Unit, models.CASCADE, related_name="+")
    since = models.DateTimeField()  # the first publishing that it covers
    at = models.DateTimeField()  # and the last
    changes = models.JSONField()  # each a plans.comparing.Change
    until = models.DateField()  # the last day that any of them touches
    count = models.PositiveIntegerField()
    is_read = models.BooleanField(default=False)


class Mailing(models.Model):
    """The e-mail owed for one publishing. The broker may lose its task, so this row is what counts."""

    publication = models.OneToOneField(Publication, models.CASCADE, related_name="mailing")
    due_at = models.DateTimeField(null=True)  # when to queue it again; null once finished or given up
    attempts = models.PositiveIntegerField(default=0)


class Notice(models.Model):
    """One person's e-mail of a mailing. A task claims it before sending, so that a twin task leaves it alone."""

    mailing = models.ForeignKey(Mailing, models.CASCADE, related_name="notices")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    claimed_at = models.DateTimeField(null=True)  # while a task is sending it; null once it is sent

    class Meta:
        constraints = (models.UniqueConstraint(fields=("mailing", "user"), name="notice_once"),)
