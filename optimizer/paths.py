"""Longest paths through the precedences, with no resource limits."""

from math import ceil

from optimizer.demands import full_length, length_of, longest_day
from optimizer.moments import end_day, happened, link_bound, moment_at, office_minutes
from optimizer.options import earliest_start
from optimizer.problem import DAY, Activity, Precedence, Problem

USUAL_BUFFER = 1 / 3  # of the time from a project's release to its due date
JUST_IN_TIME_BUFFER = 1 / 4  # of its critical path


def critical_paths(problem: Problem) -> list[int]:
    """Each project's length on its own, in working days, with every activity in its shortest mode and
    none before its "not before" date.

    What runs for more hours a week than the organisation, elapsed time included, is shorter in proportion.
    """
    inner: list[list[Precedence]] = [[] for _ in problem.activities]
    for link in problem.precedences:
        if problem.activities[link.before].project == problem.activities[link.after].project:
            inner[link.after].append(link)
    week = len((problem.office or problem.calendar).week) * problem.day_minutes
    weeks = [
        max([week, *(timetable.weekly for ref in members if (timetable := problem.unit(ref).timetable))])
        for members in problem.members
    ]

    def shortest(activity: Activity, mode: int) -> int:
        chosen = activity.modes[mode]
        if chosen.minutes is None and not chosen.work and not problem.has_timetables:
            return chosen.days * problem.day_minutes
        own_week = 7 * DAY if chosen.elapsed else min((weeks[pool] for pool in chosen.needs), default=week)
        return full_length(problem, activity, mode) * week // own_week

    lengths = [min(shortest(one, mode) for mode in range(len(one.modes))) for one in problem.activities]
    starts, paths = (
        [_days_to_wait(problem, one) * problem.day_minutes for one in problem.activities],
        [0] * len(problem.projects),
    )
    for index in problem.precedence_order:
        for link in inner[index]:
            lag = problem.lag_of(link) * week // (7 * DAY if link.elapsed else week)
            bound = starts[link.before] + link.from_end * lengths[link.before] + lag
            starts[index] = max(starts[index], bound - link.to_end * lengths[index])
        project = problem.activities[index].project
        paths[project] = max(paths[project], starts[index] + lengths[index])
    return [-(-minutes // problem.day_minutes) for minutes in paths]


def _days_to_wait(problem: Problem, activity: Activity) -> int:
    """From its project's release. Work that has begun ahead of its date did not wait for it."""
    if activity.not_before is None:
        return 0
    day = min(activity.not_before, activity.actual.start) if activity.actual else activity.not_before
    return max(problem.office_day(day) - problem.office_day(problem.projects[activity.project].release), 0)


def delay_of(problem: Problem, project: int, end: int, path: int) -> int:
    """Given its critical path. Overtime may beat that, and work that is just in time is not delayed at all."""
    if problem.projects[project].is_just_in_time:
        return 0
    delay = problem.finish_of(project, end) - problem.office_day(problem.projects[project].release) - path
    return max(delay, 0) if problem.has_overtime else delay


def buffer_of(problem: Problem, project: int, path: int) -> int:
    """The working days that it should finish ahead of its due date, given its critical path.

    The usual one does not shrink as the days pass, or each re-plan would move work for it.
    """
    own = problem.projects[project]
    if own.due is None:
        return 0
    if own.buffer is not None:
        return own.buffer
    if own.is_just_in_time:
        return ceil(path * JUST_IN_TIME_BUFFER)
    return ceil(max(problem.office_day(own.due) - problem.office_day(own.release), 0) * USUAL_BUFFER)


def earliest_moments(problem: Problem, usable: list[list[int]]) -> tuple[list[int], list[int]]:
    """Moments before which no plan can start and end each activity, by links, dates and the longest days worked."""
    longest = [
        max((longest_day(problem, ref) for ref in members), default=problem.day_minutes) for members in problem.members
    ]
    begins, finishes = [0] * len(problem.activities), [0] * len(problem.activities)
    for index in problem.precedence_order:
        activity = problem.activities[index]
        if activity.actual:
            begins[index], finishes[index] = happened(problem, activity.actual)
            if activity.is_finished:
                continue
        soonest = [earliest_start(problem, activity) * DAY, 0]
        if activity.pinned_start is not None and not activity.actual:
            soonest[0] = max(soonest[0], activity.pinned_start * DAY)
        for link in problem.links_into[index]:
            bound = link_bound(problem, link, (finishes if link.from_end else begins)[link.before])
            soonest[link.to_end] = max(soonest[link.to_end], bound)
        spans = [_quickest(problem, activity, mode, soonest[0], longest) for mode in usable[index]]
        finishes[index] = max(min(finish for _, finish in spans), soonest[1])
        if not activity.actual:
            begins[index] = min(begin for begin, _ in spans)
            days = [activity.modes[mode].days for mode in usable[index]]
            if soonest[1] and not problem.has_hours and (max(days) <= 1 or not problem.has_days_off):
                begins[index] = max(begins[index], (end_day(soonest[1]) - max(days)) * DAY if min(days) else 0)
    return begins, finishes


def _quickest(problem: Problem, activity: Activity, mode: int, begin: int, longest: list[int]) -> tuple[int, int]:
    chosen, minutes = activity.modes[mode], length_of(problem, activity, mode)
    if chosen.elapsed or not minutes:
        return begin, begin + minutes
    if not chosen.needs:
        since = office_minutes(problem, begin)
        return moment_at(problem, since, closing=False), moment_at(problem, since + minutes, closing=True)
    pace = max(min(longest[pool] for pool in chosen.needs), 1)
    day, minute = divmod(begin, DAY)
    day, minute = (day + 1, 0) if minute >= pace else (day, minute)
    days, last = divmod(minute + minutes - 1, pace)
    return day * DAY + minute, (day + days) * DAY + last + 1
