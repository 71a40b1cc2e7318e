"""What was promised of a project, and each forecast since. Both copy what they need, and so outlive their plans."""

from decimal import Decimal
from functools import cached_property

import msgspec
from django.db import models
from django.db.models import Q

from projects.models.portfolio import Project
from projects.portfolio.baselines import BaselineActivity
from projects.portfolio.document import MAX_NAME
from projects.portfolio.rates import from_cents


class Baseline(models.Model):
    project = models.ForeignKey(Project, models.CASCADE, related_name="baselines")
    name = models.CharField(max_length=MAX_NAME)
    day = models.DateField()  # on which it was taken
    plan_id = models.BigIntegerField(null=True)  # null if it came from a file
    in_use = models.BooleanField(default=False)  # the Gantt chart draws it, and slips count from it
    first_day = models.DateField()
    last_day = models.DateField()
    due = models.DateField(null=True)
    hours = models.FloatField()
    cost_cents = models.BigIntegerField(null=True)
    rows = models.JSONField()

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("project",), condition=Q(in_use=True), name="one_in_use"),)

    def __str__(self) -> str:
        return self.name

    @property
    def cost(self) -> Decimal | None:
        return None if self.cost_cents is None else from_cents(self.cost_cents)

    @cached_property
    def activities(self) -> list[BaselineActivity]:
        return msgspec.convert(self.rows, list[BaselineActivity])


class Forecast(models.Model):
    """A project's finish in a plan that was published, or by which it was promised."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="forecasts")
    plan_id = models.BigIntegerField()
    day = models.DateField()
    last_day = models.DateField()
    due = models.DateField(null=True)
    moved = models.IntegerField(default=0)  # working days later than the forecast before
    reasons = models.JSONField(default=list)  # each has a kind and a text

    class Meta:
        ordering = ("id",)
