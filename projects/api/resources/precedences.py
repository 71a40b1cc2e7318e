from typing import Any

from django_filters.rest_framework import FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects import editing
from projects.api.fields import Id, Stored, day_hours, take_owner
from projects.api.filters import ById
from projects.api.permissions import Planners
from projects.api.views import Changeable
from projects.editing.edits import LINK_FIELDS
from projects.models import Precedence
from projects.portfolio.document import MAX_DAYS
from projects.portfolio.lengths import lag_days


class WholeLag(serializers.IntegerField):
    def __init__(self) -> None:
        super().__init__(
            min_value=-MAX_DAYS, max_value=MAX_DAYS, required=False, help_text="Days, rounded up from any lag_hours."
        )

    def get_attribute(self, instance: Precedence) -> int:
        return lag_days(instance, day_hours(self.parent))


class LinkSerializer(Stored):
    predecessor = Id(source="predecessor_id", required=False, help_text="An activity's id, of any project.")
    number = serializers.IntegerField(
        required=False, write_only=True, help_text="Or its number in this project, which may be new in this request."
    )
    lag = WholeLag()

    class Meta:
        model = Precedence
        fields = ("id", "predecessor", "number", *LINK_FIELDS)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("predecessor_id" in attrs) == ("number" in attrs):
            raise serializers.ValidationError("Give either a predecessor or a number.")
        return _as_edit(attrs)


class PrecedenceSerializer(Stored):
    predecessor = Id(source="predecessor_id")
    lag = WholeLag()

    class Meta:
        model = Precedence
        fields = ("id", "predecessor", "successor", *LINK_FIELDS)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return _as_edit(attrs)


def _as_edit(attrs: dict[str, Any]) -> dict[str, Any]:
    return {name.removesuffix("_id"): value for name, value in attrs.items()}


class PrecedenceFilter(FilterSet):
    predecessor = ById("predecessor_id")
    successor = ById("successor_id")
    project = ById("successor__project_id", help_text="The successor's.")


class Precedences(Changeable):
    """
    A link between two activities, whose lag may be negative and whose `crew` may bind people. It may have a maximum
    lag, in days or in hours. Cycles are refused, and so are maximum lags that cannot all hold.
    """

    permission_classes = [Planners]
    queryset = Precedence.objects.select_related("successor")
    serializer_class = PrecedenceSerializer
    filterset_class = PrecedenceFilter

    def save_row(self, row: Precedence | None, values: Any) -> Precedence:
        successor = take_owner(values, "successor", row)
        return editing.save_precedence(self.user, successor, values | {"id": row.pk if row else None})

    def destroy(self, request: Request, pk: str) -> Response:
        editing.delete_precedence(self.user, self.get_object())
        return Response(status=204)
