"""Finds a horizon that holds the whole portfolio. Memory and some moves grow with it, so it starts from an estimate."""

import numpy as np

from optimizer.errors import Culprit, Impossible
from optimizer.problem import DAY, Problem
from optimizer.records import Records
from optimizer.scheduling.capacity import most_days
from optimizer.scheduling.diagnosis import no_room_error
from optimizer.scheduling.draft import new_draft
from optimizer.scheduling.encoding import Encoding, encode
from optimizer.scheduling.individual import decode
from optimizer.scheduling.naming.solitude import find_stuck
from optimizer.scheduling.network import NO_ROOM, Network
from optimizer.scheduling.ordering import order_by
from optimizer.scheduling.placing import faults_of, new_slots
from optimizer.size import check_journal, check_work


def encode_with_room(problem: Problem, *, prune: bool, by_name: bool | None = None) -> Encoding:
    check_work(problem)
    encoding, limit = encode(problem, prune=prune, by_name=by_name), most_days(problem)
    while True:
        network, slots = encoding.network, new_slots(encoding.network)
        slots, entries = _decode_once(network, slots)
        is_placed = faults_of(network, slots) < NO_ROOM
        if network.names and not is_placed.all():
            check_journal(problem, entries, encoding.sources[int(np.argmin(is_placed))])
        ends = -(-slots["finish"] // DAY) if network.names else slots["end"]
        end = int(ends.max(initial=0))
        # Past the last absence, joining and leaving, each week is like the one before, and more room cannot help.
        settled = max(end, _last_change(problem)) + _slowness(problem) * int(network.modes["days"].max(initial=0)) + 64
        is_roomy = (1.5 * end if is_placed.all() else settled) <= network.horizon
        if is_roomy or (network.horizon > limit >= end and is_placed.all()):
            break
        if network.horizon > limit:
            culprit = encoding.sources[int(np.argmin(is_placed) if not is_placed.all() else np.argmax(ends))]
            raise Impossible(
                f"{problem.label(culprit)} does not fit within {limit:,} working days, which is the limit on a plan.",
                culprits=[Culprit("activity", culprit)],
            )
        encoding = encoding.with_room_for(2 * network.horizon)
    if network.names and not is_placed.all() and (stuck := find_stuck(network, new_draft(network))) >= 0:
        raise no_room_error(encoding, encoding.sources[stuck])
    return encoding


def _decode_once(network: Network, slots: Records) -> tuple[Records, int]:
    """With the length of its journal. The draft is not kept, as it may take half a gigabyte."""
    draft = new_draft(network)
    slots = decode(network, draft, order_by(network, slots, np.zeros(len(slots))), slots).slots
    return slots, int(draft.board.marks[-1])


def _last_change(problem: Problem) -> int:
    units = [unit for pool in problem.pools for unit in pool.units]
    days = [day for unit in units for day in (unit.joins, *(absence.stop for absence in unit.absences))]
    return max([0, *days, *(unit.timetable.settles for unit in units if unit.timetable)])


def _slowness(problem: Problem) -> int:
    """The days that a day of work may take the slowest unit."""
    weeks = [unit.timetable.weekly for pool in problem.pools for unit in pool.units if unit.timetable]
    return max(8, 14 * problem.day_minutes // max(min(weeks, default=10**6), 1))
