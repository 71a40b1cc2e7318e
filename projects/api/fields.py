"""The serializers and fields from which the resources are built."""

from collections.abc import Mapping
from typing import Any

from django.db import models
from rest_framework import serializers
from rest_framework.validators import UniqueValidator

from projects.api.rendering import Confidential
from projects.models import Organisation
from projects.models.base import PLAUSIBLE_DATE
from projects.portfolio.document import WEEKDAYS
from projects.portfolio.money import MONEY_KEYS

MAX_ID = 2**63 - 1


class Plain(serializers.Serializer[Any]):
    """A misspelt key is refused, since ignoring it would silently drop what it says."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := data.keys() - self.fields.keys()):
            raise serializers.ValidationError({name: ["There is no such field."] for name in sorted(unknown)})
        return super().to_internal_value(data)


class Id(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=MAX_ID, **options)


class Day(serializers.DateField):
    default_validators = list(PLAUSIBLE_DATE)


class Related(serializers.PrimaryKeyRelatedField[Any]):
    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(Id().run_validation(data))


class Days(serializers.ListField):
    child = serializers.DateField()


class Names(serializers.ListField):
    child = serializers.CharField()


class Week(serializers.ListField):
    child = serializers.ChoiceField(WEEKDAYS)


class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        # As text, "nan" would pass every limit.
        if isinstance(data, str | bool):
            self.fail("invalid")
        return super().to_internal_value(data)


class Amount(serializers.DecimalField):
    """Money. Use it for every rate, fee and cost, since only it is kept from those who may not see them."""

    def __init__(self, max_digits: int | None = None, decimal_places: int = 2, **options: Any) -> None:
        super().__init__(max_digits, decimal_places, **{"allow_null": True, **options})

    def to_representation(self, value: Any) -> Any:
        return Confidential(f"{value:.2f}")


class Stored(Plain, serializers.ModelSerializer[Any]):
    """Checks types only. Uniqueness is left to `projects.editing`, which checks it under the lock."""

    serializer_related_field = Related
    serializer_field_mapping = {**serializers.ModelSerializer.serializer_field_mapping, models.FloatField: Number}

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, field_names: Any, declared_fields: Any, extra_kwargs: Any) -> Any:
        return extra_kwargs, {}

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        field, options = super().build_standard_field(field_name, model_field)
        options["validators"] = [v for v in options.get("validators", ()) if not isinstance(v, UniqueValidator)]
        return Amount if field_name in MONEY_KEYS else field, options


class Versioned(Stored):
    version = Id(required=False, help_text="Rises with each edit. Send it back to be refused if it has risen since.")


def day_hours(serializer: serializers.BaseSerializer[Any]) -> float:
    """Looked up once for a whole answer."""
    context = serializer.context
    if "day_hours" not in context:
        context["day_hours"] = Organisation.get().hours  # type: ignore[index]
    return float(context["day_hours"])


def require(values: Mapping[str, Any], **names: str) -> None:
    """For the parts of a list, which PATCH replaces whole although it makes every field optional."""
    if missing := {name: ["This field is required."] for name, source in names.items() if source not in values}:
        raise serializers.ValidationError(missing)


def take_owner(values: dict[str, Any], name: str, row: object | None) -> Any:
    """Removes from the values the row that a new row is to belong to. A stored row keeps its own."""
    if row is None:
        return values.pop(name)
    owner = getattr(row, name)
    if values.pop(name, owner) != owner:
        raise serializers.ValidationError({name: ["This cannot be changed."]})
    return owner
