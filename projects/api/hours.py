"""Fields for a day's hours and a calendar's dates."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from projects.api.fields import Day, Number
from projects.editing.hours import MOST_DATES
from projects.portfolio.document import WEEKDAYS
from projects.portfolio.hours_rules import day_faults, overtime_faults

OF_A_DAY = {"type": "number", "minimum": 0, "maximum": 24}
BY_WEEKDAY = {"type": "object", "properties": dict.fromkeys(WEEKDAYS, OF_A_DAY), "additionalProperties": False}


class Hours(Number):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0.01, max_value=24, **options)


@extend_schema_field({"oneOf": [OF_A_DAY, BY_WEEKDAY]})
class WeekHours(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Any:
        for _, why in day_faults(data):
            raise serializers.ValidationError(f'Give a number, or numbers by weekday such as {{"mon": 8}}: {why}.')
        return data

    def to_representation(self, value: Any) -> Any:
        return value


@extend_schema_field(BY_WEEKDAY)
class Overtime(WeekHours):
    def to_internal_value(self, data: Any) -> Any:
        for _, why in overtime_faults(data):
            raise serializers.ValidationError(f'Give numbers by weekday, such as {{"sat": 8}}: {why}.')
        return data


class Dates(serializers.ListField):
    child = Day()

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=MOST_DATES, **options)
