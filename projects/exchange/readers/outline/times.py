"""Follows the file's links on its own calendars, to find the starts that they do not explain."""

from datetime import date
from typing import NamedTuple

from projects.exchange.readers.outline.links import LeafLink, Links
from projects.exchange.readers.outline.paces import Paces
from projects.exchange.readers.outline.tasks import Task
from projects.exchange.readers.working_time import ELAPSED, WorkingTime, day_at, instant
from projects.planning.earliest import in_order, start_allowed, start_and_end
from projects.portfolio.lengths import DAY_MINUTES


class Lag(NamedTuple):
    minutes: int
    calendar: WorkingTime
    origin: int  # the instant from which it counts

    @property
    def end(self) -> int:
        return self.calendar.end_after(self.origin, self.minutes)


class Times:
    def __init__(self, paces: Paces, links: Links, today: date) -> None:
        self._paces, self._links, self._today = paces, links, today
        self._dates: dict[Task, tuple[int, int]] = {}
        self.loose: dict[Task, date] = {}  # starts that nothing else explains
        self.within_a_day: set[Task] = set()  # they start later in their day than anything explains
        self.floors: dict[Task, int] = {}  # when each could start, whatever its calendar
        self.early: set[Task] = set()  # the file starts them before their links allow
        leaves = (task for task in paces.outline_of if not task.children)
        for task in in_order({task: [one.before for one in links.get(task, ())] for task in leaves}):
            self._place(task)

    def dates(self, task: Task) -> tuple[int, int]:
        """Instants: the file's own, or else those that its links give."""
        return self._paces.stated(task) or self._dates[task]

    def ends_sooner(self, task: Task) -> bool:
        """By a day or more, by its links and the starts that are kept, than the file says."""
        return day_at(self._dates[task][1] - 1) < day_at(self.dates(task)[1] - 1)

    def lag(self, task: Task, leaf_link: LeafLink) -> Lag:
        (before, link), paces = leaf_link, self._paces
        origin = self._dates.get(before, (instant(self._today),) * 2)[link.type[0] == "F"]
        minutes, elapsed = paces.span_minutes(task, link.lag), link.lag.elapsed
        if link.percent:
            minutes = round(paces.minutes[link.before] * link.percent / 100)
            elapsed = elapsed or link.before.ways[0].span.elapsed
        calendars = {"successor": paces.own(task), "predecessor": paces.own(before), "project": paces.project(task)}
        return Lag(minutes, ELAPSED if elapsed else calendars.get(paces.outline_of[task].lag_calendar, ELAPSED), origin)

    def _place(self, task: Task) -> None:
        pace, outline = self._paces.pace[task], self._paces.outline_of[task]
        clock, length = self._paces.clock(task), self._paces.minutes[task]
        opening = outline.release or outline.start or self._today
        floors = [instant(each.not_before) for each in (task, *task.summaries()) if each.not_before]
        for one in self._links.get(task, ()):
            floors.append(start_allowed(clock, length, one.link.type, self.lag(task, one).end))
        start = max([instant(opening), *floors])
        ready = day_at(pace.start_after(start))
        ending = [task, *(each for each in task.summaries() if each.finish_not_before and each.leaves()[-1] is task)]
        if day := max(filter(None, (each.finish_not_before for each in ending)), default=None):
            self.loose[task] = day_at(start_allowed(clock, length, "FF", instant(day, DAY_MINUTES - (not length))))
            start = max(start, instant(self.loose[task]))
        inherited = max(filter(None, (each.start for each in task.summaries())), default=None)
        if not task.start and inherited and day_at(pace.start_after(instant(inherited))) > max(ready, day_at(start)):
            self.loose[task], start = inherited, instant(inherited)
        if task.start and not task.is_idle:
            given = instant(task.start, task.start_time)
            day = day_at(pace.start_after(given))
            if day < ready and floors and day < day_at(max(floors)):
                self.early.add(task)
            if day < ready or (day > ready and task.is_levelled):
                start = given
            elif day > ready:
                # Only the day can be kept, so what follows is judged from the start of that day.
                self.loose[task] = task.start
                start = instant(task.start)
            if pace.between(start, given) > 0:
                self.within_a_day.add(task)
        self.floors[task], self._dates[task] = start, start_and_end(clock, length, start)
