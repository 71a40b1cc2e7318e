"""The way between an individual and a public `Schedule`."""

import numpy as np
from numpy.typing import NDArray

from optimizer.demands import needs_of
from optimizer.moments import end_day
from optimizer.problem import DAY
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.individual import Individual, decode, total_delay
from optimizer.scheduling.placements import genes_in, new_placements
from optimizer.scheduling.reading import broken_max_lags, broken_pins, read_journal, read_overtime
from optimizer.scheduling.savings import savings_of
from optimizer.scheduling.state import State
from optimizer.size import check_found
from optimizer.solution import Schedule, Timing


def to_schedule(encoding: Encoding, state: State, individual: Individual, *, optimal: bool, moves: int) -> Schedule:
    problem, placements, activities = encoding.problem, individual.placements, encoding.problem.activities
    _check_size(encoding, individual)
    tariff = encoding.tariff
    schedule = Schedule(
        modes=[activity.actual.mode if activity.actual else 0 for activity in activities],
        starts=[activity.actual.start if activity.actual else 0 for activity in activities],
        ends=[(activity.actual.end or 0) if activity.actual else 0 for activity in activities],
        pauses=[[] for _ in activities],
        order=[encoding.sources[place] for place in individual.order.tolist()],
        tpd=total_delay(encoding.network, individual.finishes, has_overtime=problem.has_overtime),
        savings=savings_of(encoding, state, individual),
        cost=individual.cost,
        money=(individual.cost.money + encoding.least_money) * tariff.scale // 60 * tariff.has_money,
        optimal=optimal,
        moves=moves,
        named_pools=[pool for pool in range(len(problem.pools)) if pool not in encoding.counting.pools],
        genes=placements[genes_in(placements)][individual.order].tolist(),
    )
    for index, (start, end, mode) in zip(encoding.sources, placements[["start", "end", "mode"]].tolist(), strict=True):
        schedule.modes[index], schedule.starts[index], schedule.ends[index] = encoding.variants[mode].mode, start, end
        if not encoding.network.detail:
            schedule.broken_pins.extend(broken_pins(problem, encoding.variants[mode], is_late=False))
    if encoding.network.detail:
        decode(encoding.network, state, individual.order, placements)
        _add_detail(encoding, state, schedule)
    schedule.broken_pins.sort(key=lambda pin: (pin.activity, pin.kind, pin.unit or (), pin.before or 0))
    return schedule


def _add_detail(encoding: Encoding, state: State, schedule: Schedule) -> None:
    schedule.timings.extend(Timing(0, 0, [], 0) for _ in schedule.modes)
    for index, timing, tenures, pins in read_journal(encoding, state):
        start = timing.begin // DAY if timing.paces else end_day(timing.begin)
        schedule.starts[index], schedule.ends[index] = start, start + len(timing.paces)
        schedule.pauses[index] = [day for day, pace in enumerate(timing.paces, start) if not pace]
        schedule.timings[index] = timing
        schedule.tenures.extend(tenures)
        schedule.broken_pins.extend(pins)
    schedule.overtime.extend(read_overtime(encoding, state))
    schedule.broken_pins.extend(broken_max_lags(encoding.problem, schedule))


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
        for name, gene in zip(genes_in(placements), genes, strict=False):
            # The two methods number their modes differently.
            if name != "mode" or (
                gene < len(encoding.variants)
                and encoding.variants[gene][:2] == (encoding.sources[place], wanted[place])
            ):
                placements[name][place] = gene
    return decode(encoding.network, state, order, placements)


def find_modes(
    encoding: Encoding, wanted: NDArray[np.int64], held: NDArray[np.bool_], sizes: NDArray[np.int64] | None = None
) -> NDArray[np.uint32]:
    """The network's mode that is most like each activity's wanted one: of that size, as published, and held or not."""
    network, owners = encoding.network, encoding.owners
    unlike = [encoding.is_held != held[owners], network.modes["price"]]  # the least important first
    if sizes is not None:
        unlike.append(np.array([variant.size for variant in encoding.variants]) != sizes[owners])
    unlike += [encoding.source_modes != wanted[owners], encoding.broken]
    best: NDArray[np.uint32] = np.lexsort((*unlike, owners))[network.activities["first_mode"]].astype(np.uint32)
    return best
