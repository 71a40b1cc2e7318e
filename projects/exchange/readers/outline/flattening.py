"""Maps outlines onto the portfolio document: the one place where other tools' plans are flattened."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from msgspec.structs import replace

from projects.exchange import limits
from projects.exchange.cells import Span
from projects.exchange.merging.calendar import merge_calendar
from projects.exchange.notes import Notes
from projects.exchange.readers.outline.aims import aim_just_in_time
from projects.exchange.readers.outline.calendars import OwnTime, UnitCalendars, working_time_of
from projects.exchange.readers.outline.dates import Dues, date_project, progress_of
from projects.exchange.readers.outline.lengths import Length, Lengths
from projects.exchange.readers.outline.links import binds_one_task, leaf_links
from projects.exchange.readers.outline.modes import Modes, cents
from projects.exchange.readers.outline.paces import Paces
from projects.exchange.readers.outline.pools import Demand, Pools, pool_names
from projects.exchange.readers.outline.relays import form_teams
from projects.exchange.readers.outline.spans import unlink_spans
from projects.exchange.readers.outline.stated import stated_of
from projects.exchange.readers.outline.tasks import Outline, Resource, Task
from projects.exchange.readers.outline.times import Times
from projects.exchange.readers.outline.turns import turn_links
from projects.exchange.readers.outline.work import fill_works, find_money, note_overbooking
from projects.exchange.readers.outline.worked import add_hours_worked
from projects.exchange.readers.working_time import WorkingTime, day_at
from projects.exchange.source import Format, Reading, Source, tidy, unused
from projects.portfolio.calendars import holidays_between
from projects.portfolio.document import MAX_NAME, VERSION, Activity, Calendar, Pin, Portfolio, Precedence, Project
from projects.portfolio.errors import Refused
from projects.portfolio.lengths import hours_text, is_short, to_hours
from projects.portfolio.wording import quoted

_LOOK_AHEAD = timedelta(2 * 365)


def flatten(
    source: Source,
    format: Format,
    outlines: list[Outline],
    resources: Iterable[Resource],
    calendar: Calendar | None,
    notes: Notes,
) -> Reading:
    tasks = [task for outline in outlines for task in outline.tasks]
    limits.check_listed(sum(not task.children for task in tasks), limits.MAX_ACTIVITIES, "activities")
    for task in tasks:
        task.summaries()  # refuses an outline that is too deep, before anything recurses into it
        if task.children:
            notes.about("Summary tasks became groups of activities", task.name)
            if task.notes:
                notes.about("Notes on summary tasks were left out", task.name)
            if task.worked:
                notes.about("Hours worked on a summary or a parent itself were left out", task.name)
    unlink_spans(tasks, notes)
    for outline in outlines:
        starts = (task.start for task in outline.tasks if not task.is_idle and not task.children)
        outline.start = min(filter(None, [outline.start, *starts]), default=None)
    resources = list(resources) if format == "table" else find_money(resources, tasks, notes)
    home = _home(source, format, outlines, calendar)
    resources += form_teams(outlines, home, notes)
    names = pool_names(resources, tasks, notes)
    flattener = _Flattener(source, outlines, names, home, notes)
    portfolio = Portfolio(crewplan=VERSION, start=source.today, calendar=calendar, projects=flattener.projects())
    flattener.add_pools(portfolio)
    return Reading(
        portfolio,
        notes.lines(),
        format,
        sized_pools={name for resource, name in names.items() if not resource.members},
        stated=[stated_of(outline, flattener.paces, flattener.times, source.options) for outline in outlines],
        groups={name: tidy(resource.group) for resource, name in names.items() if tidy(resource.group)},
        loose_dates=len(flattener.times.loose) + flattener.turns,
    )


def _home(source: Source, format: Format, outlines: list[Outline], given: Calendar | None) -> WorkingTime:
    """The organisation's calendar after the import. Beside a file's own, only the file's holidays count, since
    the organisation's others should move work and not shorten it."""
    taken = merge_calendar(source.known, given, format, source.is_admin, Notes())
    if any(outline.calendar for outline in outlines):
        return working_time_of(taken, given.holidays if given else [])
    days = [source.today, *(task.start for outline in outlines for task in outline.tasks if task.start)]
    return working_time_of(taken, list(holidays_between(taken, min(days), max(days) + _LOOK_AHEAD)))


