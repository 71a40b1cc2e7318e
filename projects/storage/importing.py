"""An import from file to database, as the pages, the API and the command line all do it: preview, then apply."""

import hashlib
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import msgspec

from optimizer.errors import PlanningError
from optimizer.options import usable_modes
from optimizer.pins import check_pins
from projects.exchange.merging.pooling import Poolable
from projects.exchange.merging.pools import PoolChange
from projects.exchange.merging.portfolio import Merged, merge
from projects.exchange.merging.three_way import Conflict
from projects.exchange.merging.values import values_in
from projects.exchange.questions import Question
from projects.exchange.reading import read
from projects.exchange.reconciling import Reconciliation, reconcile
from projects.exchange.source import Column, Reading, Source
from projects.models import Organisation, Plan, User
from projects.planning.problem import critical_paths, prepare
from projects.portfolio.document import VERSION, Activity, Pool, Portfolio, Project
from projects.portfolio.money import has_money, money_in, put_money, without_money
from projects.portfolio.wording import counted, listed, quoted
from projects.storage.baselines import new_in_file
from projects.storage.history import locked
from projects.storage.remembering import former_emails, former_names, recall, recall_answers, remember_answers
from projects.storage.snapshot import snapshot
from projects.storage.storing import save_import
from projects.storage.worked_files import HoursImport


@dataclass
class ProjectChange:
    project: Project
    is_new: bool
    links: int
    critical_path: int
    added: int  # activities, like the next two
    changed: int
    deleted: int
    reconciliation: Reconciliation

    @property
    def name(self) -> str:
        return self.project.name

    @property
    def activities(self) -> int:
        return len(self.project.activities)


@dataclass
class Preview:
    source: Source
    reading: Reading
    merged: Merged
    revision: int
    projects: list[ProjectChange]
    warning: str  # why not all of the portfolio could be planned afterwards
    changes_nothing: bool
    fingerprint: str  # differs if what the import reads or does would, choices in conflicts apart
    stale_choices: list[str]  # keys of no conflict
    hours: HoursImport
    id: int | None = None  # once it has changed something: by which it is undone

    @property
    def conflicts(self) -> list[Conflict]:
        return self.merged.conflicts

    @property
    def questions(self) -> list[Question]:
        return self.merged.questions + self.reading.questions

    @property
    def pools(self) -> list[PoolChange]:
        return self.merged.pools

    @property
    def has_own_figures(self) -> bool:
        """Whether there is anything to compare. A plain table's work is only its lengths times its needs."""
        sums = [change.reconciliation for change in self.projects]
        is_table = self.reading.format == "table" and all(column.field != "work" for column in self.columns)
        return any(one.file_finish or one.more_hours or (one.file_work_hours and not is_table) for one in sums)

    @property
    def poolable(self) -> list[Poolable]:
        return self.merged.poolable

    @property
    def columns(self) -> list[Column]:
        return self.reading.columns

    @property
    def namesakes(self) -> list[str]:
        """The stored projects that updating would have changed, in place of adding the file's beside them."""
        options, given = self.source.options, self.reading.portfolio.projects
        names = {(options.name if options.name and len(given) == 1 else project.name).lower() for project in given}
        if options.update or self.reading.format == "instance":
            return []
        return [project.name for project in self.merged.before.projects if project.name.lower() in names]

    @property
    def notes(self) -> list[str]:
        return self.reading.notes + self.merged.notes + self.hours.notes

    def all_notes(self) -> list[str]:
        """With what the page shows in other ways."""
        lines = []
        for is_new, heading in ((True, "New pools"), (False, "Existing pools that the file's names match")):
            if pools := [f"{quoted(p.name)} ({counted(p.units, 'unit')})" for p in self.pools if p.is_new == is_new]:
                lines.append(f"{heading}: {listed(pools, 30)}.")
        for change in self.projects:
            if not change.is_new:
                counts = f"{change.added:,} added, {change.changed:,} changed, {change.deleted:,} deleted"
                lines.append(f"{quoted(change.name)} is updated. Activities: {counts}.")
        for change in self.projects:
            lines += change.reconciliation.lines(change.name)
        asked = {one.key.casefold() for one in self.questions}
        if unasked := [quoted(key) for key in self.source.options.answers if key.casefold() not in asked]:
            lines.append(f"The file raises no such question, so these answers were not used: {listed(unasked)}.")
        if open_ones := sum(conflict.choice is None for conflict in self.conflicts):
            lines.append(f"{counted(open_ones, 'conflict')} without a choice: Crewplan's side is kept.")
        ending = [self.warning, "The import changes nothing." if self.changes_nothing else ""]
        return [*lines, *self.notes, *filter(None, ending)]


class Outdated(Exception):
    """The import would no longer do what its preview showed."""


def preview(source: Source, user: User | None) -> Preview:
    """Changes nothing. No user is the command line, which may do all that an admin may."""
    organisation = Organisation.get()
    is_admin = user is None or user.is_admin
    source = replace(source, today=organisation.today(), known=snapshot(archived=True), is_admin=is_admin)
    source = replace(source, former_emails=former_emails(), answers=recall_answers())
    return _preview(source, read(source), organisation.revision, user)


