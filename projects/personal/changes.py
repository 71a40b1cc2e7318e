"""What publishing has changed for one unit since its person last looked."""

from datetime import date, datetime
from typing import NamedTuple

import msgspec

from projects.models import News, Publication, Unit
from projects.plans.comparing import Change, unit_changes


class Changes(NamedTuple):
    since: datetime  # the first publishing that they cover
    at: datetime  # and the last
    changes: list[Change]


def changes_for(unit: Unit, publication: Publication) -> Changes:
    """For a unit with no login, or no news yet, those of the last publishing."""
    if news := News.objects.filter(unit=unit).first():
        return Changes(news.since, news.at, msgspec.convert(news.changes, list[Change]))
    found = unit_changes(publication.previous, publication.plan, unit.pk).get(unit.pk, [])
    return Changes(publication.at, publication.at, found)


def unread(unit: Unit, today: date) -> tuple[int, datetime] | None:
    """How many changes, and since when, unless all their days have passed."""
    return News.objects.filter(unit=unit, is_read=False, until__gte=today).values_list("count", "since").first()


def mark_read(unit: Unit, shown: Changes) -> None:
    news = News.objects.filter(unit=unit, at=shown.at, is_read=False)
    if news.exists():  # spares SQLite's write lock
        news.update(is_read=True)
