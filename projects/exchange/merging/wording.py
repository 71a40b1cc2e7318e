"""A merged value in a planner's words. A field that is not named here is called by its name."""

from typing import Any

from projects.exchange.needs import needs_text
from projects.portfolio.document import WEEKDAYS, Mode, Precedence
from projects.portfolio.lengths import hours_text, length_text, max_lag_text
from projects.portfolio.wording import counted

_LABELS = {
    "absences": "absence",
    "also_in": "further pool",
    "budgets": "budget",
    "country": "public holidays",
    "due": "due date",
    "email": "e-mail address",
    "extra_days": "extra working day",
    "fewest": "smallest crew",
    "holiday_names": "name of the holiday",
    "holidays": "holiday",
    "joins": "first day",
    "leaves": "last day",
    "not_before": "“not before” date",
    "pin.first_day": "pinned start",
    "pin.mode": "pinned mode",
    "pin.units": "pinned people",
    "progress.mode": "mode in use",
    "progress.report": "progress",
    "progress.units": "people at work",
    "release": "earliest start",
    "spans": "what it spans",
    "spread": "spread of lengths",
    "spends": "spending",
}
_LONGEST = 300


def label_of(key: str) -> str:
    field, _, entry = key.partition("/")
    return f"{_LABELS.get(field) or field.replace('_', ' ').replace('.', ' ')} {entry}".strip()


def text_of(key: str, value: Any) -> str:
    if value is None:
        return "nobody" if key == "needs" else "none"
    if key == "length":
        return length_text(Mode(name="", **value))
    if key == "needs":
        return needs_text(Mode(name="", **value))
    if key == "lag":
        lag = hours_text(value["lag_hours"]) if "lag_hours" in value else counted(value.get("lag", 0), "day")
        most = max_lag_text(Precedence(activity=0, **value))
        return lag + " elapsed" * ("elapsed" in value) + f", and {most} at most" * bool(most)
    if key == "progress.report":
        return _report(value)
    text = _plain(value)
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def _report(report: dict[str, Any]) -> str:
    if report["state"] == "waiting":
        return "not started"
    if report["state"] == "done":
        return f"done, from {report['first_day']} until {report['last_day']}"
    words = f"started on {report['first_day']}"
    if "remaining_hours" in report:
        return f"{words}, with {hours_text(report['remaining_hours'])} left"
    return f"{words}, with {counted(report['remaining_days'], 'day')} left" if "remaining_days" in report else words


def _plain(value: Any) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return f"{value:,.14g}"
        case list():
            return ", ".join(each.title() if each in WEEKDAYS else _plain(each) for each in value)
        case dict():
            return ", ".join(f"{name.replace('_', ' ')} {_plain(each)}" for name, each in value.items())
    return str(value)
