from typing import Any

from django.db.models import prefetch_related_objects
from django_filters.rest_framework import ChoiceFilter, FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from projects import editing
from projects.api.fields import Id, Versioned, take_owner
from projects.api.filters import ById, Containing, Whether
from projects.api.permissions import Planners
from projects.api.resources.modes import ActivityModeSerializer
from projects.api.resources.precedences import LinkSerializer
from projects.api.resources.progress import ProgressSerializer
from projects.api.views import Editable
from projects.editing import rows
from projects.editing.edits import ACTIVITY_FIELDS
from projects.editing.keeping import PINNED
from projects.models import Activity, Progress

PARTS = (*rows.PARTS, "progress__units", "progress__reported_by")
EDIT_KEYS = {"links_in": "after", "pinned_mode_id": "pinned_mode"}


def with_parts(activities: list[Activity]) -> list[Activity]:
    prefetch_related_objects(activities, *PARTS)
    return activities


class Ids(serializers.ListField):
    child = Id()

    def to_representation(self, data: Any) -> list[int]:
        return [row.pk for row in data.all()]


@extend_schema_field({"oneOf": [{"type": "boolean"}, {"type": "array", "items": {"type": "integer"}, "minItems": 1}]})
class Spans(serializers.Field[Any, Any, Any, Any]):
    def get_attribute(self, instance: Activity) -> bool | list[int]:
        return instance.is_span and ([one.number for one in instance.spanned.all()] or True)

    def to_internal_value(self, data: Any) -> Any:
        numbers = serializers.ListField(child=serializers.IntegerField())
        return data if isinstance(data, bool) else numbers.run_validation(data)

    def to_representation(self, value: Any) -> Any:
        return value


class ActivitySerializer(Versioned):
    modes = ActivityModeSerializer(many=True, help_text="Replaces the list. One mode of zero days is a milestone.")
    after = LinkSerializer(source="links_in", many=True, required=False, help_text="Replaces the links into it.")
    pinned_mode = Id(source="pinned_mode_id", required=False, allow_null=True)
    pinned_units = Ids(required=False)
    spans = Spans(required=False, help_text="True for its whole project, or the numbers of activities in it.")
    progress = ProgressSerializer(read_only=True, allow_null=True)

    class Meta:
        model = Activity
        fields = (
            *("id", "version", "project", "number", *ACTIVITY_FIELDS, "modes", "after"),
            *("pinned_mode", "pinned_units", "spans", "progress"),
        )
        extra_kwargs: dict[str, Any] = {
            "number": {"required": False, "help_text": "Fixed once given."},
            "may_split": {"help_text": "It may pause for any other work."},
            "in_one_go": {"help_text": "It has no pause and no day off. Null: if it is short, full-time work."},
            "one_crew": {"help_text": "It is never handed over. Null follows the organisation."},
        }

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {EDIT_KEYS.get(name, name): value for name, value in attrs.items()}


class ActivityRowSerializer(ActivitySerializer):
    id = Id(required=False, help_text="Left out for a new activity, which needs a name and modes.")
    modes = ActivityModeSerializer(many=True, required=False)

    class Meta(ActivitySerializer.Meta):
        read_only_fields = ("project",)
        extra_kwargs = {**ActivitySerializer.Meta.extra_kwargs, "name": {"required": False}}


class ActivityFilter(FilterSet):
    project = ById("project_id")
    name = Containing("name")
    pinned = Whether(PINNED)
    state = ChoiceFilter("progress__state", choices=Progress.State.choices, help_text="As last reported.")


class Activities(Editable):
    """
    A piece of work, with its modes, the links into it and its pins. A pin fixes its first day, its mode or units,
    each on its own; pins that cannot all hold are refused.
    """

    permission_classes = [Planners]
    queryset = Activity.objects.select_related("project").prefetch_related(*PARTS)
    serializer_class = ActivitySerializer
    filterset_class = ActivityFilter

    def save_row(self, row: Activity | None, values: Any) -> Activity:
        project = take_owner(values, "project", row)
        return with_parts([editing.save_activity(self.user, project, values | {"id": row.pk if row else None})])[0]

    def delete_row(self, row: Activity, version: int | None) -> None:
        editing.delete_activity(self.user, row, version)
