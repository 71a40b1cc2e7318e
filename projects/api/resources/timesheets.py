from datetime import date, timedelta
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django_filters.rest_framework import DateFilter, DjangoFilterBackend, FilterSet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from projects.api.exchange import Download
from projects.api.fields import Amount, Day, Id, Names, Number, Plain
from projects.api.filters import ById
from projects.api.permissions import Planners, PlannersReadAdminsWrite, SignedIn
from projects.api.views import ApiView
from projects.exchange import limits
from projects.exchange.text import ENCODINGS
from projects.models import ClosedMonth, HoursWorked, Organisation, Unit
from projects.personal.days import week_around
from projects.portfolio.document import FIRST_DATE
from projects.portfolio.rates import from_cents
from projects.storage.worked_files import NAMES_NOW
from projects.timesheets import sheets
from projects.timesheets.estimates import compare
from projects.timesheets.months import close_month, reopen_month
from projects.timesheets.recording import Entry, record
from projects.timesheets.tables import export_hours, import_hours

MOST_DAYS = 366
MOST_LINES = 5000
described = extend_schema(tags=["timesheets"])


class Cents(Amount):
    def to_representation(self, value: Any) -> Any:
        return super().to_representation(from_cents(value))


class DaysQuery(Plain):
    since = Day(required=False)
    until = Day(required=False)


class HoursWorkedSerializer(Plain):
    id = serializers.IntegerField()
    day = serializers.DateField()
    unit = serializers.CharField()
    unit_id = serializers.IntegerField(allow_null=True)
    pool = serializers.CharField(source="pool_name")
    project = serializers.CharField()
    project_id = serializers.IntegerField()
    name = serializers.CharField(
        source="work", help_text="Of the activity or the retainer, which may have been deleted."
    )
    activity_id = serializers.IntegerField(allow_null=True)
    duty_id = serializers.IntegerField(allow_null=True)
    hours = serializers.FloatField()
    overtime = serializers.FloatField(help_text="Those of its hours that are overtime.")
    rate = Amount(help_text="Null unless you may see money, like the next four.")
    overtime_rate = Amount()
    bill_rate = Amount()
    cost = Cents(source="cost_cents")
    billed = Cents(source="billed_cents")


class HoursFilter(FilterSet):
    since = DateFilter("day", "gte")
    until = DateFilter("day", "lte")
    unit = ById("unit_id")
    project = ById("project_id")
    activity = ById("activity_id")


@described
class HoursList(mixins.ListModelMixin, ApiView):
    permission_classes = [SignedIn]
    queryset = HoursWorked.objects.filter(hours__gt=0).order_by("day", "id")
    serializer_class = HoursWorkedSerializer
    filter_backends = [DjangoFilterBackend]
    filterset_class = HoursFilter

    def get(self, request: Request) -> Response:
        """Hours worked, by day. Employees get only their own."""
        lines: QuerySet[HoursWorked] = self.filter_queryset(self.get_queryset())
        lines = lines if self.user.is_planner else lines.filter(unit_id__in=self.visible_units().values("pk"))
        ids = self.paginate_queryset(lines.values_list("pk", flat=True)) or []
        page = self.get_queryset().filter(pk__in=ids).annotate(**NAMES_NOW)
        return self.get_paginated_response(HoursWorkedSerializer(page, many=True).data)


class TimesheetLine(Plain):
    activity_id = serializers.IntegerField(source="work.activity_id", allow_null=True)
    duty_id = serializers.IntegerField(source="work.duty_id", allow_null=True)
    name = serializers.CharField(source="work.name")
    project = serializers.CharField(source="work.project")
    hours = serializers.FloatField()
    overtime = serializers.FloatField()
    recorded = serializers.BooleanField(
        source="is_recorded", help_text="False while the hours are only the planned ones."
    )


class TimesheetDay(Plain):
    day = serializers.DateField(source="date")
    to_confirm = serializers.BooleanField(source="is_open")
    closed = serializers.BooleanField(source="is_closed")
    lines = TimesheetLine(source="in_order", many=True)


class EnteredLine(Plain):
    day = Day()
    activity_id = Id(required=False)
    duty_id = Id(required=False, help_text="Of a retainer, in place of an activity.")
    hours = Number(min_value=0, max_value=24)
    overtime = Number(
        min_value=0, max_value=24, required=False, help_text="By default, what goes beyond the unit's day."
    )
    seen = Number(
        min_value=0,
        max_value=24,
        required=False,
        help_text="The hours as you read them, to be refused if another has changed them.",
    )

    def validate(self, line: dict[str, Any]) -> dict[str, Any]:
        if ("activity_id" in line) == ("duty_id" in line):
            raise serializers.ValidationError("Give either activity_id or duty_id.")
        return line


class Confirmation(Plain):
    as_planned = serializers.ListField(
        child=Day(), required=False, max_length=MOST_DAYS, help_text="Days whose planned work was done, but for lines."
    )
    lines = serializers.ListField(
        child=EnteredLine(), required=False, max_length=MOST_LINES, help_text="On other days, they replace the plan."
    )


