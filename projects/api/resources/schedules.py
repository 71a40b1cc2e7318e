from operator import attrgetter

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.api.fields import Days, Names, Plain
from projects.api.permissions import SignedIn
from projects.api.views import ApiView
from projects.models import Progress, Unit
from projects.personal.duties import duties_between
from projects.personal.jobs import Job
from projects.personal.schedule import schedule_of


class PeriodQuery(Plain):
    since = serializers.DateField(required=False, help_text="Only work that ends on or after this day.")
    until = serializers.DateField(required=False, help_text="Only work that begins on or before this day.")


class HoursByDay(serializers.DictField):
    child = serializers.FloatField()


class JobSerializer(Plain):
    plan = serializers.IntegerField()
    unit = serializers.CharField()
    project = serializers.CharField()
    activity = serializers.CharField()
    activity_id = serializers.IntegerField()
    mode = serializers.CharField()
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    worked = Days(help_text="The days on which the unit works on it.")
    pauses = Days()
    teammates = Names()
    takes_over_from = Names()
    hands_over_to = Names()
    state = serializers.ChoiceField(Progress.State.values, help_text="As last reported, or else as planned.")
    deleted = serializers.BooleanField(help_text="The activity has been deleted since the plan was made.")
    reported = serializers.BooleanField()
    remaining_days = serializers.IntegerField(allow_null=True)
    remaining_hours = serializers.FloatField(allow_null=True)
    report_version = serializers.IntegerField(help_text="To send as the version of a report on it.")
    hours = HoursByDay()
    overtime = HoursByDay(help_text="Those of its hours that are overtime.")
    is_span = serializers.BooleanField(allow_null=True, help_text="It spans other work, and takes no reports.")
    share = serializers.FloatField(help_text="Per cent of the unit.")
    begins = serializers.IntegerField(help_text="Minutes into its first day, which puts a day's work in order.")
    due = serializers.DateField(allow_null=True)


class DutyDaysSerializer(Plain):
    id = serializers.IntegerField()
    name = serializers.CharField()
    in_turn = serializers.BooleanField(help_text="It is a pool's, whose members take it a week each.")
    hours = HoursByDay()


@extend_schema_serializer(many=False)
class ScheduleSerializer(Plain):
    count = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    results = JobSerializer(many=True)
    duties = DutyDaysSerializer(many=True, help_text="From since, or today, to until, or for 26 weeks; a year at most.")


JOB_FIELDS = [name for name in JobSerializer().get_fields() if name not in ("plan", "unit", "hours")]
_values = attrgetter(*JOB_FIELDS)
PAGING = [OpenApiParameter(name, int) for name in ("page", "page_size")]
described = extend_schema(tags=["schedules"], parameters=[PeriodQuery, *PAGING], responses=ScheduleSerializer)


class ScheduleView(ApiView):
    permission_classes = [SignedIn]

    def show_schedule(self, unit: Unit | None) -> Response:
        period = self.query(PeriodQuery) if self.request.query_params else {}
        since, until = period.get("since"), period.get("until")
        schedule = schedule_of(unit, since, until) if unit else None
        jobs = self.paginate_queryset(schedule.jobs if schedule else []) or []
        # Everyone reads this each morning, and the serializer would take longer than the queries to copy plain values.
        whose = {"plan": schedule.plan.pk, "unit": schedule.unit.name} if schedule and schedule.plan else {}
        response = self.get_paginated_response([_shown(job, whose) for job in jobs])
        response.data["duties"] = [
            {"id": duty.id, "name": duty.name, "in_turn": bool(duty.pool), "hours": hours}
            for duty, hours in (duties_between(unit, since, until) if unit else [])
        ]
        return response


def _shown(job: Job, whose: dict[str, object]) -> dict[str, object]:
    shown = whose.copy()
    shown.update(zip(JOB_FIELDS, _values(job), strict=True), hours=dict(zip(job.worked, job.hours, strict=True)))
    return shown


class MySchedule(ScheduleView):
    """The login's own work in the published plan, by date. Empty if there is no plan, or the login is no unit's."""

    @described
    def get(self, request: Request) -> Response:
        return self.show_schedule(self.user.own_unit)


class UnitSchedule(ScheduleView):
    """A unit's work in the published plan, by date. Employees reach only their own."""

    @described
    def get(self, request: Request, pk: int) -> Response:
        return self.show_schedule(get_object_or_404(self.visible_units(), pk=pk))
