"""Keeps what each publishing changes for those who can sign in, until they have read it."""

from datetime import date

import msgspec

from projects.models import News, Publication, Unit
from projects.plans.comparing.schedules import Change, added_up, unit_changes


def add_news(publication: Publication) -> None:
    """The caller holds the lock. The very first plan is no change."""
    readers = set(Unit.objects.exclude(user=None).values_list("pk", flat=True))
    if not publication.previous or not readers:
        return
    changes = unit_changes(publication.previous, publication.plan)
    since = max(publication.previous.status_date, publication.plan.status_date)
    unread = {news.unit_id: news for news in News.objects.filter(is_read=False)}
    rows = [_news(publication, unit, changes[unit], unread.get(unit), since) for unit in readers & changes.keys()]
    News.objects.filter(unit_id__in=[row.unit_id for row in rows]).delete()
    News.objects.bulk_create(rows, batch_size=200)


def _news(publication: Publication, unit: int, changes: list[Change], unread: News | None, since: date) -> News:
    if unread := unread if unread and unread.until >= since else None:
        changes = added_up(msgspec.convert(unread.changes, list[Change]), changes, since)
    return News(
        unit_id=unit,
        since=unread.since if unread else publication.at,
        at=publication.at,
        changes=msgspec.to_builtins(changes),
        until=max(change.last_day for change in changes),
        count=len(changes),
    )
