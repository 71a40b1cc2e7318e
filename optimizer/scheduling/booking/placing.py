"""Serial generation by name: each activity in turn takes a start and a crew, and books their minutes."""

import numpy as np

from optimizer.jit import inline
from optimizer.problem import DAY
from optimizer.records import Records
from optimizer.scheduling.booking.naming.crew_links import broken_bonds, restrict
from optimizer.scheduling.booking.naming.diary import Diary, is_placed, write
from optimizer.scheduling.booking.naming.fitting import fit
from optimizer.scheduling.booking.naming.working import NOBODY, Walk
from optimizer.scheduling.encoding.detail import AT_ONCE, Detail
from optimizer.scheduling.encoding.network import BROKEN_PIN, BROKEN_RULE, NEVER, NO_ROOM, Network
from optimizer.scheduling.objective.prices import (
    CREW_PRICE,
    DATE_PRICE,
    HANDOVER_PRICE,
    HOUR_PRICE,
    MOST_BREAK,
    PAUSE_PRICE,
)
from optimizer.scheduling.timing.links import day_of, end_of, link_bound, moment_at, office_minutes


@inline
def place_by_name(network: Network, detail: Detail, diary: Diary, placements: Records, index: int, mark: int) -> int:
    """Fills in an activity's placement and books it. Takes and returns the journal's length."""
    job, placement, end = detail.jobs[index], placements[index], network.horizon * DAY
    shape = detail.shapes[placement.mode]
    earliest, earliest_end = _bounds(network, detail, diary, placements, index, mark)
    placement.entry, placement.crew, placement.fault, placement.price = mark, 0, shape.fault, 0
    done = Walk(0, NEVER, mark, NOBODY, 0, -1, 0)
    if earliest < end and earliest_end < end and mark + shape.seats + 1 < detail.entries:
        if not shape.seats:
            done = _without_crew(detail, shape, earliest, earliest_end, mark)
        else:
            done = _with_crew(network, detail, diary, placements, index, earliest, earliest_end, mark)
    if done.finish >= end:
        placement.begin, placement.fault = min(earliest, end), NO_ROOM
        placement.finish = min(max(placement.begin + shape.days * DAY, earliest_end), end)
    else:
        placement.begin, placement.finish = done.begin, done.finish
        write(detail, diary, network.horizon, mark, done.mark)
        _charge(network, detail, placements, index, done)
        if job.is_watched:
            placement.fault += _missed_deadlines(network, detail, diary, placements, index, mark)
        mark = done.mark
    if job.is_watched and mark == placement.entry and mark < detail.entries:
        entry = diary.journal[np.uint64(mark)]
        entry.activity, entry.units, entry.days, entry.day, mark = index, 0, 0, -1, mark + 1
    _count_days(network, detail, placements, index)
    return mark


@inline
def _bounds(
    network: Network, detail: Detail, diary: Diary, placements: Records, index: int, mark: int
) -> tuple[int, int]:
    activity, shape = network.activities[index], detail.shapes[placements[index].mode]
    earliest, earliest_end = shape.earliest + 0, shape.earliest_end + 0
    for at in range(activity.first_link, activity.end_link):
        link = network.links[at]
        if not link.is_loose or is_placed(diary, placements, link.other, mark):
            bound = link_bound(detail, link, placements[link.other])
            earliest = max(earliest, 0 if link.to_end else bound)
            earliest_end = max(earliest_end, bound if link.to_end else 0)
    return earliest, earliest_end


@inline
def _without_crew(detail: Detail, shape: Records, earliest: int, earliest_end: int, mark: int) -> Walk:
    if shape.is_elapsed or not shape.minutes:
        begin = max(earliest, earliest_end - shape.minutes)
        return Walk(begin, begin + shape.minutes, mark, NOBODY, 0, -1, 0)
    since = max(office_minutes(detail, earliest), office_minutes(detail, earliest_end) - shape.minutes)
    since += moment_at(detail, since + shape.minutes, 1) < earliest_end  # that end lies outside working hours
    return Walk(moment_at(detail, since, 0), moment_at(detail, since + shape.minutes, 1), mark, NOBODY, 0, -1, 0)


