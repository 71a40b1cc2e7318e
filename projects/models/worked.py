"""Hours worked. Like a plan, they copy names and have unconstrained keys, so no deletion takes them along."""

from django.db import models

from projects.models.base import money_field
from projects.portfolio.document import MAX_NAME, MAX_RATE


class HoursWorked(models.Model):
    """A line: one unit's hours on one activity or retainer on one day. Write them through `storage.worked`.

    A line replaces whatever a plan or a duty has for that unit, work and day. So one of 0 hours says that planned work
    was not done, and planned work that is past and has no line is only assumed.
    """

    unit_id = models.BigIntegerField(null=True)  # null for someone who was gone before the line was imported
    unit_name = models.CharField(max_length=MAX_NAME)
    pool_name = models.CharField(max_length=MAX_NAME)  # as one of which the unit worked
    project_id = models.BigIntegerField()
    project_name = models.CharField(max_length=MAX_NAME)
    activity_id = models.BigIntegerField(null=True)  # at most one of these two
    duty_id = models.BigIntegerField(null=True)
    name = models.CharField(max_length=MAX_NAME)  # of the activity or the retainer
    day = models.DateField()
    month = models.DateField()  # the first of it
    hours = models.FloatField()
    overtime = models.FloatField(default=0)  # those of its hours that are
    rate = money_field(most=MAX_RATE)  # as they were when it was first recorded
    overtime_rate = money_field(most=MAX_RATE)
    bill_rate = money_field(most=MAX_RATE)
    cost_cents = models.BigIntegerField(default=0)
    billed_cents = models.BigIntegerField(default=0)
    confirmed = models.BooleanField(default=False)  # with the rest of the unit's day, on a timesheet
    source = models.CharField(max_length=20, blank=True)  # the format of the imported file that gave these hours
    # No columns: only ways to join the rows as they are now, if they have not been deleted.
    live_unit = models.ForeignObject("Unit", models.DO_NOTHING, ["unit_id"], ["id"], null=True, related_name="+")
    live_project = models.ForeignObject(
        "Project", models.DO_NOTHING, ["project_id"], ["id"], null=True, related_name="+"
    )
    live_activity = models.ForeignObject(
        "Activity", models.DO_NOTHING, ["activity_id"], ["id"], null=True, related_name="+"
    )
    live_duty = models.ForeignObject("Duty", models.DO_NOTHING, ["duty_id"], ["id"], null=True, related_name="+")

    class Meta:
        verbose_name_plural = "hours worked"
        indexes = (
            models.Index(fields=("unit_id", "day"), name="worked_by_unit"),
            models.Index(fields=("activity_id", "day"), name="worked_by_activity"),
            models.Index(fields=("day",), name="worked_by_day"),
            # Totals by project and month are added up from this alone.
            models.Index(fields=("project_id", "month", "hours", "cost_cents", "billed_cents"), name="worked_totals"),
        )


class ProjectHours(models.Model):
    """A project's lines of one month added up, so that the firm's money never reads years of lines."""

    project_id = models.BigIntegerField()
    month = models.DateField()
    hours = models.FloatField()
    cost_cents = models.BigIntegerField()
    billed_cents = models.BigIntegerField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("project_id", "month"), name="project_month_once"),)


class ActivityHours(models.Model):
    """An activity's lines added up, so that a run never reads the lines themselves."""

    activity_id = models.BigIntegerField(unique=True)
    totals = models.TextField()  # JSON: each unit's id and its `WorkedTotal`


class BookedHours(models.Model):
    """What the plan that was then published had for a day before `Organisation.booked_until`, until it is confirmed."""

    unit_id = models.BigIntegerField()
    activity_id = models.BigIntegerField()
    day = models.DateField()
    hours = models.FloatField()
    overtime = models.FloatField(default=0)
    pool_name = models.CharField(max_length=MAX_NAME)

    class Meta:
        verbose_name_plural = "booked hours"
        indexes = (
            models.Index(fields=("unit_id", "day"), name="booked_by_unit"),
            models.Index(fields=("day",), name="booked_by_day"),
        )


class ClosedMonth(models.Model):
    """No hours worked in it can be added, changed or removed."""

    month = models.DateField(unique=True)  # the first of it
