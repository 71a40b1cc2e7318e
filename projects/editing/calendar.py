"""The organisation's week, hours, place and holidays."""

from functools import cache
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError
from django.db.models import Q

from projects.editing.hours import replacing_dates
from projects.editing.records import Values, deleting, save_record
from projects.editing.rights import require
from projects.models import Holiday, Mode, Organisation, User
from projects.portfolio import document
from projects.portfolio.hours_rules import mode_faults
from projects.portfolio.validation import is_currency
from projects.storage.history import locked

ORGANISATION_FIELDS = (
    *("name", "week", "country", "region", "time_zone", "hours", "extra_days"),
    *("one_crew", "spread", "in_one_go_hours", "currency"),
)

time_zones = cache(available_timezones)


def save_organisation(user: User, values: Values) -> Organisation:
    require_admin(user)
    with locked() as stored:
        if "extra_days" in values:
            values = {**values, "extra_days": replacing_dates(values["extra_days"], stored.extra_days, "extra_days")}
        return save_record(
            user,
            Organisation,
            stored,
            values,
            fields=ORGANISATION_FIELDS,
            check=_check_organisation,
            title=lambda _: "the organisation" if values.keys() <= {"currency", "version"} else "the calendar",
        )


def save_holiday(user: User, holiday: Holiday | None, values: Values) -> Holiday:
    require_admin(user)
    return save_record(user, Holiday, holiday, values, fields=("day", "name"), check=_check_holiday)


def delete_holiday(user: User, holiday: Holiday, version: int | None = None) -> None:
    with deleting(user, holiday, version):
        require_admin(user)


def require_admin(user: User) -> None:
    require(user.is_admin, "Only admins can edit the calendar.")


def _check_organisation(organisation: Organisation, changed: list[str]) -> None:
    if organisation.time_zone not in time_zones():
        raise ValidationError({"time_zone": f"“{organisation.time_zone}” is not a time zone such as Europe/London."})
    if {"country", "region"} & set(changed):
        check_place(organisation.country, organisation.region)
    organisation.currency = organisation.currency.upper() if organisation.currency else None
    if organisation.currency and not is_currency(organisation.currency):
        raise ValidationError({"currency": "Give the currency as a code of three letters, such as EUR."})
    if "hours" in changed:
        _check_lengths(organisation.hours)


def _check_lengths(day_hours: float) -> None:
    """A shorter day makes more days of the same hours. One unit at one per cent is the slowest that work can go."""
    limit = document.MAX_DAYS * day_hours
    long = Mode.objects.filter(Q(hours__gt=limit) | Q(work__gt=limit / 100))
    for row in long.select_related("activity").prefetch_related("needs"):
        mode = document.Mode(name=row.name, hours=row.hours, work=row.work, fewest=row.fewest, elapsed=row.elapsed)
        mode.needs = {str(need.pool_id): need.units for need in row.needs.all()}
        mode.shares = {str(need.pool_id): need.share for need in row.needs.all() if need.share}
        for _, why in mode_faults(mode, day_hours):
            raise ValidationError({"hours": f"Days this short do not suit “{row.activity}”: {why}."})


def check_place(country: str, region: str) -> None:
    from holidays import list_supported_countries  # slow to load, and seldom needed

    regions = list_supported_countries()
    if country and country not in regions:
        raise ValidationError({"country": f"No public holidays are known for “{country}”. Use a code such as GB."})
    if region and not country:
        raise ValidationError({"region": "Choose a country for this region."})
    if region and region not in regions[country]:
        known = ", ".join(regions[country]) or "none"
        raise ValidationError({"region": f"“{region}” is not a region of {country}. Its regions are: {known}."})


def _check_holiday(holiday: Holiday, changed: list[str]) -> None:
    if "day" in changed and Holiday.objects.filter(day=holiday.day).exists():
        raise ValidationError({"day": "This day is a holiday already."})
