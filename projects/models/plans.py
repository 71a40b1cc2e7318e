"""A plan never changes. It copies names, and its keys to live data are unconstrained so that they outlive deletions."""

import zlib
from functools import cached_property

import msgspec
from django.db import models
from django.db.models import Q

from projects.models.accounts import User
from projects.models.runs import Run
from projects.portfolio.document import DAY_HOURS, MAX_NAME, Portfolio
from projects.portfolio.outcome import Outcome


class Plan(models.Model):
    run = models.OneToOneField(Run, models.PROTECT, related_name="plan")
    created_at = models.DateTimeField(auto_now_add=True)
    revision = models.PositiveBigIntegerField()  # of the portfolio that it was made from
    is_what_if = models.BooleanField(default=False)
    is_published = models.BooleanField(default=False)
    status_date = models.DateField()
    last_day = models.DateField()
    tpd = models.IntegerField()
    late_projects = models.PositiveIntegerField()
    handovers = models.PositiveIntegerField()
    imbalance = models.FloatField()
    optimal = models.BooleanField()
    day_hours = models.FloatField(default=DAY_HOURS)
    broken_pins = models.PositiveIntegerField(default=0)
    left_out = models.PositiveIntegerField(default=0)  # projects
    overspent = models.PositiveIntegerField(default=0)  # budgets
    price = models.JSONField(null=True)  # of a what-if with money: a `Price`, which spares reading the record
    has_rows = models.BooleanField(default=True)  # of activities and assignments; every plan has its record

    class Meta:
        ordering = ("-id",)
        constraints = (
            models.UniqueConstraint(fields=("is_published",), condition=Q(is_published=True), name="one_published"),
            models.CheckConstraint(condition=Q(is_published=False) | Q(is_what_if=False), name="what_if_unpublished"),
        )

    def __str__(self) -> str:
        return f"Plan {self.pk}"

    @classmethod
    def published(cls) -> "Plan | None":
        return cls.objects.filter(is_published=True).first()

    @cached_property
    def outcome(self) -> Outcome:
        return msgspec.json.decode(self._record("outcome"), type=Outcome)

    @cached_property
    def portfolio(self) -> Portfolio:
        return msgspec.json.decode(self._record("portfolio"), type=Portfolio)

    def _record(self, column: str) -> bytes:
        return zlib.decompress(PlanRecord.objects.values_list(column, flat=True).get(plan=self))


def pack(part: Portfolio | Outcome) -> bytes:
    text = msgspec.json.encode(part)
    # Level 6 is a sixth smaller, but edits would wait noticeably longer while a large plan is saved.
    return zlib.compress(text, level=6 if len(text) < 4 * 2**20 else 4)


class PlanRecord(models.Model):
    """A plan's whole input and result as packed JSON, which pages about the whole plan read faster than rows."""

    plan = models.OneToOneField(Plan, models.CASCADE, primary_key=True, related_name="+")
    portfolio = models.BinaryField()
    outcome = models.BinaryField()
    lines = models.BinaryField(null=True)  # what `plans.money` needs of the two; it is made again if it is missing


class PlannedActivity(models.Model):
    """With assignments, the rows through which one unit's work is found without reading the whole record."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="activities")
    place = models.PositiveIntegerField()  # in Outcome.activities
    activity_id = models.BigIntegerField()
    project_id = models.BigIntegerField()
    name = models.CharField(max_length=MAX_NAME)
    project_name = models.CharField(max_length=MAX_NAME)
    mode_id = models.BigIntegerField()
    mode_name = models.CharField(max_length=MAX_NAME)
    days = models.PositiveIntegerField()
    first_day = models.DateField()
    last_day = models.DateField()
    state = models.CharField(max_length=10)
    pauses = models.JSONField(default=list)  # ISO dates
    # Each assignment's unit id, unit, pool, ISO first and last day and handover, so that teammates need no more rows.
    # Where all have the same days, as most do, it may be their names alone, which are several times quicker to read.
    crew = models.JSONField(default=list)
    hours = models.FloatField(null=True)  # its exact length, where that is not whole days
    due = models.DateField(null=True)
    # No column: only a way to join the activity as it is now, if it has not been deleted.
    live = models.ForeignObject("Activity", models.DO_NOTHING, ["activity_id"], ["id"], null=True, related_name="+")

    class Meta:
        ordering = ("place",)
        constraints = (models.UniqueConstraint(fields=("plan", "activity_id"), name="planned_once"),)


class Assignment(models.Model):
    # Given an index on the plan alone, a database may read a whole plan to find one unit's work.
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="assignments", db_index=False)
    planned = models.ForeignKey(PlannedActivity, models.CASCADE, related_name="assignments")
    unit_id = models.BigIntegerField(null=True)  # null for a unit that a what-if added
    unit_name = models.CharField(max_length=MAX_NAME)
    pool_name = models.CharField(max_length=MAX_NAME)
    first_day = models.DateField()
    last_day = models.DateField()
    worked = models.JSONField()  # ISO dates, by the calendar as it was when the plan was made
    handover = models.BooleanField(default=False)
    hours = models.JSONField(default=list)  # on each day worked; empty if each is a whole day of the plan's
    share = models.FloatField(default=100)
    begins = models.PositiveIntegerField(default=0)  # minutes into its first day
    overtime = models.JSONField(default=dict)  # those of its hours that are, by ISO date

    class Meta:
        ordering = ("id",)
        indexes = (models.Index(fields=("plan", "unit_id", "first_day"), name="assignment_by_unit"),)


class Publication(models.Model):
    """One act of publishing. A plan that is published again has several."""

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="publications")
    previous = models.ForeignKey(Plan, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    has_forecasts = models.BooleanField(default=False)  # those of earlier releases get theirs when first needed

    class Meta:
        ordering = ("-id",)
