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
from optimizer.scheduling.spans import Spans
from optimizer.scheduling.state import new_state
from optimizer.search import Clock, Search
from optimizer.solution import Schedule


class Repairing(NamedTuple):
    # One more changed activity is worth about four days on a project's finish.
    prices: Prices = Prices(
        handover=1 / 4,
        pause=1.0,
        most_interruptions=1.0,
        mode=4.0,
        date=3.0,
        crew=3.0,
        hour=1.0,
        end=1.0,
        distance=1 / 64,
        counts_money=False,
    )
    shares: Shares = Shares(reorder=0.004, tier=1, extra=0, skip_unchanged=0.95, overtake=0.35, crew=0.5, mode=0.3)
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
    spans = Spans(problem) if any(activity.spans for activity in problem.activities) else None
    real = encode_with_room(spans.problem if spans else problem, Options(counting=BY_NAME))
    moves = int(np.clip(REPAIRING.placements // max(len(real.sources), 1), *REPAIRING.moves))
    island = Island(_priced_by_change(real), Clock(Search(work=moves, threads=len(REPAIRING.heats))), None, None, None)
    order, placements = island.state.order, island.state.placements
    if real.sources:
        found = _search(island)
        order, placements = found.order, found.placements
    best = decode(real.network, island.state, order, placements)
    if spans:
        real, best = spans.settle(real, best)
    if best.cost.violations > island.most_violations:
        raise no_plan_error(real, best)
    schedule = to_schedule(
        real, new_state(real.network) if spans else island.state, best, optimal=False, moves=island.moves
    )
    return spans.add_to(schedule) if spans else schedule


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
    """Without due dates and aims, which would outrank any number of changes."""
    problem, network, detail = encoding.problem, encoding.network, encoding.network.detail
    assert detail
    projects, modes, activities = network.projects.copy(), network.modes.copy(), detail.activities.copy()
    for activity in (problem.activities[index] for index in encoding.sources):
        if activity.previous and activity.previous.end is not None:
            end = problem.office_day(activity.previous.end)
            projects["finished"][activity.project] = max(projects["finished"][activity.project], end)
    projects["delay_weight"], projects["first_weight"] = projects["priority"], 0
    modes["spending"] = modes["money"] = projects["late_cost"] = activities["earliness_price"] = 0
    projects["buffer_begins"] = projects["due"] = activities["due"] = activities["project_due"] = NEVER
    is_planned = activities["published_begin"][encoding.owners] >= 0
    modes["price"] = REPAIRING.prices.mode * (is_planned & (detail.modes["is_published"] == 0))
    detail = detail._replace(
        activities=activities,
        prices=REPAIRING.prices,
        movable=detail.movable[network.activities["tier"][detail.movable] == PINNED],  # nothing newly interrupts
    )
    undated = replace(problem, activities=[replace(one, due=None) for one in problem.activities])
    return replace(encoding, problem=undated, network=network._replace(projects=projects, modes=modes, detail=detail))
