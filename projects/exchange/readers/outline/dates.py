"""Which of an outline's dates and reports of progress still hold today."""

import math
from datetime import date, timedelta
from fractions import Fraction

from projects.exchange.notes import Notes
from projects.exchange.readers.outline.links import Links, ends_of
from projects.exchange.readers.outline.paces import Paces
from projects.exchange.readers.outline.tasks import BEGUN, Outline, Task
from projects.exchange.readers.outline.times import Times
from projects.exchange.readers.working_time import WorkingTime, day_at, instant
from projects.portfolio.document import Activity, Mode, Progress, Project
from projects.portfolio.lengths import DAY_MINUTES, hours_text, is_milestone, length_minutes, to_hours
from projects.portfolio.wording import counted


def progress_of(task: Task, mode: Mode, home: WorkingTime, today: date, notes: Notes) -> Progress | None:
    done = task.share_done >= 1 or task.actual_finish is not None
    if not done and (is_milestone(mode) or not (task.share_done > 0 or task.actual_start)):
        if task.share_done:
            notes.about("A milestone is done or not, so partial progress was left out", task.name)
        return None
    first, last = task.actual_start or task.start, (task.actual_finish or task.finish) if done else None
    if first is None or first > today or (done and (last is None or last > today)):
        notes.about("Progress with no date, or one still to come, was dated yesterday", task.name)
    yesterday = today - timedelta(1)
    first = first if first and first <= today else yesterday
    if done:
        last = last if last and last <= today else yesterday
        return Progress(state="done", first_day=min(first, last), last_day=last)
    progress = Progress(state="started", first_day=first, as_of=today)
    left, is_exact = _part_left(task, home, today)
    if mode.days is not None and (not is_exact or (left * mode.days).denominator == 1):
        progress.remaining_days = math.ceil(left * mode.days)
        notes.about("Started work has this left from today", task.name, counted(progress.remaining_days, "day"))
    else:
        minutes = length_minutes(mode, home.day_minutes / 60)
        progress.remaining_hours = to_hours(max(round(left * minutes), 1))
        notes.about("Started work has this left from today", task.name, hours_text(progress.remaining_hours))
    return progress


def _part_left(task: Task, home: WorkingTime, today: date) -> tuple[Fraction, bool]:
    """And whether the file says it as a length."""
    way, remaining = task.ways[0], task.remaining
    if remaining and remaining.hours and way.span.hours:
        return remaining.hours / way.span.hours, True
    if remaining and remaining.days > 0 and way.span.days:
        return remaining.days / way.span.days, True
    if remaining and remaining.hours and way.work:
        return remaining.hours / way.work, True
    if task.share_done == BEGUN and way.span.days and task.start and task.finish and task.start < today <= task.finish:
        end = instant(task.finish, DAY_MINUTES)
        if left := home.between(instant(today), end):  # it is taken to be on time
            return Fraction(left, home.between(instant(task.start), end)), False
    return 1 - task.share_done, False


def date_project(project: Project, outline: Outline, today: date, notes: Notes) -> bool:
    """Returns whether its start is stale."""
    begun = [a.progress.first_day for a in project.activities if a.progress and a.progress.first_day]
    # Delay counts from the release date, so an old plan that never began would be years late from the outset.
    stale = outline.release is None and outline.start is not None and outline.start < today and not begun
    if stale:
        finding = "A start that has passed with no work begun is not used as the earliest start"
        notes.about(finding, project.name, outline.start)
    elif begun or not outline.finish:  # a start that was counted back from the finish is no limit
        project.release = outline.release or min(filter(None, [outline.start, *begun]), default=None)
    return stale


class Dues:
    def __init__(self, paces: Paces, times: Times, links: Links, notes: Notes) -> None:
        self._paces, self._times, self._notes = paces, times, notes
        self._followed = {one.before for own in links.values() for one in own if one.link.type[0] == "F"}

    def set(self, project: Project, outline: Outline, activities: dict[Task, Activity], passed: date) -> None:
        """A deadline speaks for the project only on the work that ends it. Those before `passed` are left out."""
        if project.due and project.due < passed:
            self._notes.about("A due date that has passed was left out", project.name, project.due)
            project.due = None
        deadlines = {task: day for task in outline.tasks if (day := self._deadline(task))}
        last = self._closing(list(activities), deadlines) if deadlines and not outline.is_open_ended else None
        for task, day in deadlines.items():
            if day < passed:
                self._notes.about("Deadlines that passed with no work begun were left out", task.name, day)
            elif task is last and project.due in (None, day):
                project.due = day
                self._notes.about("The deadline of the last work became the project's due date", task.name, day)
            else:
                if task.children:
                    self._notes.about("A summary's deadline is the due date of the tasks that end it", task.name, day)
                for leaf in (leaf for leaf in ends_of(task)[1] if not leaf.spans):
                    activities[leaf].due = min(day, activities[leaf].due or day)

    def _closing(self, leaves: list[Task], deadlines: dict[Task, date]) -> Task | None:
        """The task that holds all the work that nothing follows, if it has a deadline."""
        open_ends = {leaf for leaf in leaves if leaf not in self._followed and not leaf.is_idle and not leaf.spans}
        last = max(open_ends, key=lambda leaf: self._times.dates(leaf)[1], default=None)
        if last is None:
            return None
        end = self._times.dates(last)[1]
        ending = {leaf for leaf in open_ends if self._times.dates(leaf)[1] == end}
        above = (task for task in (*last.summaries(), last) if task in deadlines)
        return next((task for task in above if ending.issubset(task.leaves())), None)

    def _deadline(self, task: Task) -> date | None:
        if not task.start_by:
            return task.deadline
        length = self._paces.minutes[task]
        end = self._paces.clock(task).end_after(instant(task.start_by), length)
        return min(day_at(end - bool(length)), task.deadline or date.max)