def apply(shown: Preview, user: User | None, fingerprint: str | None = None) -> Preview:
    """All or nothing. The file was read outside the lock, so it is merged again if anyone has edited since."""
    with locked() as organisation:
        if organisation.revision != shown.revision:
            source = replace(shown.source, known=snapshot(archived=True))
            shown = _preview(source, shown.reading, organisation.revision, user)
        if fingerprint not in (None, shown.fingerprint):
            raise Outdated
        if shown.stale_choices and fingerprint is None:
            raise Outdated
        done = save_import(shown.merged, user, quoted(shown.source.filename), shown.reading.format, shown.hours)
        remember_answers(shown.questions, shown.source.options.answers)
    return replace(shown, id=done.pk if done else None)


def _preview(source: Source, reading: Reading, revision: int, user: User | None) -> Preview:
    options, known, given = source.options, source.known, reading
    # Merged with no money on either side, a file can neither change any nor have it quoted in a note.
    is_barred = bool(user and not user.may_see_money) and has_money(reading.portfolio)
    if is_barred:
        reading = replace(reading, portfolio=without_money(reading.portfolio))
    if hidden := {} if has_money(reading.portfolio) else money_in(known):
        known = without_money(known)
    merging = partial(
        merge,
        known,
        reading,
        title=source.title,
        is_admin=source.is_admin,
        recall=partial(recall, reading.format),
        former_names=former_names(reading.format) if options.update else {},
        begun=_begun(source.today),
        answers=source.answers,
    )
    merged = unchosen = merging(replace(options, choices={}, conflicts=None))
    if unchosen.conflicts and (options.choices or options.conflicts):
        merged = merging(options)
    stale = sorted(options.choices.keys() - {one.key for one in (*unchosen.conflicts, *merged.conflicts)})
    paths = critical_paths(_networks(merged))
    stored = {project.id: project for project in merged.before.projects}
    projects = [
        _change(project, stored.get(project.id), paths.get(project.name, 0), reconciliation)
        for project, reconciliation in zip(
            merged.projects, reconcile(merged.after, merged.projects, merged.stated), strict=True
        )
    ]
    hours = HoursImport(merged, reading.format, user, prefers_file=options.conflicts == "file")
    baselines = Counter(project.name for project, *_ in new_in_file(merged, with_money=False))
    merged.notes += [
        f"{quoted(name)} gets {counted(count, 'baseline')} from the file." for name, count in baselines.items()
    ]
    is_idle = merged.after == merged.before and not hours.changes_any and not baselines
    fingerprint = _fingerprint(unchosen, reading)
    merged.notes += ["The file's rates, fees and costs are left out, since you may not edit money."] * is_barred
    put_money(merged.before, hidden)
    put_money(merged.after, hidden)
    return Preview(source, given, merged, revision, projects, _warning(merged), is_idle, fingerprint, stale, hours)


def _begun(today: date) -> set[int]:
    """The activities that the published plan has under way or done."""
    plan = Plan.published()
    return {one.id for one in plan.outcome.activities if one.id and one.first_day < today} if plan else set()


def _fingerprint(merged: Merged, reading: Reading) -> str:
    """Of both sides of each change, so that it also tells when an edit would now be overwritten."""
    before, after = merged.before, merged.after
    updated = {project.id for project in merged.projects}
    # A new project may be named as it is imported, without another look.
    contents = [project if project.id else msgspec.structs.replace(project, name="") for project in merged.projects]
    sides = [
        {
            msgspec.json.encode(part)
            for part in (*_people(one), *one.duties, *one.calendars, one.calendar, values_in(one))
        }
        for one in (before, after)
    ]
    shown = [
        [project for project in before.projects if project.id in updated],
        contents,
        sorted(sides[0] ^ sides[1]),
        [merged.pools, merged.conflicts, reading.notes, merged.notes],
        [one.lines for one in merged.worked],
    ]
    return hashlib.sha256(msgspec.json.encode(shown)).hexdigest()


def _people(portfolio: Portfolio) -> list[object]:
    return [part for pool in portfolio.pools for part in ([pool.name, values_in(pool)], *pool.units)]


def _networks(merged: Merged) -> Portfolio:
    """The file's projects with only what a critical path depends on, so that no pin or archiving gets in the way."""
    projects = [
        Project(
            name=project.name,
            budgets=project.budgets,
            activities=[
                Activity(name=a.name, number=a.number, modes=a.modes, after=[x for x in a.after if x.project is None])
                for a in project.activities
            ],
        )
        for project in merged.projects
    ]
    pools = [Pool(name=pool.name) for pool in merged.after.pools]
    return Portfolio(
        crewplan=VERSION, start=merged.after.start, calendar=merged.after.calendar, pools=pools, projects=projects
    )


def _change(
    project: Project, stored: Project | None, critical_path: int, reconciliation: Reconciliation
) -> ProjectChange:
    old = {activity.id: activity for activity in stored.activities} if stored else {}
    kept = [activity for activity in project.activities if activity.id in old]
    return ProjectChange(
        project,
        is_new=stored is None,
        links=sum(len(activity.after) for activity in project.activities),
        critical_path=critical_path,
        added=len(project.activities) - len(kept),
        changed=sum(activity != old[activity.id] for activity in kept),
        deleted=len(old) - len(kept),
        reconciliation=reconciliation,
    )


def _warning(merged: Merged) -> str:
    if not any(project.activities and not project.archived for project in merged.after.projects):
        return ""
    published = Plan.published()
    try:
        problem = prepare(merged.after, published.outcome if published else None, steady=False).problem
        usable_modes(problem)
        check_pins(problem)
    except PlanningError as error:
        return f"After this import, plans will break a pin or leave work out until this is put right: {error}"
    return ""
