"""Hours worked into a portfolio document, out of an imported file, and back again when the import is undone."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from copy import copy
from datetime import date
from functools import cached_property

import msgspec
from django.db.models import F, Q, QuerySet, Sum
from django.db.models.functions import Coalesce

from projects import models
from projects.exchange.merging.portfolio import Merged
from projects.exchange.merging.worked import FileHours
from projects.exchange.notes import Notes
from projects.models import HoursWorked
from projects.portfolio.document import Portfolio, Progress, Worked
from projects.portfolio.lengths import hours_text, to_minutes
from projects.portfolio.wording import counted, day_text
from projects.portfolio.worked import fit_into_days
from projects.storage.worked import RATES, BadLines, batches, line_problems, save_lines
from projects.storage.worked_totals import add_up_hours

DOCUMENT = "document"
COLUMNS = [field for field in HoursWorked._meta.concrete_fields if not field.primary_key]
NAMES_NOW = {
    "unit": Coalesce("live_unit__name", "unit_name"),
    "project": Coalesce("live_project__name", "project_name"),
    "work": Coalesce("live_activity__name", "live_duty__name", "name"),
}
Key = tuple[str, date]  # a unit's name, and a day


class Change(msgspec.Struct):
    """What an import did to one line."""

    id: int
    before: dict[str, object] | None  # None if it added the line
    hours: float | None  # afterwards; None if it removed the line


def add_hours_worked(portfolio: Portfolio) -> None:
    """To a snapshot that has its ids."""
    projects = {project.id or 0: project for project in portfolio.projects}
    activities = {one.id: one for project in portfolio.projects for one in project.activities}
    homes = {unit.id: (unit.name, pool.name) for pool in portfolio.pools for unit in pool.units}
    duties = {duty.id: duty.name for duty in portfolio.duties}
    rows = HoursWorked.objects.filter(project_id__in=projects).order_by("day", "id")
    columns = ("project_id", "activity_id", "duty_id", "name", "unit_id", "unit_name", "pool_name", "day", "hours")
    for row in rows.values_list(*columns, "overtime", *RATES).iterator(5000):
        project, key, duty, name, unit_id, unit_name, pool, day, hours, overtime, rate, overtime_rate, bill_rate = row
        unit, home = homes.get(unit_id, (unit_name, None))
        line = Worked(
            unit=unit, day=day, hours=hours, rate=rate, bill_rate=bill_rate, pool="" if pool == home else pool
        )
        if overtime:
            line.overtime, line.overtime_rate = overtime, overtime_rate
        if activity := activities.get(key):
            activity.progress = activity.progress or Progress(state="started", first_day=day)
            activity.progress.worked.append(line)
        else:
            line.name = duties.get(duty, name)
            projects[project].worked.append(line)


class HoursImport:
    """What importing would do to the hours worked. Raises `Refused` if it cannot be done.

    A document adds lines and corrects those that a file gave. Any other file says how much has been worked in all, so
    it replaces what such files gave before, and yields to timesheets.
    """

    def __init__(self, merged: Merged, format: str, user: models.User | None, *, prefers_file: bool) -> None:
        self._merged, self._format, self._user, self._prefers_file = merged, format, user, prefers_file
        self._takes_rates = user is None or user.may_see_money
        self._compare()
        if found := line_problems(self._saved, self._removed):
            raise BadLines(found)
        self.changes_any, self.notes = bool(self._saved or self._removed), self._notes.lines()
        if self.changes_any:
            hours = sum(line.hours for line in self._saved) - sum(line.hours for line in self._before.values())
            lines = counted(len(self._saved) + len(self._removed), "line")
            self.notes.insert(
                0, f"Hours worked: {hours_text(abs(hours))} {'fewer' if hours < 0 else 'more'}, in {lines}."
            )

    def save(self) -> list[Change]:
        """Once the rest is saved, so that everything has its id."""
        self._compare()
        save_lines(self._saved, self._removed, self._user)
        _follow_hours([project.id for project in self._merged.projects], self._user)
        before = {pk: {f.attname: getattr(line, f.attname) for f in COLUMNS} for pk, line in self._before.items()}
        saved = [Change(line.pk, before.get(line.pk), line.hours) for line in self._saved]
        return saved + [Change(line.pk, before[line.pk], None) for line in self._removed]

    def _compare(self) -> None:
        self._saved: list[HoursWorked] = []
        self._removed: list[HoursWorked] = []
        self._before: dict[int, HoursWorked] = {}
        vars(self).pop("_taken", None)
        self._notes, after, files = Notes(), self._merged.after, self._merged.worked
        self._units = {unit.name: (unit, pool.name) for pool in after.pools for unit in pool.units}
        self._duties = {(duty.project, duty.name): duty.id for duty in after.duties}
        by_activity, by_name = defaultdict(list), defaultdict(list)
        for line in _stored(files):
            by_activity[line.activity_id].append(line)
            by_name[vars(line)["project"].lower(), vars(line)["work"]].append(line)
        for file in files:
            names = {line.name for line in file.lines}
            for name in sorted(names):
                title = file.activity.name if file.activity else name
                namesakes = by_name[file.project.name.lower(), title]
                own = [x for x in namesakes if vars(x)["is_there"] is None and not (file.activity and x.duty_id)]
                own = [*by_activity[file.activity.id], *own] if file.activity and file.activity.id else own
                lines = _added_up(line for line in file.lines if line.name == name)
                if file.given_name != file.project.name.lower():
                    self._drop_copies(lines, by_name[file.given_name, title], file)
                self._merge(file, title, lines, own)

    def _drop_copies(self, lines: dict[Key, Worked], originals: list[HoursWorked], file: FileHours) -> None:
        """Of a project that is imported beside its namesake."""
        for line in originals:
            if lines.pop((vars(line)["unit"], line.day), None):
                self._notes.about("Hours worked that another project has already are left out of", file.project.name)

    def _merge(self, file: FileHours, title: str, lines: dict[Key, Worked], own: list[HoursWorked]) -> None:
        stored = {(vars(line)["unit"], line.day): line for line in own}
        if self._format != DOCUMENT:
            self._replace_totals(title, lines, stored)
            lines = self._fitted(title, lines, stored)
        for key, line in lines.items():
            old = stored.get(key)
            new = self._line(file, title, line, old)
            if old and (to_minutes(old.hours), old.overtime) != (to_minutes(line.hours), line.overtime):
                if old.source or self._prefers_file:
                    new.hours, new.overtime, new.source = line.hours, line.overtime, self._format
                else:
                    detail = f"{line.unit} on {day_text(line.day)}"
                    self._notes.about(
                        "Hours worked that were entered here stay, though the file differs", title, detail
                    )
            if not old or any(getattr(old, field.attname) != getattr(new, field.attname) for field in COLUMNS):
                self._saved.append(new)
                self._before |= {old.pk: old} if old else {}

    def _replace_totals(self, title: str, lines: dict[Key, Worked], stored: dict[Key, HoursWorked]) -> None:
        """Leaves in `lines` those that are to be saved."""
        typed = {unit for (unit, _), line in stored.items() if line.source in ("", DOCUMENT) and line.hours}
        sides = [_minutes(side) for side in (lines, stored)]
        if any(sides[0].get(unit) not in (None, sides[1][unit]) for unit in typed):
            self._notes.about("These have hours on timesheets, which count in place of the file's", title)
        # A total with no dates is laid on other days by each import.
        same = typed | {unit for unit, minutes in sides[0].items() if sides[1].get(unit) == minutes}
        for key in [key for key in lines if key[0] in same]:
            del lines[key]
        for key, line in stored.items():
            if line.day.replace(day=1) in self._closed:
                lines.pop(key, None)
            elif key[0] not in same and key not in lines and line.source not in ("", DOCUMENT):
                self._removed.append(line)
                self._before[line.pk] = line

    def _fitted(self, title: str, lines: dict[Key, Worked], stored: dict[Key, HoursWorked]) -> dict[Key, Worked]:
        """The file gave no days, so its hours make way for those that people have on other work."""
        for key in lines.keys() & stored.keys():
            self._taken[key] -= to_minutes(stored[key].hours)
        fitted = fit_into_days(lines.values(), self._taken) if lines else []
        if any(line.day.replace(day=1) in self._closed for line in fitted):
            self._notes.about("Hours worked that fall in a closed month are left out of", title)
        return _added_up(line for line in fitted if line.day.replace(day=1) not in self._closed)

    @cached_property
    def _closed(self) -> set[date]:
        return set(models.ClosedMonth.objects.values_list("month", flat=True))

    @cached_property
    def _taken(self) -> Counter[Key]:
        names = {line.unit for file in self._merged.worked for line in file.lines}
        rows = HoursWorked.objects.filter(live_unit__name__in=names).values_list("live_unit__name", "day")
        return Counter({(name, day): to_minutes(hours) for name, day, hours in rows.annotate(total=Sum("hours"))})

    def _line(self, file: FileHours, title: str, line: Worked, old: HoursWorked | None) -> HoursWorked:
        """With the keys of what the file names, which may have been deleted and now come back."""
        unit, home = self._units.get(line.unit, (None, ""))
        if old:
            new = copy(old)
        else:
            needs = {pool for mode in file.activity.modes for pool in mode.needs} if file.activity else set()
            seat = next((pool for pool in (home, *(unit.also_in if unit else ())) if pool in needs), home)
            new = HoursWorked(unit_name=line.unit, pool_name=line.pool or seat, project_name=file.project.name)
            new.name, new.day, new.hours, new.overtime = title, line.day, line.hours, line.overtime
            new.source = self._format
        for name in RATES if self._takes_rates and (not old or old.source or self._prefers_file) else ():
            if getattr(line, name) is not None:
                setattr(new, name, getattr(line, name))
        new.unit_id, new.project_id = unit.id if unit else new.unit_id, file.project.id or 0
        if file.activity:
            new.activity_id = file.activity.id
        elif not new.activity_id:
            new.duty_id = self._duties.get((file.project.name, title), new.duty_id)
        return new


def take_back(changes: list[Change], projects: list[int], user: models.User | None, notes: Notes) -> None:
    """Lines that have been changed since stay."""
    saved, removed = [], []
    for some in batches(changes):
        stored = HoursWorked.objects.in_bulk([change.id for change in some])
        for change in some:
            line = stored.get(change.id)
            was = change.before and HoursWorked(
                pk=change.id,
                **{f.attname: f.to_python(change.before[f.attname]) for f in COLUMNS if f.attname in change.before},
            )
            if line and (line.hours != change.hours or (line.confirmed and not (was and was.confirmed))):
                notes.about("Hours worked that were entered after the import stay, on", line.name)
            elif was and (line or (change.hours is None and not _is_replaced(was))):
                saved.append(was)
            elif line:
                removed.append(line)
    save_lines(saved, removed, user)
    _follow_hours(projects, user)


def _is_replaced(line: HoursWorked) -> bool:
    return HoursWorked.objects.filter(
        unit_id=line.unit_id, activity_id=line.activity_id, day=line.day, source=""
    ).exists()


def _follow_hours(projects: Collection[int | None], user: models.User | None) -> None:
    """A file or an undo may have taken the report from work that has hours."""
    unreported = Q(progress=None) | Q(progress__state="waiting")
    with_hours = models.ActivityHours.objects.values("activity_id")
    found = models.Activity.objects.filter(unreported, project__in=projects, is_span=False, pk__in=with_hours)
    add_up_hours(dict.fromkeys(found.values_list("pk", flat=True), ()), user)


def _stored(files: list[FileHours]) -> QuerySet[HoursWorked] | list[HoursWorked]:
    """Those of the file's projects and their namesakes, even if they have been deleted."""
    if not files:
        return []
    names = {name for file in files for name in (file.given_name, file.project.name.lower())}
    live = dict(models.Project.objects.values_list("pk", "name"))
    known = dict(HoursWorked.objects.exclude(project_id__in=live).values_list("project_id", "project_name").distinct())
    ids = [pk for pk, name in (known | live).items() if name.lower() in names]
    return HoursWorked.objects.filter(project_id__in=ids).annotate(**NAMES_NOW, is_there=F("live_activity__number"))


def _added_up(lines: Iterator[Worked]) -> dict[Key, Worked]:
    found: dict[Key, Worked] = {}
    for line in lines:
        if first := found.get((line.unit, line.day)):
            first.hours, first.overtime = round(first.hours + line.hours, 4), round(first.overtime + line.overtime, 4)
        else:
            found[line.unit, line.day] = copy(line)
    return found


def _minutes(lines: dict[Key, Worked] | dict[Key, HoursWorked]) -> dict[str, int]:
    hours: dict[str, float] = defaultdict(float)
    for (unit, _), line in lines.items():
        hours[unit] += line.hours
    return {unit: to_minutes(total) for unit, total in hours.items()}