@inline
def _with_crew(
    network: Network,
    detail: Detail,
    diary: Diary,
    placements: Records,
    index: int,
    earliest: int,
    earliest_end: int,
    mark: int,
) -> Walk:
    """If its genes leave no room it does without them, and then without the links that bind its crew."""
    job, placement = detail.jobs[index], placements[index]
    shape, attempt, has_bonds = detail.shapes[placement.mode], 0, job.end_bond > job.first_bond
    if shape.is_elapsed:
        earliest = max(earliest, earliest_end - shape.minutes)
    elif earliest_end > earliest:  # pauses may stretch it, but seldom by more than this
        earliest = max(earliest, (day_of(earliest_end) - 4 * shape.days - 16) * DAY)
    while True:
        style = AT_ONCE if attempt else placement.style + 0
        restrict(network, detail, diary, placements, index, style, attempt < 2, mark)
        done = fit(network, detail, diary, placements, index, style, attempt < 2, earliest, earliest_end, mark)
        attempt += 1
        if done.finish != NEVER or attempt == 2 + has_bonds:
            break
    if done.finish == NEVER:
        return done
    strangers = 0
    for place in range(shape.word_count):
        note = diary.words[place]
        note.taken = 0
        for role in range(shape.role_count):
            note.taken |= diary.pairs[np.uint64(role * shape.word_count + place)].best
        placement.crew |= note.taken
        strangers |= note.taken & ~note.wished
    if strangers and job.end_wish > job.first_wish:
        placement.price += CREW_PRICE
    if has_bonds and (attempt == 3 or job.is_started):
        placement.fault += BROKEN_RULE * broken_bonds(
            network, detail, diary, placements, index, day_of(done.finish - 1), mark
        )
    return done


@inline
def _charge(network: Network, detail: Detail, placements: Records, index: int, done: Walk) -> None:
    activity, job, placement = network.activities[index], detail.jobs[index], placements[index]
    shape, price = detail.shapes[placement.mode], HANDOVER_PRICE * done.handovers
    start = day_of(placement.begin) if shape.minutes else end_of(placement.begin)
    if start > job.latest:
        placement.fault += BROKEN_PIN + start - job.latest
    if job.previous >= 0 and placement.begin != job.previous:
        price += HOUR_PRICE if day_of(placement.begin) == day_of(job.previous) else DATE_PRICE
    waits = job.is_started and not job.may_split and activity.end_link > activity.first_link  # to end in step
    if done.urgency == NEVER:
        price += PAUSE_PRICE
    elif done.urgency > (-1 if waits else network.projects[activity.project].priority):
        price += detail.break_price * min(1 + done.lost // detail.day_minutes / 4, MOST_BREAK)
    elif done.urgency >= 0:
        placement.fault += BROKEN_RULE
    if waits and day_of(placement.begin) > day_of(shape.earliest):
        price += detail.break_price
    placement.price += price


@inline
def _missed_deadlines(
    network: Network, detail: Detail, diary: Diary, placements: Records, index: int, mark: int
) -> int:
    activity, fault = network.activities[index], 0
    for at in range(activity.first_successor, activity.end_successor):
        link = network.successors[at]
        if link.is_loose and is_placed(diary, placements, link.other, mark):
            after = placements[link.other]
            excess = link_bound(detail, link, placements[index]) - (after.finish if link.to_end else after.begin)
            fault += BROKEN_RULE + end_of(excess) if excess > 0 else 0
    return fault


@inline
def _count_days(network: Network, detail: Detail, placements: Records, index: int) -> None:
    """In the organisation's working days, for the rest of the search."""
    job, placement, project = detail.jobs[index], placements[index], network.projects[network.activities[index].project]
    end = end_of(placement.finish)
    placement.start = detail.office_days[np.uint64(day_of(placement.begin))]
    placement.end = detail.office_days[np.uint64(end)]
    placement.late = project.priority * max(placement.end - job.office_due, 1) if end > job.due else 0
    if end > job.project_due:
        placement.end = max(placement.end, project.due + 1)
