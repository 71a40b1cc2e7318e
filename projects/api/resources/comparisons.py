"""How a plan differs from another, and from the portfolio as it is now."""

from typing import Any, get_args

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from projects.api.fields import Days, Plain
from projects.api.resources.money import PriceSerializer
from projects.api.resources.outcomes import BrokenPinSerializer
from projects.plans.comparing import ChangeKind, Comparison


class FinishSerializer(Plain):
    last_day = serializers.DateField()
    delay = serializers.IntegerField()
    days_late = serializers.IntegerField()


class ProjectChangeSerializer(Plain):
    project = serializers.CharField(source="name")
    old = FinishSerializer(allow_null=True)
    new = FinishSerializer(allow_null=True)


class PlacingSerializer(Plain):
    project = serializers.CharField()
    activity = serializers.CharField()
    activity_id = serializers.IntegerField(source="id")
    mode = serializers.CharField()
    first_day = serializers.DateField()
    last_day = serializers.DateField()


class MoveSerializer(Plain):
    old = PlacingSerializer()
    new = PlacingSerializer()


class DueFinishSerializer(Plain):
    last_day = serializers.DateField()
    due = serializers.DateField(allow_null=True)
    days_late = serializers.IntegerField()


class DueChangeSerializer(Plain):
    project = serializers.CharField(source="new.project")
    activity = serializers.CharField(source="new.activity")
    activity_id = serializers.IntegerField(source="new.id")
    old = DueFinishSerializer(allow_null=True)
    new = DueFinishSerializer()


class SpendChangeSerializer(Plain):
    project = serializers.CharField()
    project_id = serializers.IntegerField()
    budget = serializers.CharField()
    limit = serializers.DecimalField(None, 2)
    old = serializers.DecimalField(None, 2, allow_null=True)
    new = serializers.DecimalField(None, 2, allow_null=True)


class WorkChangeSerializer(Plain):
    kind = serializers.ChoiceField(get_args(ChangeKind), help_text="By the days that are still to come.")
    title = serializers.CharField(
        source="label", help_text="What happened, in the words that pages use, such as “Runs on”."
    )
    project = serializers.CharField()
    activity = serializers.CharField()
    activity_id = serializers.IntegerField()
    old_days = Days()
    new_days = Days()
    old_hours = serializers.ListField(child=serializers.FloatField(), help_text="On each of `old_days`.")
    new_hours = serializers.ListField(child=serializers.FloatField(), help_text="On each of `new_days`.")
    text = serializers.CharField()


class UnitChangesSerializer(Plain):
    unit = serializers.CharField()
    unit_id = serializers.IntegerField()
    changes = WorkChangeSerializer(many=True)


class ComparisonSerializer(Plain):
    against = serializers.SerializerMethodField(help_text="The older plan; null if none is published.")
    projects = ProjectChangeSerializer(many=True)
    due = DueChangeSerializer(many=True, help_text="Activities that have a due date in either plan.")
    spends = SpendChangeSerializer(many=True, help_text="What each plan spends of each budget.")
    moved = MoveSerializer(many=True, help_text="To other dates or another mode.")
    added = PlacingSerializer(many=True)
    removed = PlacingSerializer(many=True)
    units = serializers.SerializerMethodField(help_text="Those whose schedules are touched.")
    price = serializers.SerializerMethodField(help_text="By how much the money of all projects changes.")

    @extend_schema_field(PriceSerializer(allow_null=True))
    def get_price(self, comparison: Comparison) -> Any:
        return self.context["price"] and PriceSerializer(self.context["price"]).data

    def get_against(self, comparison: Comparison) -> int | None:
        old = self.context["against"]
        return old.pk if old else None

    @extend_schema_field(UnitChangesSerializer(many=True))
    def get_units(self, comparison: Comparison) -> Any:
        units = [{"unit": found[0].unit, "unit_id": pk, "changes": found} for pk, found in comparison.units.items()]
        return UnitChangesSerializer(units, many=True).data


class ClashSerializer(Plain):
    kind = serializers.CharField()
    text = serializers.CharField()
    day = serializers.DateField(allow_null=True, help_text="The first that it affects.")
    activity_id = serializers.IntegerField(allow_null=True)
    overtaken = BrokenPinSerializer(allow_null=True, help_text="A pin that no run could keep any more.")
