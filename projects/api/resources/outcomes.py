"""The parts of a plan that are read from its outcome, which the serializers' context holds."""

from typing import Any, get_args

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from projects.api.fields import Names, Plain
from projects.api.resources.money import Figure
from projects.api.resources.odds import WithOdds
from projects.portfolio.outcome import CauseKind, ExtraHours, PoolLoad, UnitLoad
from projects.portfolio.plan_words import pool_hours


class ActivityIds(serializers.ListField):
    """An outcome refers to activities by their places in it."""

    child = serializers.IntegerField()

    def to_representation(self, data: Any) -> list[int]:
        return [self.context["outcome"].activities[place].id for place in data]


class CulpritSerializer(Plain):
    kind = serializers.CharField(help_text="One of project, activity, pool, unit and budget.")
    id = serializers.IntegerField(allow_null=True, help_text="Of a budget, its project's.")
    name = serializers.CharField()


class BrokenPinSerializer(Plain):
    project = serializers.CharField()
    activity = serializers.CharField()
    activity_id = serializers.IntegerField()
    kind = serializers.CharField(help_text="One of start, mode, unit and max_lag.")
    reason = serializers.CharField()
    pinned_day = serializers.DateField(allow_null=True)
    first_day = serializers.DateField(allow_null=True, help_text="Where the work now is, if that is known.")
    unit = serializers.CharField(allow_null=True)
    unit_id = serializers.IntegerField(allow_null=True)


class LeftOutSerializer(Plain):
    project = serializers.CharField()
    project_id = serializers.IntegerField()
    reason = serializers.CharField()
    culprits = CulpritSerializer(many=True, help_text="What must be changed.")


class ExplanationSerializer(Plain):
    project = serializers.CharField()
    activity = serializers.CharField()
    activity_id = serializers.IntegerField(source="id")
    first_day = serializers.DateField()
    kind = serializers.ChoiceField(get_args(CauseKind), source="cause.kind")
    text = serializers.CharField(source="cause.text")
    pool = serializers.CharField(source="cause.pool", allow_null=True)
    activities = ActivityIds(source="cause.activities", help_text="The predecessor, or the work that fills the pool.")
    days_waited = serializers.IntegerField(
        source="cause.days_waited", help_text="Working days from the first on which its dates and links let it start."
    )
    pause_text = serializers.CharField(source="cause.pause_text", allow_blank=True, help_text="Why it pauses.")


class BudgetUseSerializer(Plain):
    name = serializers.CharField()
    limit = serializers.DecimalField(None, 2)
    used = serializers.DecimalField(None, 2)


class OverspendSerializer(BudgetUseSerializer):
    project = serializers.CharField()
    project_id = serializers.IntegerField()


class SavedDateSerializer(Plain):
    project = serializers.CharField()
    activity = serializers.CharField(allow_null=True, help_text="Null for the project's own due date.")
    due = serializers.DateField()


class ExtraHoursSerializer(Plain):
    kind = serializers.CharField(help_text="One of reserve and overtime.")
    unit = serializers.CharField()
    unit_id = serializers.IntegerField(allow_null=True)
    activity_id = serializers.SerializerMethodField()
    hours = serializers.DictField(child=serializers.FloatField(), help_text="By date, from the status date on.")
    saves = SavedDateSerializer(many=True, help_text="Due dates that would otherwise be missed, or missed by more.")

    def get_activity_id(self, use: ExtraHours) -> int:
        return int(self.context["outcome"].activities[use.activity].id)


class RetainerSerializer(Plain):
    name = serializers.CharField()
    holder = serializers.CharField(help_text="A unit or a pool.")
    last_day = serializers.DateField(help_text="Its own, or else its project's.")
    hours = serializers.FloatField(help_text="From the status date to that day.")


class PlannedProjectSerializer(WithOdds):
    project = serializers.CharField(source="name")
    project_id = serializers.IntegerField(source="id")
    priority = serializers.IntegerField()
    release = serializers.DateField()
    due = serializers.DateField(allow_null=True)
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    critical_path = serializers.IntegerField()
    delay = serializers.IntegerField()
    days_late = serializers.IntegerField(help_text="Working days past the due date.")
    chain = ActivityIds(help_text="The activities that set its finish, first to last. None can slip a day for free.")
    path = ActivityIds(help_text="The chain, and the work that leads to it across each wait. Empty in older plans.")
    days_lost = serializers.DictField(child=serializers.IntegerField(), help_text="By pool, along the path.")
    budgets = BudgetUseSerializer(many=True)
    buffer = serializers.IntegerField(help_text="The working days that it should finish ahead of its due date.")
    room = serializers.IntegerField(allow_null=True, help_text="Those that it does. Null in older plans too.")
    retainers = RetainerSerializer(many=True)
    cost = Figure(help_text="As it stands today, with this plan's hours to come, like the next two.")
    income = Figure()
    margin = Figure()


class UnitLoadSerializer(Plain):
    unit = serializers.CharField(source="name")
    unit_id = serializers.IntegerField(source="id", allow_null=True)
    days_worked = serializers.IntegerField()
    days_at_work = serializers.IntegerField()
    fair_share = serializers.FloatField()
    hours_worked = serializers.SerializerMethodField(help_text="In any pool, without duties, like the next two.")
    hours_at_work = serializers.SerializerMethodField()
    fair_hours = serializers.SerializerMethodField()
    reserve = serializers.BooleanField(help_text="It has no fair share, and is at work only while booked.")
    overtime_hours = serializers.FloatField()

    def get_hours_worked(self, unit: UnitLoad) -> float:
        return self._hours(unit.hours_worked, unit.days_worked)

    def get_hours_at_work(self, unit: UnitLoad) -> float:
        return self._hours(unit.hours_at_work, unit.days_at_work)

    def get_fair_hours(self, unit: UnitLoad) -> float:
        return self._hours(unit.fair_hours, unit.fair_share)

    def _hours(self, hours: float | None, days: float) -> float:
        return round(days * float(self.context["outcome"].day_hours), 4) if hours is None else hours


class DayLoadSerializer(Plain):
    day = serializers.DateField()
    booked = serializers.IntegerField()
    at_work = serializers.IntegerField()
    booked_hours = serializers.FloatField()
    hours_at_work = serializers.FloatField(help_text="Without duties.")


class PoolLoadSerializer(Plain):
    pool = serializers.CharField(source="name")
    pool_id = serializers.IntegerField(source="id")
    imbalance = serializers.FloatField()
    imbalance_floor = serializers.FloatField()
    units = UnitLoadSerializer(many=True)
    also = Names(help_text="Its members whose own pool is another.")
    days = serializers.SerializerMethodField()

    @extend_schema_field(DayLoadSerializer(many=True))
    def get_days(self, pool: PoolLoad) -> list[dict[str, Any]]:
        outcome = self.context["outcome"]
        days = zip(outcome.days, pool.booked, pool.at_work, *pool_hours(pool, outcome.day_hours), strict=True)
        return [
            dict(zip(("day", "booked", "at_work", "booked_hours", "hours_at_work"), day, strict=True)) for day in days
        ]
