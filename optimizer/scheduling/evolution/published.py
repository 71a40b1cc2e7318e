"""Korotkov and Matveev's genetic algorithm, with their operators and settings."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numba import literal_unroll
from numpy.typing import NDArray

from optimizer.cost import Cost
from optimizer.jit import inline, kernel
from optimizer.paths import critical_paths
from optimizer.randomness import Stream, below, new_stream, uniform
from optimizer.scheduling.construction.first_tiers import first_tiers
from optimizer.scheduling.construction.known_plans import published_plan
from optimizer.scheduling.decoder import decode_between
from optimizer.scheduling.encoding.network import FREE, Network
from optimizer.scheduling.evolution.island import Island
from optimizer.scheduling.individual import Incumbent, Individual, decode
from optimizer.scheduling.placements import new_placements
from optimizer.scheduling.state import State, new_state
from optimizer.scheduling.window import set_window, with_projects

POPULATION = 150
CROSSOVER = 0.8
MUTATION = 0.04
MIGRATIONS = 10
DELAY = 1 + Cost._fields.index("delay")  # its column of the fitness


class Generation(NamedTuple):
    orders: NDArray[np.uint32]  # by individual and position
    modes: NDArray[np.uint32]  # by individual and activity
    fitness: NDArray[
        np.float64
    ]  # by individual: over budget or not, and then its cost, with the paper's value for delay


class _Breeder:
    def __init__(self, network: Network, rng: np.random.Generator) -> None:
        self.state, self.stream = new_state(network), new_stream(rng)
        self.moves = 0
        self.incumbent: Incumbent | None = None
        self.best: Individual | None = None


def evolve(island: Island) -> None:
    network = island.encoding.network
    size = len(network.activities)
    breeders = [_Breeder(network, rng) for rng in island.rng.spawn(island.clock.search.thread_count)]
    island.workers = breeders
    # The first half is the population, and the second its children.
    orders, modes = np.zeros((2, 2 * POPULATION, size), np.uint32)
    both = Generation(orders, modes, np.full((2 * POPULATION, 1 + len(Cost._fields)), np.inf))
    shares = np.linspace(POPULATION // 2, POPULATION, len(breeders) + 1).astype(int) * 2
    longest = np.maximum.reduceat(network.modes["days"], network.activities["first_mode"])
    durations = np.bincount(network.activities["project"], longest, len(network.projects))
    most_delay = float(max(1, network.projects["priority"] @ (durations - critical_paths(island.encoding.problem))))

    def breed(breeder: _Breeder, first: int, end: int, founding: bool) -> None:
        make_children(network, breeder.state, breeder.stream, both, first, end, founding)
        evaluate(network, breeder.state, both, first, end, most_delay)
        breeder.moves += end - first

    # The paper has no pins and no detail, so every individual has the same tiers, and the usual way to pick crews.
    placements, arrivals = new_placements(network), []
    if network.detail:
        arrivals = first_tiers(
            island.encoding, island.state, island.affordable_placements(network.modes["days"]), np.zeros(size)
        )
        placements["tier"] = arrivals[0].placements["tier"]
    arrivals, founding, migrations = arrivals + published_plan(island, placements), True, 0
    island.offer(arrivals)
    for breeder in breeders:
        breeder.state.placements[:] = placements
    while founding or not island.is_done:
        island.threads.run([partial(breed, *job, founding) for job in zip(breeders, shares, shares[1:], strict=False)])
        for row, arrival in enumerate(arrivals[:POPULATION], POPULATION):
            both.orders[row], both.modes[row] = arrival.order, arrival.placements["mode"]
            evaluate(network, breeders[0].state, both, row, row + 1, most_delay)
        fittest = np.lexsort(both.fitness.T[::-1])[:POPULATION]
        for array in both:
            array[:POPULATION] = array[fittest]
        if (founding or fittest[0] != 0) and not both.fitness[0, 0]:
            placements["mode"] = both.modes[0]
            island.offer([decode(network, island.state, both.orders[0], placements)])
        arrivals, founding = [], False
        if island.used * MIGRATIONS > migrations + 1:
            arrivals, migrations = island.migrants(), migrations + 1


@kernel
def make_children(
    network: Network, state: State, stream: Stream, both: Generation, first: int, end: int, founding: bool
) -> None:
    for child in range(first, end, 2):
        mother, father = below(stream, POPULATION), below(stream, POPULATION)
        crosses = uniform(stream) < CROSSOVER
        cut = below(stream, len(state.order)) if crosses else len(state.order)
        if not founding:
            _cross_orders(state, both.orders[mother], both.orders[father], cut, both.orders[child])
            _cross_orders(state, both.orders[father], both.orders[mother], cut, both.orders[child + 1])
            for index in range(len(state.order)):
                one, other = (father, mother) if crosses and below(stream, 2) else (mother, father)
                both.modes[child, index], both.modes[child + 1, index] = (
                    both.modes[one, index],
                    both.modes[other, index],
                )
        for row in range(child, child + 2):
            if founding:
                _random_order(network, state, stream, both.orders[row])
            _mutate(network, state, stream, both.orders[row], both.modes[row], 1.0 if founding else MUTATION)


@kernel
def evaluate(network: Network, state: State, both: Generation, first: int, end: int, most_delay: float) -> None:
    size = len(state.order)
    for row in range(first, end):
        for at in range(size):
            state.order[at], state.placements[at].mode = both.orders[row, at], both.modes[row, at]
        decode_between(network, state, size - size, size)  # a plain 0 would compile the decoder again
        cost = with_projects(network, state, set_window(network, state, size - size, size))
        _note_fitness(network, state, both, row, cost, most_delay)


@inline
def _note_fitness(network: Network, state: State, both: Generation, row: int, cost: Cost, most_delay: float) -> None:
    overrun = 0.0
    for budget in range(len(network.budgets)):
        overrun += max(0, state.spent[budget] - network.budgets[budget]) / max(network.budgets[budget], 1)
    both.fitness[row, 0], column = overrun > 0, 1
    for part in literal_unroll(cost):
        both.fitness[row, column] = part * (overrun == 0 or column > DELAY)
        column += 1
    both.fitness[row, DELAY] = cost.delay / most_delay + overrun


@inline
def _random_order(network: Network, state: State, stream: Stream, order: NDArray[np.uint32]) -> None:
    """Repeatedly appends a random activity whose predecessors are listed, tier by tier."""
    waiting, ready, listed, placements = state.keys, state.spare_order, 0, state.placements
    for index in range(len(order)):
        waiting[index] = 0
        for link in network.links[network.activities[index].first_link : network.activities[index].end_link]:
            waiting[index] += placements[link.other].tier <= placements[index].tier
    for tier in range(FREE + 1):
        count = 0
        for index in range(len(order)):
            if placements[index].tier == tier and waiting[index] == 0:
                ready[count] = index
                count += 1
        while count:
            pick = below(stream, count)
            count -= 1
            order[listed], ready[pick] = ready[pick], ready[count]
            activity = network.activities[order[listed]]
            listed += 1
            for link in network.successors[activity.first_successor : activity.end_successor]:
                waiting[link.other] -= 1
                if waiting[link.other] == 0 and placements[link.other].tier == tier:
                    ready[count] = link.other
                    count += 1


@inline
def _cross_orders(
    state: State, head: NDArray[np.uint32], tail: NDArray[np.uint32], cut: int, child: NDArray[np.uint32]
) -> None:
    is_taken = state.keys
    is_taken[:] = 0
    for position in range(cut):
        child[position] = head[position]
        is_taken[head[position]] = 1
    for index in tail:
        if not is_taken[index]:
            child[cut] = index
            cut += 1


@inline
def _mutate(
    network: Network, state: State, stream: Stream, order: NDArray[np.uint32], modes: NDArray[np.uint32], redraw: float
) -> None:
    for position in range(len(order) - 1):
        if uniform(stream) < MUTATION and _may_swap(network, state, order[position], order[position + 1]):
            order[position], order[position + 1] = order[position + 1], order[position]
    for index in range(len(modes)):
        if uniform(stream) < redraw:
            activity = network.activities[index]
            modes[index] = activity.first_mode + below(stream, activity.end_mode - activity.first_mode)


@inline
def _may_swap(network: Network, state: State, earlier: int, later: int) -> bool:
    activity = network.activities[later]
    may_swap = bool(state.placements[later].tier == state.placements[earlier].tier)
    for at in range(activity.first_link, activity.end_link):
        may_swap &= network.links[at].other != earlier or network.links[at].is_loose == 1
    return may_swap
