"""What keeps the cost of the past from changing. Like a plan's, these keys are unconstrained, and outlive deletions."""

from django.db import models

from projects.models.base import money_field
from projects.portfolio.document import MAX_RATE


class RatePeriod(models.Model):
    """A unit's rates, defaults included, or a project's bill rate for a pool, from a day until the next row's."""

    unit_id = models.BigIntegerField(null=True)  # or else the next two
    project_id = models.BigIntegerField(null=True)
    pool_id = models.BigIntegerField(null=True)
    since = models.DateField()
    rate = money_field(most=MAX_RATE)
    overtime_rate = money_field(most=MAX_RATE)
    bill_rate = money_field(most=MAX_RATE)

    class Meta:
        ordering = ("since", "id")


class PastLines(models.Model):
    """What was assumed of a project's hours when it left the published plan, as packed `planning.money.lines`."""

    project_id = models.BigIntegerField(unique=True)
    hours = models.BinaryField()
    starts = models.BinaryField()
