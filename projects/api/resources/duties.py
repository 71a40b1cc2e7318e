from typing import Any

from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects import editing
from projects.api.fields import Day, Days, Plain, Versioned, Week
from projects.api.filters import ById, Containing
from projects.api.hours import Hours
from projects.api.permissions import Planners
from projects.api.views import Editable
from projects.editing.duties import FIELDS
from projects.models import Duty, Organisation
from projects.personal.rotas import turns_of


class DutySerializer(Versioned):
    week = Week(required=False, allow_null=True, help_text="Null is every day at work.")
    hours = Hours(required=False, allow_null=True, help_text="On each of its days. Null is all.")

    class Meta:
        model = Duty
        fields = ("id", "version", *FIELDS)
        extra_kwargs = {"project": {"help_text": "Of a retainer: its hours show on that project."}}


class DutyFilter(FilterSet):
    name = Containing("name")
    unit = ById("unit_id")
    pool = ById("pool_id")
    project = ById("project_id")


class TurnsQuery(Plain):
    since = Day(required=False, help_text="From the week of this day; by default today.")


class TurnSerializer(Plain):
    unit = serializers.CharField()
    unit_id = serializers.IntegerField()
    days = Days()


class Duties(Editable):
    """Hours that come off the top: one unit's, or a pool's, whose members take it a week each in turn."""

    permission_classes = [Planners]
    queryset = Duty.objects.all()
    serializer_class = DutySerializer
    filterset_class = DutyFilter

    def save_row(self, row: Duty | None, values: Any) -> Duty:
        return editing.save_duty(self.user, row, values)

    def delete_row(self, row: Duty, version: int | None) -> None:
        editing.delete_duty(self.user, row, version)

    @extend_schema(parameters=[TurnsQuery], responses=TurnSerializer(many=True), filters=False)
    @action(detail=True)
    def turns(self, request: Request, pk: str) -> Response:
        """Who has the next eight turns, by today's absences."""
        duty, organisation = self.get_object(), Organisation.get()
        since = self.query(TurnsQuery).get("since", organisation.today())
        return self.show_page(turns_of(organisation, duty, since), TurnSerializer)
