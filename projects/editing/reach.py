"""What an edit can reach along links, found without reading the projects that it cannot."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from django.db.models import QuerySet

from projects.models import Precedence

Owners = dict[int, int]  # project ids, by activity id


def following(start: Mapping[int, int]) -> Owners:
    """These activities and all that come after them."""
    return _walk(start, Precedence.objects.all(), ("predecessor", "successor"))


def preceding(start: Mapping[int, int]) -> Owners:
    return _walk(start, Precedence.objects.all(), ("successor", "predecessor"))


def linked(start: Mapping[int, int]) -> Owners:
    """These activities and all that links join them to, in either direction."""
    return _walk(start, Precedence.objects.all(), ("predecessor", "successor"), ("successor", "predecessor"))


def sharing_crews(start: Mapping[int, int]) -> Owners:
    """These activities and all that a chain of links binds to the same or to different people."""
    links = Precedence.objects.exclude(crew=None)
    return _walk(start, links, ("predecessor", "successor"), ("successor", "predecessor"))


def _walk(start: Mapping[int, int], links: QuerySet[Precedence], *ways: tuple[str, str]) -> Owners:
    reached, front = dict(start), list(start)
    beyond: dict[int, list[tuple[int, int]]] = defaultdict(list)
    read: set[int] = set()
    while front:
        if unread := {reached[pk] for pk in front} - read:
            read |= unread
            for near, far, project in _steps(links, unread, ways):
                beyond[near].append((far, project))
        found = {far: project for pk in front for far, project in beyond[pk] if far not in reached}
        reached |= found
        front = list(found)
    return reached


def _steps(
    links: QuerySet[Precedence], projects: set[int], ways: tuple[tuple[str, str], ...]
) -> Iterator[tuple[int, int, int]]:
    for near, far in ways:
        rows = links.filter(**{f"{near}__project__in": projects}).order_by()
        yield from rows.values_list(near, far, f"{far}__project")
