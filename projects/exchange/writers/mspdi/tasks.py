"""A plan's activities as MS Project tasks."""

from collections import defaultdict
from datetime import date
from itertools import count
from xml.etree.ElementTree import Element

from projects.exchange.readers.constraints import START_FROM
from projects.exchange.readers.mspdi.tasks import LINK_TYPES, USUAL_PRIORITY
from projects.exchange.readers.working_time import WorkingTime, instant, minutes_of, plain_day, slowest
from projects.exchange.writers.mspdi.calendars import Calendars
from projects.exchange.writers.mspdi.custom import add_task_fields
from projects.exchange.writers.mspdi.elements import add, duration, end_text, moment, start_text
from projects.portfolio.baselines import Baselines, Numbered
from projects.portfolio.document import Activity, Portfolio
from projects.portfolio.lengths import DAY_MINUTES, lag_minutes, to_minutes
from projects.portfolio.outcome import Link, Outcome, PlannedActivity, PlannedProject
from projects.portfolio.rates import to_cents

_IN_HOURS, _IN_DAYS = 5, 7  # and one more is the same in elapsed time
_FIXED_DURATION = 1
_HIGHEST_PRIORITY = 999  # 1000 means "do not level"


class Tasks:
    """An activity's UID is its place in the outcome, from 1; those of the summaries follow."""

    def __init__(self, element: Element, calendars: Calendars, portfolio: Portfolio, outcome: Outcome) -> None:
        self._element = element
        self._outcome = outcome
        self._calendars, self._home = calendars, calendars.organisation
        self.given = portfolio.by_number()
        self._paces: dict[tuple[str, ...], WorkingTime] = {}
        self._rows = count(1)
        self._in_the_evening: set[int] = set()  # milestones
        self._links: dict[int, list[Link]] = defaultdict(list)
        self._successors: dict[int, list[Link]] = defaultdict(list)
        for link in outcome.links:
            self._links[link.after].append(link)
            self._successors[link.before].append(link)
        self.dates = [self._dates(place, activity) for place, activity in enumerate(outcome.activities)]

    def write(self, baselines: Baselines) -> None:
        places = defaultdict(list)
        for place, activity in enumerate(self._outcome.activities):
            places[activity.project].append(place)
        for number, project in enumerate(self._outcome.projects, 1):
            self._summary(number, project, [self.dates[place] for place in places[project.name]])
            self._add_baselines(baselines.get(-(project.id or 0), {}))
            for row, place in enumerate(places[project.name], 1):
                self._activity(f"{number}.{row}", place, self._outcome.activities[place])
                self._add_baselines(baselines.get(self._outcome.activities[place].id, {}))

    def at(self, calendar: WorkingTime, day: date, minutes: int | None, *, is_end: bool) -> int:
        """The instant that is so many minutes into a day's work, or at its end."""
        shifts = calendar.shifts(day) or plain_day(self._home.day_minutes)
        left = minutes_of(shifts) if minutes is None else minutes
        for first, last in shifts:
            if left < last - first + is_end:
                return instant(day, first + left)
            left -= last - first
        return instant(day, min(shifts[-1][1] + left * (not is_end), DAY_MINUTES - (not is_end)))

    def _pace(self, activity: PlannedActivity, day: date | None = None) -> WorkingTime:
        """Of all who work on it, or of those who do on one day."""
        units = {one.unit for one in activity.assignments if not day or one.first_day <= day <= one.last_day}
        crew = tuple(sorted(units & self._calendars.of_units.keys()))
        if crew not in self._paces:
            self._paces[crew] = slowest([self._calendars.of_units[name] for name in crew] or [self._home])
        return self._paces[crew]

    def _dates(self, place: int, activity: PlannedActivity) -> tuple[int, int]:
        pace = self._pace(activity)
        if not activity.days:
            if not self._closes_a_day(place, activity):
                return (self.at(pace, activity.first_day, activity.begins, is_end=False),) * 2
            self._in_the_evening.add(place)
            evening = self.at(pace, activity.first_day, activity.begins or None, is_end=True)
            return (min(evening, instant(activity.first_day, DAY_MINUTES - 1)),) * 2
        opening, closing = (self._pace(activity, day) for day in (activity.first_day, activity.last_day))
        start = self.at(opening, activity.first_day, activity.begins, is_end=False)
        if activity.elapsed:
            end = start + self._elapsed(activity)
            return start, max(min(end, instant(activity.last_day, DAY_MINUTES)), instant(activity.last_day, 1))
        end = max(self.at(closing, activity.last_day, activity.ends, is_end=True), start + 1)
        length = activity.days * self._home.day_minutes if activity.hours is None else to_minutes(activity.hours)
        if pace.between(start, end) > length and not self._hands_on_at_once(place, activity):
            # Slowed work is spread evenly there, and must not then claim more of each day than it had.
            end = max(end, self.at(closing, activity.last_day, None, is_end=True))
        return start, end

    def _hands_on_at_once(self, place: int, activity: PlannedActivity) -> bool:
        return any(
            link.type != "FS" or link.lag or self._outcome.activities[link.after].first_day <= activity.last_day
            for link in self._successors[place]
            if link.type[0] == "F"
        )

    def _elapsed(self, activity: PlannedActivity) -> int:
        return activity.days * DAY_MINUTES if activity.hours is None else to_minutes(activity.hours)

    def _summary(self, number: int, project: PlannedProject, dates: list[tuple[int, int]]) -> None:
        start, end = min(one[0] for one in dates), max(one[1] for one in dates)
        add(
            self._element,
            "Task",
            UID=len(self._outcome.activities) + number,
            ID=next(self._rows),
            Name=project.name,
            Active=1,
            Manual=0,
            OutlineNumber=number,
            OutlineLevel=1,
            Start=start_text(start),
            Finish=end_text(end),
            Duration=duration(self._home.between(start, end)),
            DurationFormat=_IN_DAYS,
            Summary=1,
            Deadline=self._deadline(project.due),
        )

    def _add_baselines(self, baselines: Numbered) -> None:
        for number, one in baselines.items():
            start, finish = moment(one.first_day, plain_day(self._home.day_minutes)[0][0]), self._deadline(one.last_day)
            work, cost = duration(to_minutes(one.hours)), to_cents(one.cost) if one.cost else None
            add(self._element[-1], "Baseline", Number=number, Start=start, Finish=finish, Work=work, Cost=cost)

    def _deadline(self, day: date | None) -> str | None:
        return moment(day, plain_day(self._home.day_minutes)[-1][1])

    def _minutes(self, place: int, activity: PlannedActivity) -> tuple[int, int]:
        """Its duration with its pauses, and the part of that before the status date."""
        start, end = self.dates[place]
        today = min(max(instant(self._outcome.status_date), start), end)
        if activity.elapsed and activity.days:
            return self._elapsed(activity), today - start
        # MS Project counts a manual task's duration on the project's calendar, unless its people work beyond that.
        calendar = max((self._home, self._pace(activity)), key=lambda one: one.between(start, end))
        return calendar.between(start, end) or bool(activity.days), calendar.between(start, today)

    def _activity(self, number: str, place: int, activity: PlannedActivity) -> None:
        start = start_text(self.dates[place][0])
        finish = end_text(self.dates[place][1]) if activity.days else start
        minutes, past = self._minutes(place, activity)
        spent = {"waiting": 0, "started": min(past, minutes), "done": minutes}[activity.state]
        given = self.given.get((activity.project, activity.number))
        modes = [mode for mode in given.modes if mode.name == activity.mode] if given else []
        work = sum(sum(one.hours_by_day(self._outcome.day_hours).values()) for one in activity.assignments)
        # Manual, or MS Project would move it to its earliest date. The constraint does that for other tools.
        task = add(
            self._element,
            "Task",
            UID=place + 1,
            ID=next(self._rows),
            Name=activity.activity,
            Active=1,
            Manual=1,
            Type=_FIXED_DURATION,
            OutlineNumber=number,
            OutlineLevel=2,
            Priority=min(USUAL_PRIORITY - 1 + (given.priority if given else 1), _HIGHEST_PRIORITY),
            Start=start,
            Finish=finish,
            Duration=duration(minutes),
            ManualStart=start,
            ManualFinish=finish,
            ManualDuration=duration(minutes),
            DurationFormat=self._format(minutes, activity.elapsed),
            Work=duration(to_minutes(work)),
            Milestone=not activity.days,
            Summary=0,
            FixedCost=next((to_cents(mode.cost) for mode in modes if mode.cost), None),
            PercentComplete=100 if activity.state == "done" else min(100 * spent // max(minutes, 1), 99),
            ActualStart=start if activity.state != "waiting" else None,
            ActualFinish=finish if activity.state == "done" else None,
            ActualDuration=duration(spent),
            RemainingDuration=duration(minutes - spent),
            ConstraintType=START_FROM,
            ConstraintDate=start,
            Deadline=self._deadline(activity.due),
            LevelingCanSplit=bool(given and given.may_split),
            Notes=self._notes(place, activity, given),
        )
        for link in self._links[place]:
            lag = lag_minutes(link, self._outcome.day_hours)
            add(
                task,
                "PredecessorLink",
                PredecessorUID=link.before + 1,
                Type=LINK_TYPES.index(link.type),
                LinkLag=lag * 10,
                LagFormat=self._format(lag, link.elapsed),
            )
        add_task_fields(task, activity, given, modes, self._links[place], self._outcome.day_hours)

    def _format(self, minutes: int, elapsed: bool) -> int:
        return (_IN_HOURS if minutes % (DAY_MINUTES if elapsed else self._home.day_minutes) else _IN_DAYS) + elapsed

    def _closes_a_day(self, place: int, milestone: PlannedActivity) -> bool:
        """A milestone on the last day of the work before it comes after that work."""
        return any(
            link.type[0] == "F"
            and self._outcome.activities[link.before].last_day == milestone.first_day
            and (self._outcome.activities[link.before].days or link.before in self._in_the_evening)
            for link in self._links[place]
        )

    def _notes(self, place: int, activity: PlannedActivity, given: Activity | None) -> str | None:
        """What MS Project has no field for."""
        crews = [(link.crew, self._outcome.activities[link.before].activity) for link in self._links[place]]
        facts = {
            "Group": activity.group,
            "Mode": "" if activity.mode == "normal" else activity.mode,
            "Paused on": ", ".join(map(str, activity.pauses)),
            "One crew": "yes" if given and given.one_crew else "",
            "Same crew as": ", ".join(name for crew, name in crews if crew == "same"),
            "Not the crew of": ", ".join(name for crew, name in crews if crew == "different"),
        }
        return "\n".join(f"{label}: {value}" for label, value in facts.items() if value) or None
