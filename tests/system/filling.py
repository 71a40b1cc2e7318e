"""Rows for every table, so that a test of backups meets each new table and column without being told of it."""

from datetime import UTC, date, datetime
from decimal import Decimal

from django.db import models

from projects.backups.side_database import kept_models
from projects.models import Duty

VALUES = {
    models.BinaryField: b"\0\xff\\\n",
    models.BooleanField: True,
    models.CharField: "Å\t",
    models.TextField: "Å\t\\N\n",
    models.DateTimeField: datetime(2027, 3, 1, 8, 30, 0, 1500, UTC),
    models.DateField: date(2027, 3, 1),
    models.FloatField: 1 / 3,
    models.IntegerField: 2,
    models.JSONField: {"Å": [7.5, None, "\\"]},
}


def fill_every_table():
    for model in kept_models():
        if model._meta.app_label == "projects":
            _row_of(model)
            for field in model._meta.concrete_fields:
                rows = model._base_manager
                if field.null and not field.is_relation and not rows.filter(**{f"{field.name}__isnull": False}):
                    rows.filter(pk=rows.first().pk).update(**{field.name: _value(field)})


def _row_of(model):
    if row := model._base_manager.first():
        return row
    fields = [field for field in model._meta.concrete_fields if not isinstance(field, models.AutoField)]
    values = {field.name: _value(field) for field in fields} | ({"pool": None} if model is Duty else {})
    return model._base_manager.create(**values)


def _value(field):
    if field.is_relation:
        return _row_of(field.related_model)
    if isinstance(field, models.DecimalField):
        return Decimal("9" * field.max_digits).scaleb(-field.decimal_places)
    return next(value for kind, value in VALUES.items() if isinstance(field, kind))
