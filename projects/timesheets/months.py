"""Closing a month, once its hours have been paid or billed."""

from datetime import date

from django.core.exceptions import ValidationError

from projects.editing.rights import require
from projects.models import ClosedMonth, Event, User
from projects.storage import history


def close_month(user: User, day: date) -> ClosedMonth:
    require(user.is_admin, "Only admins can close a month.")
    month = day.replace(day=1)
    with history.locked() as organisation:
        if month > organisation.today():
            raise ValidationError({"month": f"{month:%B %Y} is still to come."})
        closed, is_new = ClosedMonth.objects.get_or_create(month=month)
        if is_new:
            history.record(user, Event.Kind.CHANGE, f"Closed the timesheets of {month:%B %Y}")
    return closed


def reopen_month(user: User, day: date) -> None:
    require(user.is_admin, "Only admins can reopen a month.")
    with history.locked():
        if ClosedMonth.objects.filter(month=day.replace(day=1)).delete()[0]:
            history.record(user, Event.Kind.CHANGE, f"Reopened the timesheets of {day:%B %Y}")
