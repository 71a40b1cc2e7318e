"""A chromosome with the schedule that it decodes to, and the way between it and a public `Schedule`."""

from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import numpy as np
from numpy.lib.recfunctions import repack_fields
from numpy.typing import NDArray

from optimizer.demands import needs_of
from optimizer.moments import end_day
from optimizer.problem import DAY
from optimizer.records import Records
from optimizer.scheduling.decoder import new_placements
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.reading import broken_pins, read_journal
from optimizer.scheduling.state import Cost, State, open_window
from optimizer.size import check_found
from optimizer.solution import Schedule, Score, Timing

GENES = ("mode", "tier", "style", "avoided")  # of a placement, where it has them; the decoder fills in the rest


@dataclass(frozen=True)
class Individual:
    order: NDArray[np.uint32]
    placements: Records  # by activity
    finishes: NDArray[np.int64]  # by project
    fault: int
    score: Score
    changes: float  # the part of its cost that is prices
    tpd: int

    @property
    def rank(self) -> tuple[int, Score]:
        return self.fault, self.score

    @cached_property
    def fingerprint(self) -> bytes:
        """The same for twins. A copy of records leaves their padding unset, so it must not count."""
        return bytes(repack_fields(self.placements).tobytes())


RANK = attrgetter("rank")


def decode(network: Network, state: State, order: NDArray[np.uint32], placements: Records) -> Individual:
    state.order[:], state.placements[:] = order, placements
    return read(network, state, open_window(network, state, 0, len(order)))


def read(network: Network, state: State, cost: Cost) -> Individual:
    """Copies out a state whose window has just been opened on the whole order."""
    finishes = network.projects["finished"].astype(np.int64)
    np.maximum.at(finishes, network.activities["project"], state.placements["end"].astype(np.int64))
    score, tpd = score_of(network.projects, finishes, cost.changes, cost.own_days_late)
    return Individual(state.order.copy(), state.placements.copy(), finishes, cost.fault, score, cost.changes, tpd)


def score_of(
    projects: Records, finishes: NDArray[np.int64], changes: float = 0.0, own_days_late: int = 0
) -> tuple[Score, int]:
    """The score, and the total project delay."""
    delays = finishes - projects["undelayed"]
    score = Score(
        days_late=int(projects["priority"] @ np.maximum(finishes - projects["due"], 0)) + own_days_late,
        cost=int(projects["priority"] @ delays) + changes,
        last_finish=int(finishes.max(initial=0)),
    )
    return score, int(delays.sum())


def to_schedule(encoding: Encoding, state: State, individual: Individual, *, optimal: bool, moves: int) -> Schedule:
    problem, network, activities = encoding.problem, encoding.network, encoding.problem.activities
    _check_size(encoding, individual)
    schedule = Schedule(
        modes=[activity.actual.mode if activity.actual else 0 for activity in activities],
        starts=[activity.actual.start if activity.actual else 0 for activity in activities],
        ends=[(activity.actual.end or 0) if activity.actual else 0 for activity in activities],
        pauses=[[] for _ in activities],
        order=[encoding.sources[place] for place in individual.order.tolist()],
        tpd=individual.tpd,
        score=individual.score,
        optimal=optimal,
        moves=moves,
        fault=individual.fault,
        genes=individual.placements[_genes_of(individual.placements)][individual.order].tolist(),
    )
    for index, (start, end, mode) in zip(
        encoding.sources, individual.placements[["start", "end", "mode"]].tolist(), strict=True
    ):
        schedule.modes[index], schedule.starts[index], schedule.ends[index] = encoding.variants[mode].mode, start, end
        if not network.detail:
            schedule.broken_pins.extend(broken_pins(problem, encoding.variants[mode], is_late=False))
    if network.detail:
        decode(network, state, individual.order, individual.placements)
        schedule.timings.extend(Timing(0, 0, [], 0) for _ in activities)
        for index, timing, tenures, pins in read_journal(encoding, state):
            start = timing.begin // DAY if timing.paces else end_day(timing.begin)
            schedule.starts[index], schedule.ends[index] = start, start + len(timing.paces)
            schedule.pauses[index] = [day for day, pace in enumerate(timing.paces, start) if not pace]
            schedule.timings[index] = timing
            schedule.tenures.extend(tenures)
            schedule.broken_pins.extend(pins)
    schedule.broken_pins.sort()
    return schedule


def _check_size(encoding: Encoding, individual: Individual) -> None:
    problem, placements = encoding.problem, individual.placements
    spans = placements["end"] - placements["start"]
    if encoding.network.detail:  # its days count weekends too, where anything goes on in them
        spans = -(-placements["finish"] // DAY) - placements["begin"] // DAY
    crews, days = [0] * len(problem.activities), [0] * len(problem.activities)
    for index, mode, span in zip(encoding.sources, placements["mode"].tolist(), spans.tolist(), strict=True):
        variant = encoding.variants[mode]
        crews[index], days[index] = sum(needs_of(problem.activities[index], variant.mode, variant.size).values()), span
    check_found(problem, crews, days)


def from_schedule(encoding: Encoding, state: State, schedule: Schedule) -> Individual:
    """For a schedule that another search made of the same problem."""
    order = np.array([encoding.places[index] for index in schedule.order], np.uint32)
    placements = new_placements(encoding.network)
    wanted = np.array(schedule.modes)[encoding.sources]
    held = np.array(schedule.starts)[encoding.sources] == encoding.network.activities["previous_start"]
    placements["mode"] = find_modes(encoding, wanted, held)
    for place, genes in zip(order.tolist(), schedule.genes, strict=False):
        for name, gene in zip(_genes_of(placements), genes, strict=False):
            # The two methods number their modes differently.
            if name != "mode" or (
                gene < len(encoding.variants)
                and encoding.variants[gene][:2] == (encoding.sources[place], wanted[place])
            ):
                placements[name][place] = gene
    return decode(encoding.network, state, order, placements)


def _genes_of(placements: Records) -> list[str]:
    return [name for name in GENES if name in placements.dtype.names]


def find_modes(encoding: Encoding, wanted: NDArray[np.int64], held: NDArray[np.bool_]) -> NDArray[np.uint32]:
    """The network's mode that is most like each activity's wanted one: as published, and held or not."""
    modes, owners = encoding.network.modes, encoding.owners
    unlike = (modes["is_held"] != held[owners], modes["price"], modes["source"] != wanted[owners], encoding.broken)
    best: NDArray[np.uint32] = np.lexsort((*unlike, owners))[encoding.network.activities["first_mode"]].astype(
        np.uint32
    )
    return best
