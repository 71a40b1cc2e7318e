"""Who is free, and for how many hours."""

from typing import Any, get_args

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.api.fields import Day, Id, Names, Plain
from projects.api.permissions import Planners
from projects.api.views import ID_PATTERN, ApiView
from projects.models import Plan
from projects.planning.free_hours import Amounts, By, Group
from projects.plans.free_hours import MOST_PERIODS, PERIODS, free_hours, unplanned_projects
from projects.portfolio.lengths import to_hours


class Hours(serializers.ListField):
    child = serializers.FloatField()

    def to_representation(self, data: Amounts) -> list[float]:  # type: ignore[override]
        return [to_hours(minutes) for minutes in data.tolist()]


class FreeHoursQuery(Plain):
    plan = Id(required=False, help_text="By default the published one.")
    by = serializers.ChoiceField(get_args(By), default="month")
    start = Day(required=False, help_text="A day of the first period. No hour before today counts.")
    periods = serializers.IntegerField(min_value=1, max_value=MOST_PERIODS, default=PERIODS)
    projects = serializers.RegexField(
        rf"^{ID_PATTERN}(,{ID_PATTERN})*$",
        required=False,
        help_text="Ids, with commas, of tentative or other projects that the plan does not hold, to add as `wanted`.",
    )


class FreePeriodSerializer(Plain):
    first_day = serializers.DateField()
    last_day = serializers.DateField()


class TallySerializer(Plain):
    available = Hours(help_text="For each period, like the others: at work, less duties. A reserve has none.")
    booked = Hours(help_text="With overtime.")
    free = Hours()
    overbooked = Hours(help_text="Booked in hours that have since gone, as to an absence.")


class FreeGroupSerializer(TallySerializer):
    wanted = Hours(help_text="By the added `projects`.")
    left = Hours(help_text="Free less wanted. Negative where it is short.")


class FreePoolSerializer(FreeGroupSerializer):
    pool = serializers.CharField()
    pool_id = serializers.IntegerField(allow_null=True)
    units = Names(help_text="Its own, and those who have it as a further skill.")


class FreeUnitSerializer(TallySerializer):
    unit = serializers.CharField()
    unit_id = serializers.IntegerField(allow_null=True)


class FreeHoursSerializer(Plain):
    plan = serializers.IntegerField(allow_null=True)
    periods = FreePeriodSerializer(many=True)
    people = FreeGroupSerializer(help_text="Each counts once, like machines.")
    machines = FreeGroupSerializer()
    pools = FreePoolSerializer(many=True)
    units = FreeUnitSerializer(many=True)


class FreeHoursView(ApiView):
    permission_classes = [Planners]

    @extend_schema(tags=["plans"], parameters=[FreeHoursQuery], responses=FreeHoursSerializer)
    def get(self, request: Request) -> Response:
        """Free hours by week or month: a plan's bookings against today's people, absences and duties."""
        query = self.query(FreeHoursQuery)
        plan = get_object_or_404(Plan, pk=query["plan"]) if "plan" in query else Plan.published()
        adding = {int(key) for key in query.get("projects", "").split(",") if key}
        if adding and (others := adding.difference(unplanned_projects(plan).values_list("pk", flat=True))):
            refusal = f"Project {min(others)} is in the plan already, or has no work to add."
            raise serializers.ValidationError({"projects": [refusal]})
        table = free_hours(plan, query["by"], start=query.get("start"), periods=query["periods"], adding=adding)
        answer = {
            "plan": plan and plan.pk,
            "periods": [{"first_day": first, "last_day": last} for first, last in table.periods],
            "people": _group(table.people),
            "machines": _group(table.machines),
            "pools": [
                {"pool": one.name, "pool_id": one.pool_id, "units": [unit.name for unit in one.units], **_group(one)}
                for one in table.skills
            ],
            "units": [
                {"unit": unit.name, "unit_id": unit.id, **table.of(unit)._asdict()}
                for unit in table.people.units + table.machines.units
            ],
        }
        return Response(FreeHoursSerializer(answer).data)


def _group(group: Group) -> dict[str, Any]:
    return {**group.tally._asdict(), "wanted": group.wanted, "left": group.left}
