"""A report that is sent after the sign-in has expired waits in the session until its sender is back."""

from collections.abc import Iterable

from django.http import HttpRequest

KEY = "pending-report"
LONGEST = 2000


def hold(request: HttpRequest, subject: int | str, names: Iterable[str], today: str) -> None:
    """`subject` is the id of an activity, or the address of a timesheet."""
    fields = {name: request.POST[name][:LONGEST] for name in names if name in request.POST}
    request.session[KEY] = {"activity": subject, "day": today, "fields": fields}


def take(request: HttpRequest, subject: int | str) -> tuple[dict[str, str], str] | None:
    """Its fields and the day when it was sent. Someone else who signs in on that browser does not get it."""
    if request.session.get(KEY, {}).get("activity") != subject:
        return None
    held, own = request.session.pop(KEY), str(request.user.pk)
    return (held["fields"], held["day"]) if held["fields"].get("sender", own) == own else None
