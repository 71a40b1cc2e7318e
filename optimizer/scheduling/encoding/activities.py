"""The tables of activities."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from optimizer.problem import DAY, Activity, Problem
from optimizer.records import Flag, Index, Int, Price, Records, table
from optimizer.scheduling.encoding.crews import CrewTable
from optimizer.scheduling.encoding.links import LinkTable, first_tier, urgencies
from optimizer.scheduling.encoding.modes import ModeTable
from optimizer.scheduling.encoding.network import NEVER
from optimizer.scheduling.objective.prices import PRICES


class ActivityRow(NamedTuple):
    """In working days."""

    project: Index
    tier: Int  # the one that it begins in
    first_mode: Index
    end_mode: Index
    end_spare: Index  # spare modes follow the others: they are beaten in every way but cost, so only ties use them
    first_link: Index
    end_link: Index
    first_successor: Index
    end_successor: Index
    latest: Int  # a later start endangers a pin or an activity's due date
    tail: Int  # at least this many days of its project follow its end
    is_last: Int  # its end can be its project's finish
    previous_start: Int
    move_price: Price  # paid for any other start


class ActivityDetail(NamedTuple):
    pinned_day: Int  # a start on a later day breaks its pin
    latest_begin: Int  # like the next, a later moment breaks a maximum lag from what has happened
    latest_finish: Int
    due: Int
    office_due: Int  # the same, in working days
    project_due: Int
    published_begin: Int  # or -1
    published_end: Int  # the same, as a day
    urgency: Int  # it may interrupt started work of a lower priority than this; NEVER, any
    first_published: Index  # its first crew in the published plan, among the detail's `units`
    end_published: Index
    first_handover: Index
    end_handover: Index
    first_crew_link: Index
    end_crew_link: Index
    earliness_price: Price
    is_started: Flag
    in_one_go: Flag
    may_split: Flag
    one_crew: Flag
    has_deadlines: Flag  # a successor may be placed before it
    has_windows: Flag  # a link into it has a maximum lag


def activity_table(problem: Problem, sources: list[int], links: LinkTable, modes: ModeTable) -> Records:
    def rows() -> Iterator[ActivityRow]:
        mode = link = successor = 0
        for place, activity in enumerate(problem.activities[index] for index in sources):
            searched, with_spare = modes.counts[place]
            yield ActivityRow(
                project=activity.project,
                tier=first_tier(activity),
                first_mode=mode,
                end_mode=mode + searched,
                end_spare=(mode := mode + with_spare),
                first_link=link,
                end_link=(link := link + len(links.links[place])),
                first_successor=successor,
                end_successor=(successor := successor + len(links.successors[place])),
                latest=links.latest[place],
                tail=links.tails[place],
                is_last=links.is_last[place],
                previous_start=activity.previous.start if activity.previous else 0,
                move_price=PRICES.date * _is_priced(problem, activity),
            )

    return table(ActivityRow, rows())


def activity_details(problem: Problem, sources: list[int], links: LinkTable, crews: CrewTable) -> Records:
    urgency, sizes = urgencies(problem), Counter(activity.project for activity in problem.activities)

    def row(place: int, index: int) -> ActivityDetail:
        activity, ranges = problem.activities[index], crews.ranges[place]
        previous, project = activity.previous, problem.projects[activity.project]
        pin = None if activity.actual else activity.pinned_start
        return ActivityDetail(
            pinned_day=NEVER if pin is None else pin - activity.pin_is_closed,
            latest_begin=links.deadlines[place][0],
            latest_finish=links.deadlines[place][1],
            due=NEVER if activity.due is None else activity.due,
            office_due=NEVER if activity.due is None else problem.office_day(activity.due),
            project_due=NEVER if project.due is None else project.due,
            published_begin=max(previous.start * DAY + previous.begins, -1)
            if previous and _is_priced(problem, activity)
            else -1,
            published_end=max(previous.end, -1) if previous and previous.end is not None else -1,
            urgency=NEVER if activity.actual or pin is not None else urgency[index],
            first_published=ranges.published.start,
            end_published=ranges.published.stop,
            first_handover=ranges.handovers.start,
            end_handover=ranges.handovers.stop,
            first_crew_link=ranges.crew_links.start,
            end_crew_link=ranges.crew_links.stop,
            earliness_price=_earliness_price(sizes[activity.project]) * project.is_just_in_time * (not activity.actual),
            in_one_go=activity.in_one_go and not activity.actual,
            has_windows=any(link.max_lag_minutes is not None for link in problem.links_into[index]),
            is_started=activity.actual is not None,
            may_split=activity.may_split and not (activity.in_one_go and not activity.actual),
            one_crew=activity.one_crew or (not activity.actual and crews.has_same_crew(index)),
            has_deadlines=any(link.is_loose for link in links.successors[place]),
        )

    return table(ActivityDetail, (row(place, index) for place, index in enumerate(sources)))


def _earliness_price(activities: int) -> float:
    """A whole project that is a day early must cost less than a day of its buffer, however large it is."""
    return PRICES.earliness / (1 << ((activities - 1) // 16).bit_length())


def _is_priced(problem: Problem, activity: Activity) -> bool:
    """Whether moving it counts as a change. A milestone just follows its links, unless it is just in time."""
    if not activity.previous or activity.actual:
        return False
    return any(mode.days for mode in activity.modes) or problem.projects[activity.project].is_just_in_time