@described
class Timesheet(ApiView):
    permission_classes = [SignedIn]

    @extend_schema(parameters=[DaysQuery], responses=TimesheetDay(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """A unit's days, filled from the published plan. By default this week's, and a year's at most."""
        unit, period = self._unit(pk), self.query(DaysQuery)
        first = period.get("since") or week_around(period.get("until") or Organisation.get().today())[0]
        last = min(period.get("until") or week_around(first)[1], first + timedelta(MOST_DAYS - 1))
        return self.show_page(self._days(unit, first, last) if first <= last else [], TimesheetDay)

    @extend_schema(request=Confirmation, responses={200: TimesheetDay(many=True)})
    def post(self, request: Request, pk: int) -> Response:
        """Confirms each day that is named, all or nothing. Recorded hours that are not named stay."""
        unit, body = self._unit(pk), self.body(Confirmation)
        entries = [_entry(unit, place, line) for place, line in enumerate(body.get("lines", ()))]
        if len({(entry.day, entry.key) for entry in entries}) < len(entries):
            raise serializers.ValidationError({"lines": "Two lines have the same day and work."})
        days = {*body.get("as_planned", ()), *(entry.day for entry in entries)}
        if days and (max(days) - min(days)).days >= MOST_DAYS:
            raise serializers.ValidationError("The days must lie within one year.")
        record(self.user, entries, [(unit, day) for day in body.get("as_planned", ())])
        shown = [day for day in self._days(unit, min(days), max(days)) if day.date in days] if days else []
        return self.show_page(shown, TimesheetDay)

    def _unit(self, pk: int) -> Unit:
        return get_object_or_404(self.visible_units(), pk=pk)

    def _days(self, unit: Unit, first: date, last: date) -> list[sheets.Day]:
        return sheets.Sheets(Organisation.get(), [unit], first, last).week(unit.pk)


def _entry(unit: Unit, place: int, line: dict[str, Any]) -> Entry:
    key = f"a{line['activity_id']}" if "activity_id" in line else f"d{line['duty_id']}"
    return Entry(unit, line["day"], key, line["hours"], line.get("overtime"), line.get("seen"), f"lines.{place}")


class HoursFile(Plain):
    file = serializers.FileField()
    date_order = serializers.ChoiceField(["dmy", "mdy"], required=False)
    encoding = serializers.ChoiceField(list(ENCODINGS), required=False)


class HoursImported(Plain):
    rows = serializers.IntegerField()
    days = serializers.IntegerField(help_text="Days of one unit that changed.")
    notes = Names()


@described
class HoursTable(Download):
    parser_classes = [MultiPartParser]

    @extend_schema(parameters=[DaysQuery], responses={(200, "text/csv"): OpenApiTypes.BINARY})
    def get(self, request: Request) -> HttpResponse:
        """Hours worked as CSV."""
        period = self.query(DaysQuery)
        return export_hours(self.user, period.get("since", FIRST_DATE), period.get("until", Organisation.get().today()))

    @extend_schema(request=HoursFile, responses={200: HoursImported})
    def post(self, request: Request) -> Response:
        """Imports hours worked from CSV, all or nothing."""
        options = self.body(HoursFile)
        file = options.pop("file")
        limits.check_size(file.size, b"")
        return Response(HoursImported(import_hours(self.user, file.name, file.read(), **options)).data)


class ClosedMonthSerializer(Plain):
    month = Day(help_text="Its first day. In a request, any of its days.")


@described
class ClosedMonths(ApiView):
    permission_classes = [PlannersReadAdminsWrite]
    serializer_class = ClosedMonthSerializer

    @extend_schema(responses=ClosedMonthSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The months whose hours worked cannot be changed."""
        return self.show_page(list(ClosedMonth.objects.order_by("month")), ClosedMonthSerializer)

    @extend_schema(responses={201: ClosedMonthSerializer})
    def post(self, request: Request) -> Response:
        """Closes a month."""
        return self.show(close_month(self.user, self.body()["month"]), 201)

    @extend_schema(parameters=[ClosedMonthSerializer])
    def delete(self, request: Request) -> Response:
        """Reopens a month."""
        reopen_month(self.user, self.query(ClosedMonthSerializer)["month"])
        return Response(status=204)


class EstimatesQuery(Plain):
    since = Day(required=False, help_text="Only work that was finished on or after this day.")


class EstimateSerializer(Plain):
    name = serializers.CharField()
    activities = serializers.IntegerField()
    estimated = serializers.FloatField(help_text="Hours, like the next.")
    worked = serializers.FloatField()


class EstimatesSerializer(Plain):
    total = EstimateSerializer()
    projects, pools, names = (EstimateSerializer(many=True) for _ in range(3))
    waiting = serializers.IntegerField(
        help_text="Finished activities that are left out until their hours are confirmed."
    )


@described
class Estimates(ApiView):
    permission_classes = [Planners]
    serializer_class = EstimatesSerializer

    @extend_schema(parameters=[EstimatesQuery])
    def get(self, request: Request) -> Response:
        """Estimates against hours worked for finished activities, by project, pool and activity name."""
        return self.show(compare(Organisation.get(), self.query(EstimatesQuery).get("since", FIRST_DATE)))


urlpatterns = [
    path("units/<int:pk>/timesheet/", Timesheet.as_view(), name="api-timesheet"),
    path("hours/", HoursList.as_view(), name="api-hours"),
    path("hours/csv/", HoursTable.as_view(), name="api-hours-csv"),
    path("hours/estimates/", Estimates.as_view(), name="api-estimates"),
    path("closed-months/", ClosedMonths.as_view(), name="api-closed-months"),
]
