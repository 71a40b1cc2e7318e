from typing import Any

from django.db.models import Q, QuerySet
from django_filters.rest_framework import ChoiceFilter, FilterSet
from rest_framework import serializers

from projects import editing
from projects.api.fields import Id, Related, Versioned, Week
from projects.api.filters import ById, Containing, Period, Whether
from projects.api.hours import Hours, Overtime, WeekHours
from projects.api.permissions import Planners, SignedIn
from projects.api.views import Editable
from projects.editing.people import POOL_FIELDS
from projects.models import Absence, Pool, Unit


class PoolSerializer(Versioned):
    class Meta:
        model = Pool
        fields = ("id", "version", *POOL_FIELDS)
        extra_kwargs = {
            "project": {"help_text": "Its owner; null if all projects share it."},
            "rate": {"help_text": "By the hour, for its own units that have none, like the next."},
        }


class PoolFilter(FilterSet):
    name = Containing("name")
    project = ById("project_id")
    shared = Whether(Q(project=None))


class Pools(Editable):
    """Interchangeable units. Admins edit shared pools, and planners those that a project owns."""

    permission_classes = [Planners]
    queryset = Pool.objects.order_by("id")
    serializer_class = PoolSerializer
    filterset_class = PoolFilter

    def save_row(self, row: Pool | None, values: Any) -> Pool:
        return editing.save_pool(self.user, row, values)

    def delete_row(self, row: Pool, version: int | None) -> None:
        editing.delete_pool(self.user, row, version)


class UnitSerializer(Versioned):
    week = Week(required=False, allow_null=True, help_text="Null follows its calendar.")
    hours = WeekHours(required=False, allow_null=True, help_text="Of a day, or by weekday. Null follows its calendar.")
    also_in = Related(many=True, required=False, queryset=Pool.objects.all(), help_text="Pools beside its own.")
    overtime = Overtime(required=False, help_text="The hours by weekday that it can work beyond its own.")
    login = Id(source="user_id", read_only=True, allow_null=True, help_text="Set through the login.")

    class Meta:
        model = Unit
        fields = (
            "id",
            "version",
            "pool",
            "name",
            "kind",
            "email",
            "week",
            "joins",
            "leaves",
            "login",
            "calendar",
            "hours",
            "also_in",
            "reserve",
            "overtime",
            "rate",
            "bill_rate",
            "overtime_rate",
        )
        extra_kwargs = {
            "calendar": {"help_text": "Null is the organisation's."},
            "reserve": {"help_text": "It is used only to cut days late."},
            "rate": {"help_text": "What an hour costs. Null is its own pool's, like the next."},
            "overtime_rate": {"help_text": "Null is its rate."},
        }


class UnitFilter(FilterSet):
    name = Containing("name")
    pool = ById("pool_id")
    also_in = ById("also_in")
    calendar = ById("calendar_id")
    kind = ChoiceFilter(choices=Unit.Kind.choices)


class Units(Editable):
    """A named person or machine. Whoever may edit a pool may edit its units."""

    permission_classes = [Planners]
    queryset = Unit.objects.prefetch_related("also_in")
    serializer_class = UnitSerializer
    filterset_class = UnitFilter

    def save_row(self, row: Unit | None, values: Any) -> Unit:
        return editing.save_unit(self.user, row, values)

    def delete_row(self, row: Unit, version: int | None) -> None:
        editing.delete_unit(self.user, row, version)


class AbsenceSerializer(Versioned):
    unit = Id(source="unit_id", required=False, help_text="By default the login's own.")
    hours = Hours(required=False, allow_null=True, help_text="Missed on each of its days. Null is all.")

    class Meta:
        model = Absence
        fields = ("id", "version", "unit", "first_day", "last_day", "note", "hours")


class AbsenceFilter(Period):
    unit = ById("unit_id")


class Absences(Editable):
    """Days on which a unit is away, both ends included. Employees see and edit only their own."""

    permission_classes = [SignedIn]
    queryset = Absence.objects.all()
    serializer_class = AbsenceSerializer
    filterset_class = AbsenceFilter

    def get_queryset(self) -> QuerySet[Absence]:
        return Absence.objects.filter(unit__in=self.visible_units())

    def save_row(self, row: Absence | None, values: Any) -> Absence:
        if "unit_id" in values:
            values["unit"] = self.visible_units().filter(pk=values.pop("unit_id")).first()
            if values["unit"] is None:
                raise serializers.ValidationError({"unit": ["There is no such unit, or it is not yours."]})
        elif row is None:
            values["unit"] = self.user.own_unit
        return editing.save_absence(self.user, row, values)

    def delete_row(self, row: Absence, version: int | None) -> None:
        editing.delete_absence(self.user, row, version)
