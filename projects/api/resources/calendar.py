from datetime import date
from typing import Any

from django_filters.rest_framework import DateFilter, FilterSet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects import editing
from projects.api.fields import Plain, Versioned, Week
from projects.api.hours import Dates, Hours
from projects.api.permissions import Planners, PlannersReadAdminsWrite
from projects.api.views import ApiView, Editable
from projects.models import Holiday, Organisation
from projects.portfolio.calendars import holidays_between, region_matters
from projects.portfolio.document import FIRST_DATE, LAST_DATE
from projects.storage.snapshot import calendar_of


class CalendarSerializer(Versioned):
    week = Week()
    hours = Hours(required=False, help_text="Of a day of work.")
    extra_days = Dates(required=False, help_text="Worked although the week or a holiday says not.")
    needs_region = serializers.SerializerMethodField(
        help_text="No region is set, so holidays that most of the country keeps are missing."
    )
    today = serializers.DateField(read_only=True, help_text="In the organisation's time zone.")

    class Meta:
        model = Organisation
        fields = (
            "version",
            "name",
            "week",
            "country",
            "region",
            "time_zone",
            "today",
            "hours",
            "extra_days",
            "one_crew",
            "spread",
            "in_one_go_hours",
            "needs_region",
            "currency",
        )
        extra_kwargs = {
            "spread": {
                "help_text": "Per cent by which work with no range overruns one time in ten. Null is the usual."
            },
            "in_one_go_hours": {"help_text": "Full-time work of this length or less is done in one go. Null is 2."},
        }

    def get_needs_region(self, organisation: Organisation) -> bool:
        return not organisation.region and region_matters(organisation.country)


class Calendar(ApiView):
    """The organisation's name, week, hours and time zone, and the country and region whose public holidays it keeps."""

    permission_classes = [PlannersReadAdminsWrite]
    serializer_class = CalendarSerializer

    def get(self, request: Request) -> Response:
        return self.show(Organisation.get())

    def patch(self, request: Request) -> Response:
        return self.show(editing.save_organisation(self.user, self.body()))


class YearQuery(Plain):
    year = serializers.IntegerField(
        min_value=FIRST_DATE.year, max_value=LAST_DATE.year, required=False, help_text="By default this year."
    )


class DayOffSerializer(Plain):
    day = serializers.DateField()
    name = serializers.CharField()


class DaysOff(ApiView):
    """A year's public holidays and typed ones together."""

    permission_classes = [Planners]

    @extend_schema(parameters=[YearQuery], responses=DayOffSerializer(many=True))
    def get(self, request: Request) -> Response:
        organisation = Organisation.get()
        year = self.query(YearQuery).get("year", organisation.today().year)
        days = holidays_between(calendar_of(organisation), date(year, 1, 1), date(year, 12, 31))
        return self.show_page([{"day": day, "name": name} for day, name in days.items()], DayOffSerializer)


class HolidaySerializer(Versioned):
    class Meta:
        model = Holiday
        fields = ("id", "version", "day", "name")


class HolidayFilter(FilterSet):
    since = DateFilter("day", "gte")
    until = DateFilter("day", "lte")


class Holidays(Editable):
    """Days off for everyone, on top of the public holidays."""

    permission_classes = [PlannersReadAdminsWrite]
    queryset = Holiday.objects.all()
    serializer_class = HolidaySerializer
    filterset_class = HolidayFilter

    def save_row(self, row: Holiday | None, values: Any) -> Holiday:
        return editing.save_holiday(self.user, row, values)

    def delete_row(self, row: Holiday, version: int | None) -> None:
        editing.delete_holiday(self.user, row, version)
