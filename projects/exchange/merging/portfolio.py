"""Works out the portfolio as it would be after an import, without touching the database."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, replace

import msgspec

from projects.exchange.merging.calendar import merge_defaults, update_calendar
from projects.exchange.merging.links import LinkMerger
from projects.exchange.merging.memory import Entry, Memory, ProjectMemory, SharedMemory
from projects.exchange.merging.named_calendars import keep_needed_calendars, merge_named_calendars
from projects.exchange.merging.near_names import match_names
from projects.exchange.merging.network import Network
from projects.exchange.merging.pooling import Poolable, choose_pools, pool_people
from projects.exchange.merging.pools import PoolChange, PoolMerger
from projects.exchange.merging.saying import Saying
from projects.exchange.merging.sharing import Sharing
from projects.exchange.merging.three_way import Conflict, Place, ThreeWay
from projects.exchange.merging.updating import Updater
from projects.exchange.merging.worked import FileHours, take_hours
from projects.exchange.needs import rename_needs
from projects.exchange.notes import Notes
from projects.exchange.questions import Question, Questions
from projects.exchange.source import Options, Reading, Stated, tidy, unused
from projects.portfolio.document import MAX_NAME, Portfolio, Project, forget_ids
from projects.portfolio.validation import validate
from projects.portfolio.wording import quoted


@dataclass
class Merged:
    before: Portfolio
    after: Portfolio
    projects: list[Project]  # the file's, as they stand in `after`
    pools: list[PoolChange]
    notes: list[str]
    poolable: list[Poolable]
    conflicts: list[Conflict]
    questions: list[Question]
    stated: list[Stated]  # as in the reading, but for `projects` and their activities
    updated: list[int] | None  # what `Recall` was asked
    shared: SharedMemory  # to remember, like the next, which has one for each of `projects`
    memories: list[ProjectMemory]
    fill_ids: Callable[[], None]  # of the memories, once `after` is saved
    worked: list[FileHours]  # `before` and `after` have none


# What is remembered of a file that updates the stored projects with these ids. With None, of one that has no projects.
Recall = Callable[[list[int] | None], Memory]


def merge(
    before: Portfolio,
    reading: Reading,
    options: Options,
    *,
    title: str,
    is_admin: bool = True,
    recall: Recall = lambda ids: Memory(),
    former_names: Mapping[str, int] | None = None,
    begun: Container[int] = (),
    answers: dict[str, str] | None = None,
) -> Merged:
    """`former_names` has the ids of stored projects by the names that files gave them, in lower case.

    `begun` has the ids of activities that the published plan assumes to have begun.
    `answers` are those remembered.
    """
    notes, name, update = Notes(), options.name, options.update
    reading = replace(reading, sized_pools=set(reading.sized_pools))
    before, after, new = _copy(before), _copy(before), _copy(reading.portfolio)
    Network(before).write(before)
    network, merger = Network(after, new), ThreeWay(options, notes)
    network.name_spanned()
    questions = Questions(options.answers, answers or {}, notes)
    _normalise(new)
    saying = Saying(new, reading, options, merger)
    keys = {id(project): project.name.lower() for project in new.projects}
    if tidy(name) and len(new.projects) == 1:
        _rename_projects(new, [tidy(name)])
    elif tidy(name):
        notes.add(f"The name {quoted(name)} was not used, since the file does not hold exactly one project.")
    if reading.format == "instance" and not update:
        _set_instance_apart(new, after, title, notes)
    given_names = {id(project): project.name for project in new.projects}
    targets = _targets(new, after, update, {} if tidy(name) else former_names or {}, notes)
    updated = [target.id or 0 for target in targets if target] if new.projects else None
    memory = recall(updated)
    _compare_with_memory(memory.shared, after, reading, merger)
    live = {project.id for project in after.projects if not project.archived}
    is_whole = live & {entry.id for entry in memory.shared.projects.values()} <= set(updated or ())
    is_complete = reading.format != "table" and bool(updated) and is_whole
    sharing = Sharing(memory.shared, merger, reading.format, is_admin, is_complete)
    calendars = dict(memory.shared.calendars)
    after.calendar = update_calendar(before, new.calendar, sharing)
    merge_defaults(after, new, sharing)
    merge_named_calendars(after, new, sharing)
    if reading.format not in ("document", "instance"):
        names = match_names(new, reading.sized_pools, before.pools, memory.shared, questions)
        reading.groups = {names.get(name, name): group for name, group in reading.groups.items()}
        options = replace(options, pools={names.get(name, name): pool for name, pool in options.pools.items()})
    poolable = choose_pools(before, new, reading, options, [target for target in targets if target])
    resources = {id(unit) for pool in new.pools if pool.name in reading.sized_pools for unit in pool.units}
    if any(resource.pool for resource in poolable):
        pool_people(new, reading.sized_pools, before, poolable, is_admin, notes)
    pool_merger = PoolMerger(after, new, reading, sharing, resources)
    pool_merger.merge()
    hours, worked = take_hours(new), []
    network.remember(entry for project in memory.projects.values() for entry in project.activities)
    updater, projects, memories, starts = Updater(after, network, saying, merger, begun), [], [], []
    for place, (project, stored) in enumerate(zip(new.projects, targets, strict=True)):
        key, wanted, first_row = keys[id(project)], given_names[id(project)], len(updater.rows)
        if stored:
            memories.append(updater.update(stored, project, memory.projects.get(stored.id or 0)))
        elif _stays_deleted(project, memory.shared.projects.get(key), after, merger):
            continue
        else:
            if update and project.name == wanted:
                notes.about("There is no project of this name to update, so it is added", project.name)
            project.release = project.release or new.start or before.start
            memories.append(updater.add(project))
            after.projects.append(project)
        projects.append(stored or project)
        if id(project) in hours:
            worked.append(FileHours(projects[-1], key, None, hours[id(project)]))
        own_rows = (row for row in updater.rows[first_row:] if row.standing and id(row.given) in hours)
        worked += [FileHours(projects[-1], key, row.standing, hours[id(row.given)]) for row in own_rows]
        starts += [one.start for one in reading.stated[place : place + 1]]
        memory.shared.projects[key] = merger.bind(Entry(), projects[-1])
    LinkMerger(after, updater.rows, network, saying, merger).merge()
    network.carry_spanned(network, {id(row.given): row.standing for row in updater.rows if row.standing})
    present = {None, *(project.name for project in after.projects)}
    after.duties = [duty for duty in after.duties if duty.project in present]
    own = {id(row.standing) for row in updater.rows}
    for activity in network.write(after):
        if id(activity) not in own:
            notes.about("Links from deleted activities are deleted too, into", activity.name)
    pools = pool_merger.finish(updater.needing, questions)
    keep_needed_calendars(after, calendars, sharing)
    validate(after)
    stated = [Stated(start, updater.stated(project)) for start, project in zip(starts, projects, strict=False)]
    conflicts = list(merger.conflicts.values())
    return Merged(
        before,
        after,
        projects,
        pools,
        notes.lines(),
        poolable,
        conflicts,
        list(questions.asked.values()),
        stated,
        updated,
        memory.shared,
        memories,
        merger.fill_ids,
        worked,
    )


def _compare_with_memory(memory: SharedMemory, stored: Portfolio, reading: Reading, merger: ThreeWay) -> None:
    units = [unit for pool in stored.pools for unit in pool.units]
    for entries, parts in ((memory.calendars, stored.calendars), (memory.pools, stored.pools), (memory.units, units)):
        names = {part.id: part.name for part in parts}
        merger.names |= {e.name: names[e.id] for e in entries.values() if names.get(e.id, e.name) != e.name}
    merger.is_partial = reading.is_partial
    if reading.format == "document":
        start, merger.is_document = reading.portfolio.start, True
        merger.is_older = bool(start and memory.start and start < memory.start)
        memory.start = max(filter(None, [start, memory.start]), default=None)
        if merger.is_older:
            merger.notes.add("This document is older than the one imported last, so it replaces nothing unasked.")


def _stays_deleted(project: Project, entry: Entry | None, after: Portfolio, merger: ThreeWay) -> bool:
    if entry is None or any(stored.id == entry.id for stored in after.projects):
        return False
    return not merger.returns(Place(project.name), "project", has_changed=False)


def _copy(portfolio: Portfolio) -> Portfolio:
    return msgspec.json.decode(msgspec.json.encode(portfolio), type=Portfolio)


def _normalise(new: Portfolio) -> None:
    """As the database would give it back."""
    forget_ids(new)
    for calendar in new.calendars:
        calendar.holidays, calendar.extra_days = sorted(set(calendar.holidays)), sorted(set(calendar.extra_days))
    for project in new.projects:
        for number, activity in zip(project.numbers(), project.activities, strict=True):
            activity.number = number
            for mode in activity.modes:
                if activity.spans:
                    mode.days = 0
                if 0 in mode.needs.values():
                    mode.shares = {name: share for name, share in mode.shares.items() if mode.needs.get(name) != 0}
                    mode.needs = {name: count for name, count in mode.needs.items() if count}


def _rename_projects(new: Portfolio, names: list[str]) -> None:
    renamed = {project.name: name for project, name in zip(new.projects, names, strict=True)}
    for pool in new.pools:
        pool.project = pool.project and renamed[pool.project]
    for duty in new.duties:
        duty.project = duty.project and renamed[duty.project]
    for project in new.projects:
        project.name = renamed[project.name]


def _targets(
    new: Portfolio, after: Portfolio, update: bool, former_names: Mapping[str, int], notes: Notes
) -> list[Project | None]:
    """The stored project that each of the file's updates, if any. Gives each its final name."""
    exact = {project.name: project for project in after.projects}
    loose = {project.name.lower(): project for project in after.projects}
    ids = {project.id: project for project in after.projects}
    taken = {*loose, *(project.name.lower() for project in new.projects)}
    own = {project.name for project in new.projects}
    targets: list[Project | None] = []
    names: list[str] = []
    for project in new.projects:
        stored = exact.get(project.name) or loose.get(project.name.lower())
        if update and not stored and project.name.lower() in former_names:
            renamed = ids.get(former_names[project.name.lower()])
            stored = renamed if renamed and renamed.name not in {*own, *names} else None
        if stored and update and (stored.name == project.name or stored.name not in {*own, *names}):
            names.append(stored.name)
            targets.append(stored)
            if stored.archived:
                notes.about("These projects are archived, and so are not planned", stored.name)
            continue
        names.append(unused(project.name, taken) if stored else project.name)
        targets.append(None)
        taken.add(names[-1].lower())
        if stored:
            finding = "A project of this name exists, so this is added beside it; choose to update it instead"
            notes.about(finding, project.name, f"as {quoted(names[-1])}")
    _rename_projects(new, names)
    return targets


def _set_instance_apart(new: Portfolio, after: Portfolio, title: str, notes: Notes) -> None:
    """Every instance has a P1 and an R1, which have nothing to do with another's."""
    taken = _names(after)
    if taken.isdisjoint(_names(new)):
        return
    used = {name.rpartition(" ")[0] for name in taken}
    prefix = unused(title[: MAX_NAME - 50], used)
    notes.add(f"Names start with {quoted(prefix)}, to keep them apart from those that exist.")
    if len(new.projects) > 1 or new.projects[0].name == "P1":
        _rename_projects(new, [f"{prefix} {project.name}" for project in new.projects])
    rename_needs(new.projects, {pool.name: f"{prefix} {pool.name}" for pool in new.pools})
    for pool in new.pools:
        pool.name = f"{prefix} {pool.name}"
        for unit in pool.units:
            unit.name = f"{prefix} {unit.name}"


def _names(portfolio: Portfolio) -> set[str]:
    units = [unit.name for pool in portfolio.pools for unit in pool.units]
    names = [*(project.name for project in portfolio.projects), *(pool.name for pool in portfolio.pools), *units]
    return {name.lower() for name in names}
