"""A plan's rows. Names are as they were when it was made, and ids may be of things deleted since."""

from django_filters.rest_framework import ChoiceFilter
from rest_framework import serializers

from projects.api.fields import Days, Plain
from projects.api.filters import ById, Period
from projects.api.plan_rows import PlanRows
from projects.models import Assignment, PlannedActivity, Progress


def _day_hours(serializer: Plain) -> float:
    return float(serializer.context["view"].plan.day_hours)


class PlannedActivitySerializer(Plain):
    project = serializers.CharField(source="project_name")
    project_id = serializers.IntegerField()
    activity = serializers.CharField(source="name")
    activity_id = serializers.IntegerField()
    mode = serializers.CharField(source="mode_name")
    mode_id = serializers.IntegerField()
    days = serializers.IntegerField(help_text="Rounded up.")
    hours = serializers.SerializerMethodField(help_text="Its exact length.")
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    pauses = Days()
    state = serializers.ChoiceField(Progress.State.values, help_text="On the plan's status date.")
    due = serializers.DateField(allow_null=True)

    def get_hours(self, planned: PlannedActivity) -> float:
        return planned.days * _day_hours(self) if planned.hours is None else planned.hours


class PlannedActivityFilter(Period):
    project = ById("project_id")
    activity = ById("activity_id")
    state = ChoiceFilter(choices=Progress.State.choices)


class PlannedActivities(PlanRows):
    """Each activity's mode and dates in a plan."""

    queryset = PlannedActivity.objects.all()
    serializer_class = PlannedActivitySerializer
    filterset_class = PlannedActivityFilter


class AssignmentSerializer(Plain):
    project = serializers.CharField(source="planned.project_name")
    project_id = serializers.IntegerField(source="planned.project_id")
    activity = serializers.CharField(source="planned.name")
    activity_id = serializers.IntegerField(source="planned.activity_id")
    pool = serializers.CharField(source="pool_name")
    unit = serializers.CharField(source="unit_name")
    unit_id = serializers.IntegerField(allow_null=True, help_text="Null for a unit that a what-if added.")
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    worked = Days(help_text="The days on which the unit works on it.")
    handover = serializers.BooleanField(help_text="The unit takes over from another, or joins an elastic crew.")
    hours = serializers.SerializerMethodField(help_text="By date.")
    share = serializers.FloatField(help_text="Per cent of the unit.")
    overtime = serializers.DictField(child=serializers.FloatField(), help_text="Those of its hours that are, by date.")

    def get_hours(self, stint: Assignment) -> dict[str, float]:
        return dict(zip(stint.worked, stint.hours or [_day_hours(self)] * len(stint.worked), strict=True))


class AssignmentFilter(Period):
    project = ById("planned__project_id")
    activity = ById("planned__activity_id")
    unit = ById("unit_id")


class Assignments(PlanRows):
    """One unit on one activity, from a first to a last day, both included."""

    queryset = Assignment.objects.select_related("planned")
    serializer_class = AssignmentSerializer
    filterset_class = AssignmentFilter
