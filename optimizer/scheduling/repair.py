"""The least change to a plan that makes it hold, as after a move by hand. No clock is read, so it always repeats.

It is the usual local search, by name, under other prices: a change costs more than days of delay, and a project gains
nothing by finishing sooner than it did.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from optimizer.pins import check_pins
from optimizer.problem import Problem
from optimizer.scheduling.annealing.local_search import LocalSearch
from optimizer.scheduling.construction.first_tiers import first_tiers
from optimizer.scheduling.construction.known_plans import published_plan
from optimizer.scheduling.diagnosis import no_plan_error
from optimizer.scheduling.encoding.encoder import Encoding, Options
from optimizer.scheduling.encoding.network import NEVER, PINNED
from optimizer.scheduling.encoding.teams import BY_NAME
from optimizer.scheduling.evolution.island import Island
from optimizer.scheduling.horizon import encode_with_room
from optimizer.scheduling.individual import COST, Individual, decode
from optimizer.scheduling.moves.parameters import Shares
from optimizer.scheduling.objective.prices import Prices
from optimizer.scheduling.parameters import Heat
from optimizer.scheduling.schedules import to_schedule
from optimizer.search import Clock, Search
from optimizer.solution import Schedule


class Repairing(NamedTuple):
    # One more changed activity is worth about four days on a project's finish.
    prices: Prices = Prices(
        handover=1 / 4, pause=1, most_interruptions=1, mode=4, date=3, crew=3, hour=1, end=1, distance=1 / 64
    )
    shares: Shares = Shares(reorder=0.004, tier=1, skip_unchanged=0.95, overtake=0.35, crew=0.5, mode=0.3)
    heats: tuple[Heat, ...] = (Heat(2, 0.3), Heat(0.6, 0.3))  # a thread for each, however many cores there are
    cold: Heat = Heat(0.01, 0.01)
    cools_at: float = 0.8  # of the moves
    placements: int = 600_000  # that the moves of all threads would make, if each decoded the whole plan
    moves: tuple[int, int] = (200, 6000)  # the fewest and the most


REPAIRING = Repairing()


def least_change(problem: Problem) -> Schedule:
    """From each activity's `previous`. Raises `Impossible` or `NoPlanFound`."""
    if not problem.bends_pins:
        check_pins(problem)
    real = encode_with_room(problem, Options(counting=BY_NAME))
    moves = int(np.clip(REPAIRING.placements // max(len(real.sources), 1), *REPAIRING.moves))
    island = Island(_priced_by_change(real), Clock(Search(work=moves, threads=len(REPAIRING.heats))), None, None, None)
    if not real.sources:
        return island.result(decode(real.network, island.state, island.state.order, island.state.placements))
    best = _search(island)
    if best.cost.violations > island.most_violations:
        raise no_plan_error(real, best)
    best = decode(real.network, island.state, best.order, best.placements)
    return to_schedule(real, island.state, best, optimal=False, moves=island.moves)


def _search(island: Island) -> Individual:
    encoding, network = island.encoding, island.encoding.network
    placements = island.affordable_placements(network.modes["days"] / 1024)
    tiered = first_tiers(encoding, island.state, placements, network.activities["previous_start"].astype(float))
    first = min([*tiered, *published_plan(island, tiered[0].placements)], key=COST)
    if first.cost <= island.bound:
        return first
    rngs = island.rng.spawn(len(REPAIRING.heats))
    island.workers = searches = [LocalSearch(encoding, island.clock, island.bound, r, REPAIRING.shares) for r in rngs]

    def anneal(search: LocalSearch, heat: Heat) -> Individual:
        return search.polish(search.polish(first, REPAIRING.cools_at, heat), 1, REPAIRING.cold)

    with island.threads:
        found = island.threads.run([partial(anneal, *job) for job in zip(searches, REPAIRING.heats, strict=True)])
    return min([first, *found], key=COST)


def _priced_by_change(encoding: Encoding) -> Encoding:
    """Without due dates and thrift, which would outrank any number of changes."""
    problem, network, detail = encoding.problem, encoding.network, encoding.network.detail
    assert detail
    projects, modes, activities = network.projects.copy(), network.modes.copy(), detail.activities.copy()
    for activity in (problem.activities[index] for index in encoding.sources):
        if activity.previous and activity.previous.end is not None:
            end = problem.office_day(activity.previous.end)
            projects["finished"][activity.project] = max(projects["finished"][activity.project], end)
    projects["due"] = activities["due"] = activities["project_due"] = NEVER
    is_planned = activities["published_begin"][encoding.owners] >= 0
    modes["price"] = REPAIRING.prices.mode * (is_planned & (detail.modes["is_published"] == 0))
    detail = detail._replace(
        activities=activities,
        prices=Prices(*map(float, REPAIRING.prices)),
        movable=detail.movable[network.activities["tier"][detail.movable] == PINNED],  # nothing newly interrupts
    )
    undated = replace(problem, activities=[replace(one, due=None) for one in problem.activities])
    return replace(encoding, problem=undated, network=network._replace(projects=projects, modes=modes, detail=detail))
