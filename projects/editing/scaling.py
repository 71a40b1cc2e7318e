"""What a size does to a copy: work and money grow with it, and time that passes by itself does not."""

from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal

from django.core.exceptions import ValidationError
from django.db.models import Model

from projects.editing.values import clean
from projects.models import Budget, Mode, Project, Spend
from projects.portfolio.lengths import to_hours

# Budgets go up and what is spent goes down, so that rounding never overspends one.
_AMOUNTS = {
    Project: ("fee", ROUND_HALF_UP),
    Mode: ("cost", ROUND_HALF_UP),
    Budget: ("amount", ROUND_UP),
    Spend: ("amount", ROUND_DOWN),
}


def scale(row: Project | Mode | Budget | Spend, size: Decimal, day_hours: float) -> None:
    if size == 1:
        return
    name, rounding = _AMOUNTS[type(row)]
    if (amount := getattr(row, name)) is not None:
        _set(row, name, (amount * size).quantize(Decimal("0.01"), rounding), "an amount")
    if isinstance(row, Mode) and not row.elapsed:
        _scale_length(row, size, day_hours)


def _scale_length(mode: Mode, size: Decimal, day_hours: float) -> None:
    factor = float(size)
    if mode.days is not None and mode.days * size % 1 == 0:
        _set(mode, "days", int(mode.days * size), "an activity")
    else:
        name = "hours" if mode.work is None else "work"
        if mode.days is not None:
            factor, mode.hours, mode.days = factor * day_hours, mode.days, None
        if length := getattr(mode, name):
            _set(mode, name, to_hours(max(round(length * factor * 60), 1)), "an activity")
    if mode.range:
        low, high = (round(bound * factor, 4) for bound in mode.range)
        length = mode.days or mode.hours or mode.work or 0
        mode.range = [min(low, length), max(high, length)]


def _set(row: Model, name: str, value: object, what: str) -> None:
    try:
        setattr(row, name, clean(type(row), name, value))
    except ValidationError:
        raise ValidationError({"size": f"That size makes {what} too large."}) from None
