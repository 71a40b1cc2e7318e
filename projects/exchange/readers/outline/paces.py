"""How long each task is in the file's own terms, and which working times it follows there."""

from collections import Counter, defaultdict
from datetime import date
from fractions import Fraction

from projects.exchange import limits
from projects.exchange.cells import Span
from projects.exchange.notes import Notes
from projects.exchange.readers.outline.tasks import Outline, Resource, Task, Way, span_of
from projects.exchange.readers.working_time import ELAPSED, Shifts, WorkingTime, instant, minutes_of, slowest
from projects.portfolio.lengths import DAY_MINUTES, hours_text

# A length contradicts its task's dates plainly if they differ by a whole day, and by more than this part.
_PLAINLY = 0.05
_DAYS_OPENED = 31  # longer work is no exception to anyone's calendar


class Paces:
    def __init__(self, outlines: list[Outline], usual: WorkingTime, notes: Notes) -> None:
        """`usual` serves where the file has no calendar. Make it before summaries hand their resources down."""
        self.usual = usual
        self._notes = notes
        self._joined: dict[tuple[WorkingTime, ...], WorkingTime] = {}
        self._days_joined = 0
        self.outline_of = {task: outline for outline in outlines for task in outline.tasks}
        leaves = [task for task in self.outline_of if not task.children]
        self._adopt_calendars(leaves)
        self._open_days_off(leaves)
        self.pace = {task: self._pace(task) for task in self.outline_of}
        self.minutes = {task: self.length_of(task, task.ways[0]) for task in self.outline_of}
        for task in leaves:
            if self.outline_of[task].calendar and not task.is_idle and not task.ways[0].fewest:
                self._check(task)

    def project(self, task: Task) -> WorkingTime:
        return self.outline_of[task].calendar or self.usual

    def own(self, task: Task) -> WorkingTime:
        return task.calendar or self.project(task)

    def clock(self, task: Task) -> WorkingTime:
        return ELAPSED if task.ways[0].span.elapsed else self.pace[task]

    def people(self, task: Task) -> list[WorkingTime]:
        return list(dict.fromkeys(resource.calendar or self.usual for resource in task.ways[0].shares))

    def join(self, calendars: list[WorkingTime]) -> WorkingTime:
        key = tuple(calendars)
        if key not in self._joined:
            self._count(*(calendars if calendars[1:] else ()))
            self._joined[key] = slowest(calendars)
        return self._joined[key]

    def span_minutes(self, task: Task, span: Span) -> int:
        if span.hours is not None:
            return round(span.hours * 60)
        return round(span.days * (DAY_MINUTES if span.elapsed else self.project(task).day_minutes))

    def length_of(self, task: Task, way: Way) -> int:
        if way.span.days or not way.work:
            return self.span_minutes(task, way.span) or int(way.span.days > 0)
        return max(round(way.work * 60 / (sum(way.shares.values()) or 1)), 1)

    def stated(self, task: Task) -> tuple[int, int] | None:
        """Its start and end in the file, if it has both and they are in order."""
        if not task.start or not task.finish:
            return None
        start, end = instant(task.start, task.start_time), instant(task.finish, task.finish_time)
        return (start, end) if start < end else None

    def _pace(self, task: Task) -> WorkingTime:
        people = [] if task.ignores_resource_calendars else self.people(task)
        return self.join([*people, *filter(None, [task.calendar])]) if people else self.own(task)

    def _adopt_calendars(self, leaves: list[Task]) -> None:
        """Here work follows its people. So a resource whose work all sets its calendar aside takes that of the work."""
        followed: dict[Resource, Counter[WorkingTime | None]] = defaultdict(Counter)
        for task in leaves:
            for resource in task.ways[0].shares:
                is_narrower = task.calendar and (resource.calendar or self.usual).day_minutes == DAY_MINUTES
                followed[resource][self.own(task) if task.ignores_resource_calendars or is_narrower else None] += 1
        for resource, calendars in followed.items():
            usual, own = calendars.most_common(1)[0][0], resource.calendar or self.usual
            if usual is None or None in calendars or usual.is_like(own):
                continue
            if own.base is None or own.week_minutes != usual.week_minutes:  # else it differs by someone's leave
                resource.calendar = usual
                self._notes.about("Resources follow the calendar of their activities", resource.name, usual.name)

    def _open_days_off(self, leaves: list[Task]) -> None:
        """The file may set work on its people's days off, by a calendar of the task's own or by hand."""
        opened: dict[Resource, dict[date, Shifts]] = defaultdict(dict)
        for task in leaves:
            way, dates, clock = task.ways[0], self.stated(task), self.own(task)
            if not dates or not way.span.days or way.span.elapsed or dates[1] - dates[0] > _DAYS_OPENED * DAY_MINUTES:
                continue
            days = [date.fromordinal(day) for day in range(dates[0] // DAY_MINUTES, -(-dates[1] // DAY_MINUTES))]
            for resource in way.shares:
                own = resource.calendar or self.usual
                if task.ignores_resource_calendars:
                    worked = [day for day in days if clock.minutes(day) and not self.project(task).minutes(day)]
                else:
                    is_off = not any(one.minutes(day) for one in (clock, *self.people(task)) for day in days)
                    worked = days if is_off and self.outline_of[task].calendar else []
                if off := [day for day in worked if not own.minutes(day)]:
                    opened[resource] |= dict.fromkeys(off, max(own.week, key=minutes_of))
                    self._notes.about("People work on their days off where the file says so", task.name, resource.name)
        for resource, shifts in opened.items():
            own = resource.calendar or self.usual
            self._count(own)
            resource.calendar = WorkingTime(resource.name, own.week, own.days | shifts, own.day_names, own.base or own)

    def _count(self, *calendars: WorkingTime) -> None:
        self._days_joined += sum(len(calendar.changes) for calendar in calendars)
        limits.check_count(self._days_joined, 10 * limits.MAX_DAYS_OFF, "days off, counted once for each crew")

    def _check(self, task: Task) -> None:
        """Where its duration and its dates plainly contradict each other, the dates win."""
        length, pace, way = self.minutes[task], self.pace[task], task.ways[0]
        if task.start and task.finish and not task.finish_time and length:
            # Midnight ends the day before, unless the file gives dates without times.
            start, midnight = instant(task.start, task.start_time), instant(task.finish)
            short, long = (pace.between(start, end) for end in (midnight, midnight + DAY_MINUTES))
            task.finish_time = DAY_MINUTES if short < min(length, long) and not way.span.elapsed else 0
        if not (dates := self.stated(task)):
            return
        clocks = [ELAPSED] if way.span.elapsed else [pace, self.own(task), *self.people(task)]
        day, readings = clocks[0].day_minutes, [one.between(*dates) for one in clocks]
        if not way.span.elapsed and readings[0] != length == readings[1]:
            self.pace[task] = self.own(task)  # as a manual task is counted, whatever its people's calendars say
        gap = max(min(readings) - length, length - max(readings))
        if readings[0] and gap >= day and gap > _PLAINLY * length and (length or gap > day):
            self.minutes[task] = readings[0]
            if task.remaining and length:
                left = task.remaining.days / way.span.days if way.span.days else Fraction(1)
                task.remaining = span_of(min(left, Fraction(1)) * readings[0], pace, way.span.elapsed)
            way.span = span_of(Fraction(readings[0]), pace, way.span.elapsed)
            detail = f"{hours_text(length / 60)} to {hours_text(readings[0] / 60)}"
            finding = "Where a task is split, or its duration contradicts its dates, the dates set its length"
            self._notes.about(finding, task.name, detail)
