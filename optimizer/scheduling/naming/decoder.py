"""Serial generation by name: each activity in turn takes a start and a crew, and books their minutes."""

import numpy as np

from optimizer.jit import inline
from optimizer.problem import DAY
from optimizer.records import Records
from optimizer.scheduling.naming.bonds import broken_bonds, restrict
from optimizer.scheduling.naming.diary import Diary, is_placed, write
from optimizer.scheduling.naming.fitting import fit
from optimizer.scheduling.naming.tables import AT_ONCE, Names
from optimizer.scheduling.naming.timing import day_of, end_of, link_bound, moment_at, office_minutes
from optimizer.scheduling.naming.walking import NOBODY, Walk
from optimizer.scheduling.network import BROKEN_PIN, BROKEN_RULE, NEVER, NO_ROOM, Network
from optimizer.scheduling.prices import CREW_PRICE, DATE_PRICE, HANDOVER_PRICE, HOUR_PRICE, MOST_BREAK, PAUSE_PRICE


@inline
def place_by_name(network: Network, names: Names, diary: Diary, slots: Records, index: int, mark: int) -> int:
    """Fills in an activity's slot and books it. Takes and returns the journal's length."""
    job, slot, end = names.jobs[index], slots[index], network.horizon * DAY
    shape = names.shapes[slot.mode]
    earliest, earliest_end = _bounds(network, names, diary, slots, index, mark)
    slot.entry, slot.crew, slot.fault, slot.price = mark, 0, shape.fault, 0
    done = Walk(0, NEVER, mark, NOBODY, 0, -1, 0)
    if earliest < end and earliest_end < end and mark + shape.seats + 1 < names.entries:
        if not shape.seats:
            done = _without_crew(names, shape, earliest, earliest_end, mark)
        else:
            done = _with_crew(network, names, diary, slots, index, earliest, earliest_end, mark)
    if done.finish >= end:
        slot.begin, slot.fault = min(earliest, end), NO_ROOM
        slot.finish = min(max(slot.begin + shape.days * DAY, earliest_end), end)
    else:
        slot.begin, slot.finish = done.begin, done.finish
        write(names, diary, network.horizon, mark, done.mark)
        _charge(network, names, slots, index, done)
        if job.is_watched:
            slot.fault += _missed_deadlines(network, names, diary, slots, index, mark)
        mark = done.mark
    if job.is_watched and mark == slot.entry and mark < names.entries:
        entry = diary.journal[np.uint64(mark)]
        entry.activity, entry.units, entry.days, entry.day, mark = index, 0, 0, -1, mark + 1
    _count_days(network, names, slots, index)
    return mark


@inline
def _bounds(network: Network, names: Names, diary: Diary, slots: Records, index: int, mark: int) -> tuple[int, int]:
    activity, shape = network.activities[index], names.shapes[slots[index].mode]
    earliest, earliest_end = shape.earliest + 0, shape.earliest_end + 0
    for at in range(activity.first_link, activity.end_link):
        link = network.links[at]
        if not link.is_loose or is_placed(diary, slots, link.other, mark):
            bound = link_bound(names, link, slots[link.other])
            earliest = max(earliest, 0 if link.to_end else bound)
            earliest_end = max(earliest_end, bound if link.to_end else 0)
    return earliest, earliest_end


@inline
def _without_crew(names: Names, shape: Records, earliest: int, earliest_end: int, mark: int) -> Walk:
    if shape.is_elapsed or not shape.minutes:
        begin = max(earliest, earliest_end - shape.minutes)
        return Walk(begin, begin + shape.minutes, mark, NOBODY, 0, -1, 0)
    since = max(office_minutes(names, earliest), office_minutes(names, earliest_end) - shape.minutes)
    since += moment_at(names, since + shape.minutes, 1) < earliest_end  # that end lies outside working hours
    return Walk(moment_at(names, since, 0), moment_at(names, since + shape.minutes, 1), mark, NOBODY, 0, -1, 0)


@inline
def _with_crew(
    network: Network,
    names: Names,
    diary: Diary,
    slots: Records,
    index: int,
    earliest: int,
    earliest_end: int,
    mark: int,
) -> Walk:
    """If its genes leave no room it does without them, and then without the links that bind its crew."""
    job, slot = names.jobs[index], slots[index]
    shape, attempt, has_bonds = names.shapes[slot.mode], 0, job.end_bond > job.first_bond
    if shape.is_elapsed:
        earliest = max(earliest, earliest_end - shape.minutes)
    elif earliest_end > earliest:  # pauses may stretch it, but seldom by more than this
        earliest = max(earliest, (day_of(earliest_end) - 4 * shape.days - 16) * DAY)
    while True:
        style = AT_ONCE if attempt else slot.style + 0
        restrict(network, names, diary, slots, index, style, attempt < 2, mark)
        done = fit(network, names, diary, slots, index, style, attempt < 2, earliest, earliest_end, mark)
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
        slot.crew |= note.taken
        strangers |= note.taken & ~note.wished
    if strangers and job.end_wish > job.first_wish:
        slot.price += CREW_PRICE
    if has_bonds and (attempt == 3 or job.is_started):
        slot.fault += BROKEN_RULE * broken_bonds(network, names, diary, slots, index, day_of(done.finish - 1), mark)
    return done


@inline
def _charge(network: Network, names: Names, slots: Records, index: int, done: Walk) -> None:
    activity, job, slot = network.activities[index], names.jobs[index], slots[index]
    shape, price = names.shapes[slot.mode], HANDOVER_PRICE * done.handovers
    start = day_of(slot.begin) if shape.minutes else end_of(slot.begin)
    if start > job.latest:
        slot.fault += BROKEN_PIN + start - job.latest
    if job.previous >= 0 and slot.begin != job.previous:
        price += HOUR_PRICE if day_of(slot.begin) == day_of(job.previous) else DATE_PRICE
    waits = job.is_started and not job.may_split and activity.end_link > activity.first_link  # to end in step
    if done.urgency == NEVER:
        price += PAUSE_PRICE
    elif done.urgency > (-1 if waits else network.projects[activity.project].priority):
        price += names.break_price * min(1 + done.lost // names.day_minutes / 4, MOST_BREAK)
    elif done.urgency >= 0:
        slot.fault += BROKEN_RULE
    if waits and day_of(slot.begin) > day_of(shape.earliest):
        price += names.break_price
    slot.price += price


@inline
def _missed_deadlines(network: Network, names: Names, diary: Diary, slots: Records, index: int, mark: int) -> int:
    activity, fault = network.activities[index], 0
    for at in range(activity.first_successor, activity.end_successor):
        link = network.successors[at]
        if link.is_loose and is_placed(diary, slots, link.other, mark):
            after = slots[link.other]
            excess = link_bound(names, link, slots[index]) - (after.finish if link.to_end else after.begin)
            fault += BROKEN_RULE + end_of(excess) if excess > 0 else 0
    return fault


@inline
def _count_days(network: Network, names: Names, slots: Records, index: int) -> None:
    """In the organisation's working days, for the rest of the search."""
    job, slot, project = names.jobs[index], slots[index], network.projects[network.activities[index].project]
    end = end_of(slot.finish)
    slot.start = names.office_days[np.uint64(day_of(slot.begin))]
    slot.end = names.office_days[np.uint64(end)]
    slot.late = project.priority * max(slot.end - job.office_due, 1) if end > job.due else 0
    if end > job.project_due:
        slot.end = max(slot.end, project.due + 1)
