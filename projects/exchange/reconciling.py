"""Sets a file's own finish and work beside those of what would be stored, and says where they part."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from projects.exchange.source import OTHER_WORK, Stated, StatedTask
from projects.planning.unlevelled import Dates, unlevelled, work_hours
from projects.portfolio.document import Activity, Portfolio, Project
from projects.portfolio.lengths import hours_text, length_minutes
from projects.portfolio.wording import counted, day_text, quoted

_NAMED = 5
_HOURS_ALIKE = 0.1  # rounding to the minute, for a crew


class Difference(NamedTuple):
    activity: str
    what: str
    why: str


@dataclass
class Reconciliation:
    work_hours: float
    unlevelled_finish: date | None
    file_work_hours: float | None = None
    file_finish: date | None = None
    differences: list[Difference] = field(default_factory=list)  # the largest, of dates and then of work

    @property
    def days_later(self) -> int:
        return (self.unlevelled_finish - self.file_finish).days if self.unlevelled_finish and self.file_finish else 0

    @property
    def more_hours(self) -> float:
        more = 0 if self.file_work_hours is None else self.work_hours - self.file_work_hours
        return round(more, 2) if abs(more) > max(_HOURS_ALIKE, self.work_hours / 1000) else 0

    @property
    def days_apart(self) -> str:
        return f"{counted(abs(self.days_later), 'day')} {'later' if self.days_later > 0 else 'sooner'}"

    @property
    def hours_apart(self) -> str:
        return f"{hours_text(abs(self.more_hours))} {'more' if self.more_hours > 0 else 'less'}"

    def lines(self, name: str) -> list[str]:
        """Nothing where the file and the import agree."""
        lines = []
        if self.days_later and self.file_finish and self.unlevelled_finish:
            ours, theirs = day_text(self.unlevelled_finish), day_text(self.file_finish)
            lines.append(f"{quoted(name)} finishes on {ours} before levelling, but on {theirs} in the file.")
        if self.more_hours:
            ours, theirs = hours_text(self.work_hours), hours_text(self.file_work_hours or 0)
            lines.append(f"{quoted(name)} has {ours} of work, but {theirs} in the file.")
        return lines + [f"{quoted(one.activity)} {one.what}: {one.why}." for one in self.differences]


def reconcile(portfolio: Portfolio, projects: list[Project], stated: list[Stated]) -> list[Reconciliation]:
    said = stated or [Stated(None, [])] * len(projects)
    today = portfolio.start or date.today()
    starts = [own.start or one.release or today for one, own in zip(projects, said, strict=True)]
    duties = [duty for duty in portfolio.duties if duty.name != OTHER_WORK]  # which stands for a resource limit
    found = unlevelled(replace(portfolio, duties=duties), projects, starts)
    if found is None:
        works = [sum(work_hours(a.modes[0], portfolio.day_hours, {}) for a in one.activities) for one in projects]
        return [Reconciliation(round(work, 2), None) for work in works]
    return [_Comparison(projects, found, said, place, portfolio.day_hours).result() for place in range(len(projects))]


class _Comparison:
    def __init__(
        self, projects: list[Project], found: list[list[Dates]], stated: list[Stated], place: int, day_hours: float
    ) -> None:
        self._projects, self._found, self._stated, self._place = projects, found, stated, place
        self._activities, self._dates, self._tasks = projects[place].activities, found[place], stated[place].tasks
        for row, task in enumerate(self._tasks):
            if task.is_estimate and not (mode := self._activities[row].modes[0]).needs:
                self._dates[row] = self._dates[row]._replace(work=length_minutes(mode, day_hours) / 60)

    def result(self) -> Reconciliation:
        works = [task.work for task in self._tasks if task.work is not None]
        result = Reconciliation(
            round(sum(dates.work for dates in self._dates), 2),
            max((dates.last_day for dates in self._dates), default=None),
            round(sum(works), 2) if works else None,
            max((task.finish for task in self._tasks if task.finish), default=None),
        )
        result.differences = [*self._of_dates(result), *self._of_work(result)]
        return result

    def _of_dates(self, result: Reconciliation) -> list[Difference]:
        """Those at which a difference arises, not those that only follow them."""
        found = []
        for row, (activity, dates) in enumerate(zip(self._activities, self._dates, strict=True)):
            task, late = self._task(self._place, row), self._days_later(self._place, row)
            if not task.finish and result.days_later > 0 and dates.last_day == result.unlevelled_finish:
                why = "it stays from before this update" if task.is_kept else "the file gives it no finish"
                found.append((result.days_later, Difference(activity.name, f"ends on {day_text(dates.last_day)}", why)))
            elif (late > 0 if task.is_just_in_time else late) and (task.why_dates or not self._only_follows(row)):
                what = f"ends {counted(abs(late), 'day')} {'later' if late > 0 else 'sooner'} than in the file"
                found.append((abs(late), Difference(activity.name, what, self._why_dates(activity, dates, task))))
        if not found and result.days_later:
            return [self._of_last(result)]
        return [difference for _, difference in sorted(found, key=lambda one: -one[0])[:_NAMED]]

    def _of_last(self, result: Reconciliation) -> Difference:
        if result.days_later < 0:
            row = max(range(len(self._tasks)), key=lambda row: self._tasks[row].finish or date.min)
        else:
            row = max(range(len(self._dates)), key=lambda row: self._dates[row].last_day)
        why = "it follows work of another project, which moved"
        if not self._days_later(self._place, row):
            why = "the file shows that on the next working morning, with no work in between"
        return Difference(self._activities[row].name, f"ends on {day_text(self._dates[row].last_day)}", why)

    def _only_follows(self, row: int) -> bool:
        """It is shifted as a predecessor is, give or take a weekend."""
        late, before = self._days_later(self._place, row), self._dates[row].held_by
        inherited = self._days_later(*before) if before else 0
        return inherited * late > 0 and abs(late) <= abs(inherited) + 2

    def _why_dates(self, activity: Activity, dates: Dates, task: StatedTask) -> str:
        if task.why_dates:
            return task.why_dates
        moved = (dates.first_day - task.start).days if task.start else 0
        if moved > 0 and dates.held_by:
            before = self._projects[dates.held_by[0]].activities[dates.held_by[1]]
            return f"it waits for {quoted(before.name)}, by our calendars"
        if task.finish and dates.last_day > task.finish:
            whose = "its people have" if activity.modes[0].needs else "the organisation has"
            return f"{whose} fewer hours here on some of its days, or its length overruns its dates"
        if task.is_within_a_day:
            return "the file starts it later in the day, and “not before” holds no time of day"
        if moved < 0:
            return "nothing holds it back to the file's start, which is part of a day or a day off here"
        return "its length is shorter than its dates in the file, which may have breaks or more days off"

    def _of_work(self, result: Reconciliation) -> list[Difference]:
        found = []
        for row, (activity, dates) in enumerate(zip(self._activities, self._dates, strict=True)):
            task = self._task(self._place, row)
            more = dates.work - (task.work or 0)
            if result.file_work_hours is not None and abs(more) > max(_HOURS_ALIKE, dates.work / 100):
                what = f"has {hours_text(dates.work)} of work, not {hours_text(task.work or 0)}"
                found.append((abs(more), Difference(activity.name, what, _why_work(activity, task, more))))
        return [difference for _, difference in sorted(found, key=lambda one: -one[0])[:_NAMED]]

    def _task(self, place: int, row: int) -> StatedTask:
        tasks = self._stated[place].tasks
        return tasks[row] if row < len(tasks) else StatedTask()

    def _days_later(self, place: int, row: int) -> int:
        task, last_day = self._task(place, row), self._found[place][row].last_day
        if not task.finish or (task.eve and task.eve <= last_day <= task.finish):
            return 0
        return (last_day - task.finish).days


def _why_work(activity: Activity, task: StatedTask, more: float) -> str:
    if activity.modes[0].elapsed:
        return "elapsed work takes only the hours that its people are at work"
    if task.why_work:
        return task.why_work
    return "the file gives it no such work" if more > 0 else "its needs were cut to fit a pool, or its length was kept"
