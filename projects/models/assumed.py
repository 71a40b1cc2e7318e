from django.db import models


class AssumedProgress(models.Model):
    """The document's `Assumed`, for an activity that the published plan does not hold.

    Its keys are unconstrained, like a plan's, so that deleted work still has it when it is restored.
    """

    activity_id = models.BigIntegerField(unique=True)
    state = models.CharField(max_length=10)
    first_day = models.DateField()
    last_day = models.DateField(null=True)
    as_of = models.DateField()
    remaining_hours = models.FloatField(null=True)
    mode_id = models.BigIntegerField(null=True)
    crew = models.JSONField(default=list)  # each unit's id, its name then, and its hours by ISO date
