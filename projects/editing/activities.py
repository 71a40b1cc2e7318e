"""Edits of a project's activities, many at once and all or nothing."""

from collections.abc import Container, Mapping, Sequence

from django.core.exceptions import ValidationError
from django.db.models import F

from projects.editing.edits import ACTIVITY_FIELDS, ActivityEdit, Row
from projects.editing.errors import Conflict, Problems, RowErrors, changed_meanwhile, quoted_list
from projects.editing.keeping import keeping_pins
from projects.editing.links import Links
from projects.editing.modes import Modes
from projects.editing.pins import Pins
from projects.editing.records import IN_WORDS, current, update_rows
from projects.editing.rights import require_planner
from projects.editing.rows import raise_problems, read_rows, refuse_problems
from projects.editing.spans import Spans, release_from_spans
from projects.editing.windows import refuse_impossible
from projects.models import Activity, Organisation, Project, User
from projects.portfolio.wording import quoted
from projects.storage.history import changing, locked
from projects.storage.remains import keep


def save_activities(
    user: User,
    project: Project,
    edits: Sequence[ActivityEdit],
    *,
    delete: Mapping[int, int | None] | None = None,
    order: Sequence[int] | None = None,
) -> list[Activity]:
    """`delete` gives versions by id. `order` gives numbers from the top; activities that it leaves out come last."""
    require_planner(user)
    with locked():
        rows = keeping_pins(
            lambda: _save(user, current(project), edits, delete or {}, order),
            lambda rows: (row.activity for row in rows if row.may_break_pins),
        )
        saved = project.activities.in_bulk([row.activity.pk for row in rows])
    return [saved[row.activity.pk] for row in rows]


def save_activity(user: User, project: Project, edit: ActivityEdit) -> Activity:
    try:
        return save_activities(user, project, [edit])[0]
    except RowErrors as error:
        if conflict := error.rows[0].get("version"):
            raise Conflict(conflict) from None
        problems: Problems = {}
        for path, messages in error.rows[0].items():
            name, *place = path.split(".")
            prefix = f"Mode {int(place[0]) + 1}, {place[1]}: " if place else ""
            problems.setdefault(name, []).extend(prefix + message for message in messages)
        raise ValidationError(dict(problems)) from None


def delete_activity(user: User, activity: Activity, version: int | None = None) -> None:
    save_activities(user, activity.project, [], delete={activity.pk: version})


def _save(
    user: User,
    project: Project,
    edits: Sequence[ActivityEdit],
    delete: Mapping[int, int | None],
    order: Sequence[int] | None,
) -> list[Row]:
    stored = project.activities.in_bulk()
    if delete.keys() - stored.keys():
        _refuse_others(project, delete)
    deleted = [stored.pop(pk) for pk in delete if pk in stored]
    for activity in deleted:
        if delete[activity.pk] not in (None, activity.version):
            raise Conflict(changed_meanwhile(activity))
    rows = read_rows(project, edits, stored, deleted)
    day_hours, pins = Organisation.get().hours, Pins()
    spans = Spans(rows, stored.values())
    modes, links = (
        Modes(user, project, day_hours),
        Links(project, rows, [activity.pk for activity in deleted], day_hours),
    )
    for row in rows:
        own_modes = modes.read(row)
        pins.read(row, own_modes)
        spans.check(row, own_modes)
        links.read(row)
    links.refuse_cycles()
    refuse_problems(rows, stored)

    new = [row.activity for row in rows if row.is_new]
    changed = [row for row in rows if row.changed and not row.is_new]
    moved = _arrange([*stored.values(), *new], order)
    if new or changed or deleted or moved:
        with changing(user, _summary(project, new, changed, deleted)):
            for row in changed:
                row.activity.version += 1
            update_rows(Activity, [row.activity for row in changed], *ACTIVITY_FIELDS, "version")
            update_rows(Activity, moved, "position")
            spans.unlist()
            _delete(user, deleted, [row.activity for row in changed])
            Activity.objects.bulk_create(new)
            modes.write()
            links.write()
            pins.write()
            spans.write()
            modes.delete_dropped()
            spans.refuse_ties(rows)
            raise_problems(rows)
            refuse_impossible(rows)
            raise_problems(rows)
    return rows


def _refuse_others(project: Project, ids: Container[int]) -> None:
    """An activity that is gone already needs no deleting, but one of another project is a mistake."""
    others = Activity.objects.exclude(project=project).values_list("pk", "name")
    if names := quoted_list(name for pk, name in others if pk in ids):
        raise ValidationError(f"Nothing was saved, since “{project}” does not hold {names}.")


def _arrange(activities: list[Activity], order: Sequence[int] | None) -> list[Activity]:
    """Returns the stored activities that moved."""
    if order is None:
        return []
    rank = {number: place for place, number in enumerate(order)}
    before = sorted(activities, key=lambda activity: (activity.position, activity.pk or 0))
    after = sorted(before, key=lambda activity: rank.get(activity.number, len(order)))
    if [activity.number for activity in before] == [activity.number for activity in after]:
        return []
    moved = [activity for position, activity in enumerate(after) if activity.pk and activity.position != position]
    for position, activity in enumerate(after):
        activity.position = position
    return moved


def _delete(user: User, deleted: list[Activity], changed: list[Activity]) -> None:
    if deleted:
        release_from_spans(deleted, changed)
        losing_links = Activity.objects.filter(links_in__predecessor__in=deleted)
        losing_links.exclude(pk__in=[activity.pk for activity in changed]).update(version=F("version") + 1)
        rows = Activity.objects.filter(pk__in=[activity.pk for activity in deleted])
        name = f"{'activities' if deleted[1:] else 'activity'} {quoted_list(deleted)} of {quoted(deleted[0].project)}"
        keep(user, "activities", name, rows)
        rows.delete()


def _summary(project: Project, new: list[Activity], changed: list[Row], deleted: list[Activity]) -> str:
    what = ", ".join(
        dict.fromkeys(IN_WORDS.get(name) or name.replace("_", " ") for row in changed for name in row.changed)
    )
    parts = [
        new and f"added {quoted_list(new)}",
        changed and f"changed {quoted_list(row.activity for row in changed)} ({what})",
        deleted and f"deleted {quoted_list(deleted)}",
    ]
    return f"In “{project}”, " + ("; ".join(part for part in parts if part) or "reordered the activities")
