"""The tuned method: first individuals, quicker searches that give it a start, and then the genetic algorithm."""

from collections.abc import Sequence

import numpy as np

from optimizer.records import Records
from optimizer.scheduling.annealing.local_search import LocalSearch
from optimizer.scheduling.construction.first_crews import with_all_extras, with_cheap_crews
from optimizer.scheduling.construction.first_tiers import first_tiers
from optimizer.scheduling.construction.known_plans import Plan, other_plan, published_plan
from optimizer.scheduling.construction.relaxation import relaxation_for
from optimizer.scheduling.construction.targets import Targets
from optimizer.scheduling.evolution.breeding import project_by_project
from optimizer.scheduling.evolution.genetic import Evolution
from optimizer.scheduling.evolution.island import Island
from optimizer.scheduling.evolution.pacing import effort_for, restarts_of
from optimizer.scheduling.individual import COST, Individual
from optimizer.scheduling.objective.loads import Loads
from optimizer.scheduling.parameters import BREEDING, COUNTING_SHARES, NAMING_SHARES, PACING
from optimizer.scheduling.placements import without_holds


def evolve(island: Island, starts: Sequence[Plan] = ()) -> None:
    encoding, network, clock, loads = island.encoding, island.encoding.network, island.clock, Loads(island.encoding)
    shares = COUNTING_SHARES
    if encoding.has_names:
        shares = NAMING_SHARES._replace(reorder=PACING.named_reorders / max(len(network.activities), 100))
    rngs = island.rng.spawn(clock.search.thread_count)
    island.workers = searches = [LocalSearch(encoding, clock, island.bound, rng, shares) for rng in rngs]
    modes = island.affordable_placements(loads.of_modes() + BREEDING.day_cost * network.modes["days"])
    genes = project_by_project(network, modes, loads.of_modes(), island.rng, noise=0)
    tiered = first_tiers(encoding, island.state, modes, genes.keys)
    tiered[0] = with_cheap_crews(network, island.state, tiered[0])
    first = _first_individuals(island, tiered, starts)
    island.offer(first)
    island.poll()
    limit = clock.search.seconds or 1
    relaxation = None if island.is_done else relaxation_for(island, tiered[0].cost.last_finish)
    seeks_targets = network.detail and len(np.unique(network.activities["project"])) > 1

    def begins_phase(until: float) -> bool:
        """Each phase has what the one before has left."""
        clock.phase = island.used, until / limit
        return not island.is_done and clock.phase[0] < clock.phase[1]

    for end in (*restarts_of(clock.search, clock.seconds), limit):
        targets, found, placements, guess = None, [], without_holds(tiered[0].placements), genes.targets
        if relaxation and begins_phase(end) and (found := relaxation.run(placements, end - clock.seconds, evolve)):
            island.offer(found)
            placements, guess = found[0].placements, found[0].finishes.astype(float)
        if seeks_targets and not (relaxation and relaxation.is_close) and begins_phase(end):
            effort = effort_for(clock.search, end - clock.phase[0] * limit, network)
            targets = Targets(island, searches, _with_extras_of(first[0], placements), guess, effort)
            sought = targets.seek()
            targets, found = targets if sought else None, found + sought
        if begins_phase(end):
            seconds = (clock.phase[1] - clock.phase[0]) * limit
            evolution = Evolution(island, searches, loads, placements, first + found, seconds, targets)
            if relaxation and relaxation.is_all_but_exact and found and not found[0].cost.violations:
                evolution.polish()
            else:
                evolution.run()


def _with_extras_of(best: Individual, placements: Records) -> Records:
    """Days late come before money, so the order is sought with all the help that has proved to cut them."""
    placements = placements.copy()
    for gene in ("most_extra", "calls_reserves"):
        placements[gene] = best.placements[gene]
    return placements


def _first_individuals(island: Island, tiered: list[Individual], starts: Sequence[Plan]) -> list[Individual]:
    network, tiers = island.encoding.network, without_holds(tiered[0].placements)
    known = [*published_plan(island, tiers), *(other_plan(island, plan, tiers) for plan in starts)]
    first = sorted([*tiered, *known, *filter(None, [island.best])], key=COST)
    return sorted([*first, *with_all_extras(network, island.state, first[0])], key=COST)