class _Flattener:
    def __init__(
        self, source: Source, outlines: list[Outline], names: dict[Resource, str], home: WorkingTime, notes: Notes
    ) -> None:
        self._source, self._outlines, self._names, self._home, self._notes = source, outlines, names, home, notes
        self.paces = Paces(outlines, next((one.calendar for one in outlines if one.calendar), home), notes)
        fill_works(self.paces, notes)
        note_overbooking(self.paces, notes)
        tasks, dates = list(self.paces.outline_of), None
        if any(binds_one_task(task, link) for task in tasks for link in task.links):
            dates = Times(self.paces, leaf_links(tasks, None, Notes()), source.today).dates
        self._links = leaf_links(tasks, dates, notes)
        self.times = Times(self.paces, self._links, source.today)
        self.turns = 0
        if self.times.within_a_day and not source.options.free_dates:
            self._keep_turns()
        for outline in outlines:
            aim_just_in_time(outline, self.paces, self.times, self._links, source.today, notes)
        for task in (task for task in tasks if task.spans):
            self.times.loose.pop(task, None)
        self._lengths = Lengths(self.paces, self.times, home, notes)
        self._modes = Modes(self.paces, self._lengths, names, notes)
        self._placed: dict[Task, tuple[Project, Activity]] = {}

    def _keep_turns(self) -> None:
        turns = turn_links(self.paces, self.times, self._links)
        for task, link in turns.items():
            self._links.setdefault(task, []).append(link)
            finding = "Starts within a day, when the same people finish other work, were kept as links"
            self._notes.about(finding, f"{link.before.name} → {task.name}")
        if turns:
            self.times = Times(self.paces, self._links, self._source.today)
        self.turns = len(turns)

    def projects(self) -> list[Project]:
        projects: list[Project] = []
        taken: set[str] = set()
        today = self._source.today
        dues = Dues(self.paces, self.times, self._links, self._notes)
        for outline in self._outlines:
            name = unused(tidy(outline.name) or self._source.title, taken)
            taken.add(name.lower())
            project = replace(outline.project, name=name, activities=[])
            own = [task for task in outline.tasks if not task.children]
            wrapped = sum(task.parent is None for task in outline.tasks) == 1
            numbered = len({task.number for task in own} - {None}) == len(own)
            for position, task in enumerate(own, 1):
                activity = self._activity(task, wrapped)
                activity.number = task.number if numbered and task.number is not None else position
                project.activities.append(activity)
                self._placed[task] = project, activity
            for task, activity in zip(own, project.activities, strict=True):
                if isinstance(task.spans, list):
                    activity.spans = [self._placed[other][1].number or 0 for other in task.spans] or False
            project.budgets = _budgets(project, self._notes)
            is_stale = date_project(project, outline, today, self._notes)
            dues.set(project, outline, dict(zip(own, project.activities, strict=True)), today if is_stale else date.min)
            projects.append(project)
        for task in self._links:
            self._link(task)
        return projects

    def add_pools(self, portfolio: Portfolio) -> None:
        last_uses: dict[Resource, date] = {}
        for task in self._placed:
            for resource in task.ways[0].shares:
                last_uses[resource] = max(day_at(self.times.dates(task)[1] - 1), last_uses.get(resource, date.min))
        pools = Pools(self._source.today, self._notes)
        calendars = UnitCalendars(self.paces.usual, self._home, self._notes)
        for resource, name in self._names.items():
            if resource.members:  # which come before it
                pools.add_team(name, [self._names[member] for member in resource.members])
                continue
            time = resource.calendar or self.paces.usual
            own = OwnTime() if time is self._home else calendars.express(time)
            own = own._replace(absences=(*own.absences, *resource.unit.absences))
            units, load = self._modes.demands.get(resource, 0), self._modes.loads.get(resource, Fraction())
            pools.add(resource, name, own, time.day_minutes, Demand(units, load, last_uses.get(resource)))
        portfolio.pools, portfolio.duties, portfolio.calendars = pools.pools, pools.duties, calendars.named
        members = {resource: pool.units for resource, pool in zip(self._names, pools.pools, strict=True)}
        placed = {task: activity for task, (_, activity) in self._placed.items()}
        add_hours_worked(placed, members, self.paces.usual, self._source.today, self._notes)

    def _activity(self, task: Task, wrapped: bool) -> Activity:
        name, notes = tidy(task.name) or "Unnamed activity", self._notes
        remarks = [task.notes.strip()]
        if not tidy(task.name):
            notes.about("Tasks without a name were given one", name, task.number or task.key)
        elif name != " ".join(task.name.split()):
            notes.about(f"Names over {MAX_NAME} characters were shortened, and are whole in the notes", name)
            remarks.insert(0, task.name)
        summaries = task.summaries()
        # A summary of the whole project adds nothing to the names of those inside it.
        telling = summaries[1:] if wrapped and len(summaries) > 1 else summaries
        modes = self._modes.of(task, name)
        floors = [*(each.not_before for each in [task, *summaries]), self._kept_start(task, name)]
        if day := self._lengths.held_until(task):
            notes.about("A wait for a task's own calendar became “not before”", name, day)
            floors = [*floors, day]
        # A file with its own dates keeps them, though short work runs overnight in it.
        keeps_dates = self.paces.outline_of[task].start and not task.spans and is_short(modes[0], self._source.known)
        progress = None if task.spans else progress_of(task, modes[0], self._home, self._source.today, notes)
        not_before, pin = None if task.spans else max(filter(None, floors), default=None), None
        if task.is_pinned and not_before and not progress and not task.is_idle:
            if not_before < self._source.today:
                notes.about("Fixed starts that have passed are not pinned", name, not_before)
            else:
                notes.about("Tasks with a fixed date, or that are not to be levelled, are pinned", name, not_before)
                not_before, pin = None, Pin(first_day=not_before)
        return Activity(
            name=name,
            modes=modes,
            group=tidy(task.group or " / ".join(tidy(summary.name) for summary in telling)),
            notes="\n\n".join(filter(None, remarks)),
            not_before=not_before,
            pin=pin,
            progress=progress,
            spans=bool(task.spans),
            in_one_go=False if task.in_one_go is None and keeps_dates else task.in_one_go,
            source_id=tidy(task.key),
            priority=task.priority,
            may_split=task.may_split,
            one_crew=task.one_crew,
        )

    def _kept_start(self, task: Task, name: str) -> date | None:
        day = self.times.loose.get(task)
        if day and self._source.options.free_dates:
            self._notes.about("Starts that no link explains were freed for the optimiser", name, day)
            return None
        if day:
            self._notes.about("Starts that no link explains were kept as “not before”", name, day)
        return day

    def _link(self, task: Task) -> None:
        project, activity = self._placed[task]
        kept: dict[tuple[Task, str], tuple[int, Precedence]] = {}
        for leaf_link in self._links[task]:
            (before, link), lag = leaf_link, self.times.lag(task, leaf_link)
            if task.spans or before.spans:  # a summary's link, which binds its other tasks
                continue
            owner, other = self._placed[before]
            precedence = Precedence(activity=other.number or 0, type=link.type, crew=link.crew)
            precedence.project = None if owner is project else owner.name
            self._set_lag(precedence, self._lengths.of_lag(lag, activity.name))
            if link.max_lag:
                self._set_max_lag(precedence, task, link.max_lag)
            if link.percent:
                detail = f"{float(link.percent):g}% to {hours_text(lag.minutes / 60)}"
                self._notes.about("Lags in per cent became fixed", activity.name, detail)
            earlier = kept.get((before, link.type))
            if earlier and earlier[1] != precedence:
                self._notes.about("Of a repeated link, the one with the longer lag was kept", activity.name)
            if not earlier or earlier[0] < lag.end:
                kept[before, link.type] = lag.end, precedence
        activity.after = [precedence for _, precedence in kept.values()]

    def _set_lag(self, precedence: Precedence, length: Length) -> None:
        days = self._lengths.in_days(length)
        precedence.lag, precedence.elapsed = days or 0, length.elapsed
        precedence.lag_hours = to_hours(length.minutes) if days is None else None

    def _set_max_lag(self, precedence: Precedence, task: Task, most: Span) -> None:
        if most.elapsed != precedence.elapsed and (precedence.lag or precedence.lag_hours):
            raise Refused([f"{quoted(task.name)}: a lag and its maximum must both be elapsed time, or neither."])
        length = Length(self.paces.span_minutes(task, most), most.elapsed)
        precedence.max_lag, precedence.elapsed = self._lengths.in_days(length), most.elapsed
        precedence.max_lag_hours = to_hours(length.minutes) if precedence.max_lag is None else None


def _budgets(project: Project, notes: Notes) -> dict[str, Decimal]:
    spent: dict[str, Decimal] = {}
    for activity in project.activities:
        for name in dict.fromkeys(name for mode in activity.modes for name in mode.spends):
            spent[name] = spent.get(name, Decimal()) + max(mode.spends.get(name, Decimal()) for mode in activity.modes)
    for name, amount in spent.items():
        if name not in project.budgets:
            notes.about("Budgets were set to what the file spends", name, f"{amount:,}")
    return spent | {name: cents(amount, name, notes) for name, amount in project.budgets.items()}
