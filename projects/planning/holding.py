"""Fitting new work around a plan that must not move.

The search gets a stricter problem, in which the planned work has no room to move. Its solution is then scored,
checked and described against the real one, so the plan shows no limit that nobody set. Last, it is compared with the
held plan: one that moves anything is never given.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import optimizer
from optimizer.errors import PlanningError
from optimizer.paths import critical_paths, delay_of
from optimizer.problem import Activity, Problem, Project
from optimizer.solution import BrokenPin, Solution
from projects.planning.describe import describe
from projects.planning.problem import Prepared
from projects.portfolio.outcome import Outcome, PlannedActivity


def moved_work(held: Outcome, outcome: Outcome) -> list[PlannedActivity]:
    """The held plan's unfinished work that has other days, hours or people from now on, or that is left out."""
    now, today = {work.id: work for work in outcome.activities}, outcome.status_date
    left_out = {one.project_id for one in outcome.left_out}

    def has_moved(was: PlannedActivity) -> bool:
        if (work := now.get(was.id)) is None:
            return was.project_id in left_out and was.last_day >= today
        if work.state == "done":
            return False
        if work.state == "waiting" and (was.first_day, was.mode_id) != (work.first_day, work.mode_id):
            return True
        return was.last_day != work.last_day or _hours(was, held, today) != _hours(work, outcome, today)

    return list(filter(has_moved, held.activities))


def is_kept(held: Outcome, outcome: Outcome) -> bool:
    """Whether the work to come is the same in both."""
    planned = {work.id for work in held.activities}
    return not moved_work(held, outcome) and all(w.id in planned or w.state == "done" for w in outcome.activities)


def as_published(prepared: Prepared, published: Outcome | None) -> Solution | None:
    """The published plan as a solution for today's data, if it still is one."""
    if published is None:
        return None
    solution = optimizer.repair(prepared.problem)
    return solution if is_kept(published, describe(prepared, solution)) else None


def fit_around(prepared: Prepared, held: Outcome, found: Solution) -> Solution:
    """`found` is the search's, for `hold(prepared)`. If it moves anything, the new work waits until it does not."""
    moved: list[PlannedActivity] = []
    for candidate in _ever_later(prepared, found):
        solution = _release(prepared.problem, candidate)
        if not (moves := moved_work(held, describe(prepared, solution))):
            return solution
        moved = [work for work in moves if work in moved] or moves  # what always moves is the best example
    raise PlanningError(f"Other work would have to move, such as “{moved[0].activity}” ({moved[0].project}).")


def hold(prepared: Prepared) -> Problem:
    """Holds the plan that it was prepared with. The new work has no priority, date or pin to push in with."""
    problem, plan = prepared.problem, prepared.status.planned
    # Where started work is paused, it may be for urgent work, which needs its priority to keep its place.
    has_pause = any(
        work and work.pauses and a.actual and not a.is_finished
        for a, work in zip(problem.activities, plan, strict=True)
    )
    ranked = {activity.project for activity in problem.activities if activity.previous and has_pause}
    return replace(
        problem,
        projects=[
            Project(
                project.name,
                project.release,
                priority=project.priority if place in ranked else 1,
                is_thrifty=project.is_thrifty,  # or its elastic crews would take on dearer people
            )
            for place, project in enumerate(problem.projects)
        ],
        activities=[
            _held(prepared, activity, planned) if planned else _yielding(activity)
            for activity, planned in zip(problem.activities, plan, strict=True)
        ],
    )


def _release(problem: Problem, solution: Solution) -> Solution:
    """A solution of the held problem, with the figures and the broken pins that it has in the real one."""
    schedule, finishes = solution.schedule, dict[int, int]()
    broken = [
        pin
        for pin in schedule.broken_pins
        if pin.kind == "max_lag" or pin.unit in problem.activities[pin.activity].pinned_units
    ]
    days_late = 0
    for place, (activity, end) in enumerate(zip(problem.activities, schedule.ends, strict=True)):
        if activity.spans:
            continue
        finishes[activity.project] = max(end, finishes.get(activity.project, end))
        days_late += problem.projects[activity.project].priority * problem.days_late(end, activity.due)
        if not activity.actual:
            if activity.pin_is_closed or activity.pinned_start not in (None, schedule.starts[place]):
                broken.append(BrokenPin(place, "start"))
            if activity.pinned_mode not in (None, schedule.modes[place]):
                broken.append(BrokenPin(place, "mode"))
    paths, tpd, first_delay = critical_paths(problem), 0, 0
    for place, end in finishes.items():
        project = problem.projects[place]
        days_late += project.priority * problem.days_late(end, project.due) * (project.late_cost is None)
        delay = delay_of(problem, place, end, paths[place])
        tpd, first_delay = tpd + delay, first_delay + project.is_first * project.priority * delay
    cost = schedule.cost._replace(first_delay=first_delay, days_late=days_late)
    broken.sort(key=lambda pin: pin.activity)
    savings = [  # in the held problem, only activities have due dates
        saving._replace(projects=sorted({problem.activities[place].project for place in saving.activities}))
        for saving in schedule.savings
    ]
    real = replace(schedule, tpd=tpd, cost=cost, optimal=False, broken_pins=broken, savings=savings)
    return replace(solution, schedule=real)


def _ever_later(prepared: Prepared, found: Solution) -> Iterator[Solution]:
    """In the last of them, the new work begins after everything else has ended."""
    yield found
    problem, schedule = hold(prepared), found.schedule
    for wait in (0, *(2**power for power in range(max(schedule.ends).bit_length() + 1))):
        activities = [
            activity
            if activity.previous or activity.actual or activity.spans
            else replace(activity, not_before=start + wait)
            for activity, start in zip(problem.activities, schedule.starts, strict=True)
        ]
        try:
            yield optimizer.repair(replace(problem, activities=activities))
        except PlanningError:  # so late, its people have left
            return


def _hours(work: PlannedActivity, plan: Outcome, since: date) -> dict[tuple[int | None, date], float]:
    return {
        (stint.unit_id, day): hours
        for stint in work.assignments
        for day, hours in stint.hours_by_day(plan.day_hours).items()
        if day >= since
    }


def _held(prepared: Prepared, activity: Activity, planned: PlannedActivity) -> Activity:
    """Two dates hem it in. A pinned start would go ahead of started work, and the plan would not decode as it was."""
    previous, index = activity.previous, prepared.index
    if activity.is_finished or activity.spans or previous is None:
        return replace(activity, due=None)
    if not planned.days:  # a milestone just follows its links, unless it is just in time
        has_own_day = prepared.problem.projects[activity.project].is_just_in_time
        return replace(activity, due=None, not_before=previous.start if has_own_day else activity.not_before)
    days = {day for stint in planned.assignments for day in stint.worked if day >= index.status_date}
    crew = [
        index.units_by_id[stint.unit_id]
        for stint in planned.assignments
        if days and stint.unit_id in index.units_by_id and days.issubset(stint.worked)
    ]
    activity = replace(
        activity,
        due=index.calendar.end(planned.last_day),
        pinned_units=crew if set(activity.pinned_units) <= set(crew) else activity.pinned_units,
    )
    if activity.actual or previous.mode is None:
        return activity
    return replace(activity, not_before=previous.start, pinned_mode=previous.mode)


def _yielding(activity: Activity) -> Activity:
    earliest = [day for day in (activity.not_before, activity.pinned_start) if day is not None]
    return replace(activity, due=None, pinned_start=None, pin_is_closed=False, not_before=max(earliest, default=None))
