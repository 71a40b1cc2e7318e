"""What has happened by the status date: what was reported, and what is assumed of due work with no report."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from math import ceil

from optimizer.errors import Culprit, Impossible
from optimizer.moments import happened, link_bound, moment_at, office_minutes
from optimizer.problem import DAY, Actual, Precedence, Problem, UnitRef
from optimizer.size import MOST_BOOKINGS
from projects.planning.index import Index
from projects.planning.pacing import Pacing
from projects.portfolio.document import Portfolio, Progress, State
from projects.portfolio.lengths import hours_text, is_milestone, length_minutes, to_hours, to_minutes
from projects.portfolio.outcome import Outcome, PlannedActivity
from projects.portfolio.wording import counted, day_text


@dataclass(frozen=True)
class Assumption:
    activity_id: int | None
    project: str
    activity: str
    state: State
    text: str


@dataclass(frozen=True)
class Past:
    """A started or finished activity. `last_day` is None until it is finished."""

    actual: Actual
    first_day: date
    last_day: date | None
    assumed: bool = False


def assumptions(portfolio: Portfolio, published: Outcome | None) -> list[Assumption]:
    return Status(Index(portfolio), published).assumptions


class Status:
    def __init__(self, index: Index, published: Outcome | None) -> None:
        self.index, self.calendar = index, index.calendar
        self.pacing, self.published_hours = Pacing(index), published.day_hours if published else 0
        office = None if index.office is index.calendar else index.office
        self._clock = Problem(index.calendar, [], [], day_minutes=index.day_minutes, office=office)  # for its moments
        by_id = {planned.id: planned for planned in published.activities if planned.id is not None} if published else {}
        self.planned = [by_id.get(activity.id or -1) for activity in index.activities]
        self.past: dict[int, Past] = {}
        self._published = published
        self._on_plan: set[int] = set()  # work that is assumed to have gone just as published
        self._notes: dict[int, Assumption] = {}
        _check_size(index)
        if by_id or any(activity.progress for activity in index.activities):
            for place in index.order:
                if past := self._past_of(place):
                    self.past[place] = past

    @property
    def assumptions(self) -> list[Assumption]:
        return [self._notes[place] for place in sorted(self._notes)]

    def paces(self, place: int) -> dict[date, int]:
        """The minutes that started or finished work ran on each day, up to the status date or to its end."""
        past, mode = self.past[place], self.index.activities[place].modes[self.past[place].actual.mode]
        if is_milestone(mode):
            return {}
        end = past.last_day + timedelta(1) if past.last_day else self.index.status_date
        paces = dict(self.pacing.paces(self.planned[place], mode, past.actual.crew, past.first_day, end))
        if past.last_day in paces and past.last_day and past.actual.ends is not None:
            paces[past.last_day] = max(past.actual.ends - past.actual.begins * (past.first_day == past.last_day), 1)
        return paces

    def planned_start(self, place: int, is_point: bool) -> tuple[int, int]:
        """Its published start, and the minutes after that. A milestone within a day comes before the next day."""
        planned = self.planned[place]
        assert planned
        if is_point and planned.begins:
            return self.calendar.end(planned.first_day), planned.begins - DAY
        if is_point and self.index.closes_day[place] and planned.ends != 0:
            return self.calendar.end(planned.first_day), 0
        return self.calendar.day(planned.first_day), planned.begins

    def _past_of(self, place: int) -> Past | None:
        report, planned = self.index.activities[place].progress, self.planned[place]
        if report and report.state != "waiting":
            return self._reported(place, report)
        if not planned or planned.first_day >= self.index.status_date:
            return None
        if report and (report.as_of is None or report.as_of >= planned.first_day):
            return None
        return self._assumed(place, planned)

    def _reported(self, place: int, report: Progress) -> Past:
        index, planned = self.index, self.planned[place]
        first_day, as_of = report.first_day or report.last_day or index.status_date, report.as_of or index.status_date
        actual = self._actual(place, first_day, report.mode, report.units)
        mode, length = index.activities[place].modes[actual.mode], self._length(place, actual, None)
        remaining = None if (report.remaining_days, report.remaining_hours) == (None, None) else report
        left = self._length(place, actual, remaining)
        if report.state == "done" or not left or not length:
            last_day = report.last_day or (max(first_day, as_of - timedelta(1)) if length else first_day)
            end = max(self.calendar.end(last_day), actual.start) if length else actual.start
            ends = length + actual.begins if last_day == first_day and 0 < length < index.day_minutes else None
            ends = planned.ends if planned and planned.last_day == last_day else ends
            return Past(replace(actual, end=end, ends=ends), first_day, last_day)
        since = as_of if remaining else first_day
        for day, pace in self.pacing.paces(planned, mode, actual.crew, since, index.status_date):
            if left <= pace:
                minute = left + actual.begins * (day == first_day)
                done = replace(actual, end=self.calendar.end(day), ends=None if minute == index.day_minutes else minute)
                finish = happened(self._clock, done)[1]
                if as_of <= day and all(self._allows(link, finish) for link in index.links_into[place] if link.to_end):
                    self._note(place, "done", f"Done on {day_text(day)}, when its reported days ran out.")
                    return Past(done, first_day, day, assumed=True)
                left = min(length, index.day_minutes)
                words = "one day" if left == index.day_minutes else hours_text(to_hours(left))
                self._note(place, "started", f"It was due to be done but is still under way, so {words} is left.")
                break
            left -= pace
        resumes = max(0, actual.start, self.calendar.day(since))
        return Past(replace(self._with_left(place, actual, left), resumes=resumes), first_day, None)

    def _assumed(self, place: int, planned: PlannedActivity) -> Past | None:
        index, actual = self.index, self._actual(place, planned.first_day, None, [])
        mode = index.activities[place].modes[actual.mode]
        is_point = is_milestone(mode)
        end = actual.start if is_point else max(actual.start, self.calendar.end(planned.last_day))
        done = replace(actual, end=end, ends=planned.ends)
        moments = happened(self._clock, done)
        late = [
            link
            for link in index.links_into[place]
            if not (self._is_as_published(link) or self._allows(link, moments[link.to_end]))
        ]
        # Work that the published plan already had under way has started, whatever became of its links.
        holds = [link for link in late if (is_point or not link.to_end) and planned.state == "waiting"]
        if holds:
            name = index.activities[holds[0].before].name
            self._note(
                place, "waiting", f"It was due to start on {day_text(planned.first_day)}, but “{name}” was behind."
            )
            return None
        if not late:
            self._on_plan.add(place)
        is_due = planned.last_day < index.status_date
        if is_due and (is_point or planned.state == "done" or not any(link.to_end for link in late)):
            self._note(place, "done", f"Done as planned on {day_text(planned.last_day)}.")
            return Past(done, planned.first_day, planned.last_day, assumed=True)
        if planned.minutes:
            left = sum(minutes for day, minutes in planned.minutes.items() if day >= index.status_date)
        else:
            paces = self.pacing.paces(planned, mode, (), index.status_date, planned.last_day + timedelta(1))
            left = sum(pace for _, pace in paces)
        actual = self._with_left(
            place, actual, left or min(self._length(place, actual, None), index.day_minutes) or index.day_minutes
        )
        words = (
            hours_text(to_hours(actual.remaining_minutes))
            if actual.remaining_minutes
            else counted(actual.remaining, "day")
        )
        self._note(place, "started", f"Started as planned on {day_text(planned.first_day)}, with {words} left.")
        return Past(actual, planned.first_day, None, assumed=True)

    def _actual(self, place: int, first_day: date, mode_name: str | None, units: list[str]) -> Actual:
        """Its mode, start and crew."""
        index, planned, chosen = self.index, self.planned[place], self._mode(place, mode_name)
        mode, crew = index.activities[place].modes[chosen], self._crew(place, units)
        start, begins = index.calendar.day(first_day), 0
        if planned and planned.first_day == first_day:
            start, begins = self.planned_start(place, is_milestone(mode))
        elif is_milestone(mode) and index.closes_day[place]:
            start = index.calendar.end(first_day)
        keys = [one.unit_id for one in planned.assignments if one.first_day < index.status_date] if planned else []
        earlier = frozenset(index.units_by_id[key] for key in keys if key in index.units_by_id) - crew
        size = None
        if mode.work:
            ((pool, most),) = ((name, count) for name, count in mode.needs.items() if count)
            able = index.timetables.members[pool]
            staying = sum(not unit.leaves or unit.leaves >= index.status_date for unit in able)
            size = max(min(len(crew) or most, most, staying), mode.fewest or most)
        return Actual(chosen, start, crew=crew, earlier=earlier, size=size, begins=begins)

    def _length(self, place: int, actual: Actual, report: Progress | None) -> int:
        """The minutes that it runs in all, or that a report says are left."""
        mode = self.index.activities[place].modes[actual.mode]
        share = next((share for pool, share in mode.shares.items() if pool in mode.needs), 100)
        crew = actual.size * share / 100 if actual.size else 1
        if report is None:
            return length_minutes(mode, self.index.portfolio.day_hours, crew)
        if report.remaining_hours is not None:
            return ceil(to_minutes(report.remaining_hours) / crew)
        return (report.remaining_days or 0) * (DAY if mode.elapsed else self.index.day_minutes)

    def _with_left(self, place: int, actual: Actual, minutes: int) -> Actual:
        is_elapsed = self.index.activities[place].modes[actual.mode].elapsed
        days, part = divmod(minutes, DAY if is_elapsed else self.index.day_minutes)
        return replace(actual, remaining=days + bool(part), remaining_minutes=minutes if part or is_elapsed else None)

    @cached_property
    def _published_links(self) -> set[tuple[object, ...]]:
        assert self._published
        ids = [activity.id for activity in self._published.activities]
        return {(ids[x.before], ids[x.after], x.type, x.lag, x.lag_hours, x.elapsed) for x in self._published.links}

    def _is_as_published(self, link: Precedence) -> bool:
        """Then it holds, with no need to work that out again from dates."""
        before, after = (self.index.activities[place].id for place in (link.before, link.after))
        hours = None if link.lag_minutes is None else to_hours(link.lag_minutes)
        key = before, after, link.type, link.lag, hours, link.elapsed
        return link.before in self._on_plan and key in self._published_links

    def _allows(self, link: Precedence, moment: int) -> bool:
        """Whether what is known of the predecessor lets its successor start or end at that moment."""
        planned, clock = self.planned[link.before], self._clock
        if not (past := self.past.get(link.before)):
            # If it is not due yet, a lead put its successor first, and the published plan still stands.
            return planned is not None and planned.first_day >= self.index.status_date
        actual = past.actual
        known = happened(clock, actual)[link.from_end]
        if actual.end == actual.start:
            known = min(known, self.calendar.day(past.first_day) * DAY)
        elif link.from_end and actual.end is None:
            if past.assumed and planned and planned.last_day >= self.index.status_date:
                return True  # it is going to plan
            left = actual.remaining_minutes or actual.remaining * clock.day_minutes
            known = moment_at(clock, office_minutes(clock, actual.resumes * DAY) + left, closing=True)
        return link_bound(clock, link, known) <= moment

    def _mode(self, place: int, reported: str | None) -> int:
        planned, pin = self.planned[place], self.index.activities[place].pin
        choices = (
            self.index.mode_named(place, reported),
            self.index.mode_with_id(place, planned.mode_id) if planned else None,
            self.index.mode_named(place, pin.mode) if pin else None,
        )
        return next((mode for mode in choices if mode is not None), 0)

    def _crew(self, place: int, reported: list[str]) -> frozenset[UnitRef]:
        """Those who were on it last. A report that only repeats the published names says nothing new about that."""
        planned = self.planned[place]
        assignments = planned.assignments if planned else []
        if (reported and not {assignment.unit for assignment in assignments} <= set(reported)) or not assignments:
            return frozenset(self.index.units_named(reported))
        days = sorted({day for assignment in assignments for day in assignment.worked})
        day = next((day for day in days if day >= self.index.status_date), days[-1])
        ids = (assignment.unit_id for assignment in assignments if day in assignment.worked)
        crew = frozenset(self.index.units_by_id[id_] for id_ in ids if id_ in self.index.units_by_id)
        return crew | frozenset(self.index.units_named([n for n in reported if all(a.unit != n for a in assignments)]))

    def _note(self, place: int, state: State, text: str) -> None:
        activity, project = self.index.activities[place], self.index.projects[self.index.project_of[place]]
        self._notes[place] = Assumption(activity.id, project.name, activity.name, state, text)


def _check_size(index: Index) -> None:
    """A plan lists each day of reported work too, for each of its crew."""
    sizes = {
        place: max(index.calendar.end(last) - index.calendar.day(first), 0) * max(len(report.units), 1)
        for place, report in enumerate(activity.progress for activity in index.activities)
        if report and (first := report.first_day) and (last := report.last_day or index.status_date)
    }
    if (total := sum(sizes.values())) > MOST_BOOKINGS:
        largest = max(sizes, key=sizes.__getitem__)
        name, project = index.activities[largest].name, index.projects[index.project_of[largest]].name
        raise Impossible(
            f"The reported work comes to {total:,} days of people and machines, and the limit on a plan is "
            f"{MOST_BOOKINGS:,}. The largest part is “{name}” ({project}). Archive the projects that are finished.",
            culprits=[Culprit("activity", largest)],
        )
