"""Turns a solution into an outcome, once the checker has passed it."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

import numpy as np

from optimizer.checker import check
from optimizer.demands import full_length
from optimizer.explanations.causes import Causes
from optimizer.explanations.chains import chain_of
from optimizer.explanations.workload import Workload
from optimizer.options import earliest_start
from optimizer.paths import buffer_of, critical_paths, delay_of
from optimizer.problem import DAY, Precedence
from optimizer.solution import Solution
from projects.planning import spans
from projects.planning.causes import describe_cause
from projects.planning.crews import Crews, count_handovers
from projects.planning.extra_hours import extra_hours
from projects.planning.loads import pool_loads
from projects.planning.pins import describe_pin
from projects.planning.problem import Prepared
from projects.planning.retainers import retainers_of
from projects.planning.shortages import Shortages
from projects.planning.totals import priced_days_late
from projects.portfolio.document import State
from projects.portfolio.lengths import to_hours
from projects.portfolio.outcome import BudgetUse, Link, Outcome, PlannedActivity, PlannedProject


def describe(prepared: Prepared, solution: Solution) -> Outcome:
    check(prepared.problem, solution)
    return _Describer(prepared, solution).outcome()


class _Describer:
    def __init__(self, prepared: Prepared, solution: Solution) -> None:
        self.prepared, self.index, self.problem = prepared, prepared.index, prepared.problem
        self.solution, self.schedule = solution, solution.schedule
        self.end = max([0, *self.schedule.ends])
        self.days = self.index.calendar.dates(0, self.end + 1)  # a milestone may open the day after the last work
        self.workload = Workload(self.problem, solution)
        self.causes, self.shortages = Causes(self.workload), Shortages(prepared, self.workload)
        self.crews = Crews(prepared, solution, self.days[: self.end])
        self.sequence = {place: turn for turn, place in enumerate(self.schedule.order)}

    def outcome(self) -> Outcome:
        places = range(len(self.index.activities))
        work = {place: self._activity(place) for place in places if place not in self.index.spans}
        activities = [work.get(place) or self._spanning(place, work) for place in places]
        is_worked = np.count_nonzero(self.workload.booked, axis=0).tolist()
        shown = [day for day in range(self.end) if is_worked[day] or self._is_working(day)]
        projects, pools = self._projects(activities), pool_loads(self.index, self.workload, shown)
        return Outcome(
            status_date=self.index.status_date,
            last_day=max((project.last_day for project in projects), default=self.index.status_date),
            days=[self.days[day] for day in shown],
            tpd=self.schedule.tpd,
            weighted_delay=sum(project.priority * project.delay for project in projects),
            weighted_days_late=self.schedule.cost.days_late + sum(map(priced_days_late, projects)),
            optimal=self.schedule.optimal,
            handovers=sum(activity.handovers for activity in activities if activity.state != "done"),
            imbalance=round(sum(pool.imbalance for pool in pools), 2),
            projects=projects,
            activities=activities,
            links=[self._link(link) for link in self.problem.precedences],
            pools=pools,
            day_hours=self.index.portfolio.day_hours,
            broken_pins=[describe_pin(self.prepared, pin, activities) for pin in self.schedule.broken_pins],
            minimised_cents=self.schedule.money,
            left_out=list(self.prepared.left_out),
            extra_hours=extra_hours(self.index, self.schedule.savings, activities),
        )

    def _link(self, link: Precedence) -> Link:
        most = link.max_lag_minutes
        days, part = divmod(most or 0, DAY if link.elapsed else self.problem.day_minutes)
        return Link(
            before=link.before,
            after=link.after,
            type=link.type,
            lag=link.lag,
            lag_hours=None if link.lag_minutes is None else to_hours(link.lag_minutes),
            elapsed=link.elapsed,
            crew=link.crew,
            max_lag=None if most is None or part else days,
            max_lag_hours=to_hours(most) if most and part else None,
        )

    def _spanning(self, place: int, work: dict[int, PlannedActivity]) -> PlannedActivity:
        activity, project = self.index.activities[place], self.index.projects[self.index.project_of[place]]
        spanned = [work[other] for other in self.index.spans[place]]
        first_day, last_day = spans.period_of(spanned)
        assignments = self.crews.of_span(place, first_day, last_day)
        return PlannedActivity(
            id=activity.id,
            project=project.name,
            project_id=project.id,
            activity=activity.name,
            number=self.index.numbers[place],
            group=activity.group,
            mode=activity.modes[0].name,
            mode_id=activity.modes[0].id,
            days=max(self.index.office.end(last_day) - self.index.office.day(first_day), 1),
            first_day=first_day,
            last_day=last_day,
            state=spans.state_of(spanned),
            assumed=False,
            pinned=bool(activity.pin and activity.pin.units),
            pauses=[],
            handovers=count_handovers(assignments),
            assignments=assignments,
            cause=spans.cause_of(spanned, activity.spans is True),
            sequence=self.sequence.get(place, -1),
            spans=self.index.spans[place],
        )

    def _is_working(self, day: int) -> bool:
        return self.problem.office is None or self.index.office.is_working(self.days[day])

    def _activity(self, place: int) -> PlannedActivity:
        activity, project = self.index.activities[place], self.index.projects[self.index.project_of[place]]
        mode, past = activity.modes[self.schedule.modes[place]], self.prepared.status.past.get(place)
        first_day, last_day = self._span(place)
        state: State = "waiting" if not past else "done" if past.last_day else "started"
        is_elastic = self.problem.is_elastic(place, self.schedule.modes[place])
        assignments = self.crews.of(place, is_elastic=is_elastic)
        handovers = sum(one.handover for one in assignments) if is_elastic else count_handovers(assignments)
        numbered, whole = self.problem.activities[place], self.problem.day_minutes
        size = (past.actual.size or 0) if past else self.schedule.timings[place].size if self.schedule.timings else 0
        length = full_length(self.problem, numbered, self.schedule.modes[place], size)
        begins, ends, minutes = self._hours(place)
        if (
            not length
            and self.index.closes_day[place]
            and self.index.calendar.day(first_day) == self.schedule.starts[place]
        ):
            ends = 0  # it would have closed the day before, had that not been too early
        if mode.elapsed:
            for assignment in assignments:
                assignment.handover = False  # its people come and go by their own calendars
        return PlannedActivity(
            id=activity.id,
            project=project.name,
            project_id=project.id,
            activity=activity.name,
            number=self.index.numbers[place],
            group=activity.group,
            mode=mode.name,
            mode_id=mode.id,
            days=-(-length // (DAY if mode.elapsed else whole)),
            first_day=first_day,
            last_day=last_day,
            state=state,
            assumed=bool(past and past.assumed),
            pinned=bool(activity.pin and (activity.pin.first_day or activity.pin.mode or activity.pin.units)),
            pauses=self._pauses(place, first_day, last_day),
            handovers=0 if mode.elapsed else handovers,
            assignments=assignments,
            cause=describe_cause(self.prepared, self.causes, self.shortages, place),
            sequence=self.sequence.get(place, -1),
            hours=to_hours(length) if length % whole or (mode.elapsed and length) else None,
            elapsed=mode.elapsed,
            due=activity.due,
            days_late=self.problem.days_late(self.schedule.ends[place], numbered.due),
            begins=begins,
            ends=ends,
            minutes=minutes,
            is_elastic=is_elastic,
        )

    def _hours(self, place: int) -> tuple[int, int | None, dict[date, int]]:
        """The minutes into its first day and its last, and those that it runs on each, unless all are whole days."""
        past, whole = self.prepared.status.past.get(place), self.problem.day_minutes
        if not self.problem.has_hours or not self.schedule.timings:
            return 0, None, {}
        begin, finish, paces, _ = self.schedule.timings[place]
        minutes = self.prepared.status.paces(place) if past else {}
        minutes |= {self.days[day]: pace for day, pace in enumerate(paces, self.schedule.starts[place]) if pace}
        ends = past.actual.ends if past and past.last_day else (finish - 1) % DAY + 1 if paces else None
        is_whole = all(pace == whole and self.index.office.is_working(day) for day, pace in minutes.items())
        return (
            past.actual.begins % DAY if past else begin % DAY,
            None if ends == whole else ends,
            {} if is_whole else minutes,
        )

    def _span(self, place: int) -> tuple[date, date]:
        start, end = self.schedule.starts[place], self.schedule.ends[place]
        if past := self.prepared.status.past.get(place):
            return past.first_day, past.last_day or self.days[end - 1]
        if end > start:
            return self.days[start], self.days[end - 1]
        is_within = bool(self.schedule.timings and self.schedule.timings[place].begin % DAY)
        day = start - (is_within or self.index.closes_day[place])
        day = max(day, earliest_start(self.problem, self.problem.activities[place]))
        if self.problem.activities[place].pinned_start == start and not (is_within or self.index.is_milestone(place)):
            day = start  # its other modes take time, so its pin opens the day
        return self.days[day], self.days[day]

    def _pauses(self, place: int, first_day: date, last_day: date) -> list[date]:
        pauses = [self.days[day] for day in self.schedule.pauses[place] if self._is_working(day)]
        if not (past := self.prepared.status.past.get(place)):
            return pauses
        status, until = self.prepared.status, last_day if past.last_day else self.index.status_date
        paces = status.paces(place)
        earlier = [day for day in status.pacing.days(first_day, until) if day not in paces]
        earlier = [day for day in earlier if self.index.office.is_working(day)]
        waits = range(0) if past.last_day else range(past.actual.resumes, self.schedule.starts[place])
        return earlier + [self.days[day] for day in waits if self._is_working(day)] + pauses

    def _projects(self, activities: list[PlannedActivity]) -> list[PlannedProject]:
        members: dict[int, list[int]] = defaultdict(list)
        for place, project in enumerate(self.index.project_of):
            members[project].append(place)
        paths = critical_paths(self.problem)
        return [self._project(project, places, activities, paths[project]) for project, places in members.items()]

    def _project(self, place: int, members: list[int], activities: list[PlannedActivity], path: int) -> PlannedProject:
        project, numbered = self.index.projects[place], self.problem.projects[place]
        work = [member for member in members if member not in self.index.spans]
        finish, last_day = max(self.schedule.ends[one] for one in work), max(activities[one].last_day for one in work)
        office_day, due = self.problem.office_day, numbered.due
        # Of those that end last, the one that nothing follows: a closing milestone rather than the work before it.
        chain = chain_of(self.causes, work[::-1])
        used: dict[str, Decimal] = defaultdict(Decimal)
        for member in members:
            for name, amount in self.index.activities[member].modes[self.schedule.modes[member]].spends.items():
                used[name] += amount
        return PlannedProject(
            id=project.id,
            name=project.name,
            priority=project.priority,
            release=project.release or self.index.status_date,
            due=project.due,
            first_day=min(activities[member].first_day for member in members),
            last_day=last_day,
            critical_path=path,
            delay=delay_of(self.problem, place, finish, path),
            days_late=self.problem.days_late(finish, numbered.due),
            chain=chain.critical,
            path=chain.path,
            days_lost={self.index.pools[pool].name: days for pool, days in chain.days_lost.most_common()},
            budgets=[BudgetUse(name=name, limit=limit, used=used[name]) for name, limit in project.budgets.items()],
            aim=project.aim,
            buffer=buffer_of(self.problem, place, path),
            room=None if due is None else max(office_day(due) - office_day(finish), 0),
            retainers=retainers_of(self.index, project.name, last_day),
            has_late_cost=project.late_cost is not None,
        )
