"""The genetic algorithm of the tuned method. Every child is improved by local search.

A few generations look for a good order of projects. Rounds of mixing then trade well-packed stretches of time between
the individuals, as the population shrinks. The last few are annealed at length.
"""

from collections.abc import Callable
from functools import partial
from itertools import takewhile
from math import ceil

import numpy as np

from optimizer.records import Records
from optimizer.scheduling.annealing.local_search import LocalSearch
from optimizer.scheduling.construction.targets import Targets
from optimizer.scheduling.encoding.network import HANDOVER_RULES
from optimizer.scheduling.evolution import breeding
from optimizer.scheduling.evolution.breeding import Genes
from optimizer.scheduling.evolution.island import Island
from optimizer.scheduling.evolution.pacing import Round, pace_for
from optimizer.scheduling.individual import COST, Individual
from optimizer.scheduling.objective.loads import Loads
from optimizer.scheduling.objective.prices import PRICES
from optimizer.scheduling.parameters import BREEDING, HEATS, PACING, Heat

Breeder = Callable[[LocalSearch], list[Individual]]


class Evolution:
    def __init__(
        self,
        island: Island,
        searches: list[LocalSearch],
        loads: Loads,
        placements: Records,
        population: list[Individual],
        seconds: float,
        targets: Targets | None,
    ) -> None:
        self.targets = targets
        self.island, self.network, self.search = island, island.encoding.network, island.clock.search
        self.searches, self.loads, self.placements = searches, loads, placements
        self.is_steady = island.encoding.problem.is_steady
        self.is_lone = len(np.unique(self.network.activities["project"])) == 1
        self.pace = pace_for(self.search, seconds, self.network)
        # An earlier restart's best would soon take over a fresh search, so it waits for the end.
        self.earlier = [island.best] if island.best else []
        self.population = sorted(population + self.earlier * self.is_steady, key=COST)

    def run(self) -> None:
        for generation, until in enumerate(self.pace.generations):
            breed = partial(self._breed, parents=self._parents(), until=until, founding=self.is_lone or not generation)
            self._select(self._in_threads(breed) + self.population, self.pace.individuals)
            self.loads.learn_prices(self.population[0])
        for mixing in takewhile(lambda _: not self.island.is_done, self.pace.rounds):
            self._select(self._in_threads(partial(self._mix, mixing=mixing)), mixing.survivors)
        self._select(self._in_threads(self._finish) + self.population + self.earlier, 1)
        self.polish()

    def polish(self) -> None:
        self._in_threads(lambda search: [search.polish(self.population[0], 1, self._fitted(HEATS.polishing))])

    def _in_threads(self, breed: Breeder) -> list[Individual]:
        """All the threads' children, and any migrants."""
        if self.island.is_done:
            return self.population
        loads = self.loads.of_modes()
        for search in self.searches:
            search.loads = loads
        broods = self.island.threads.run([partial(breed, search) for search in self.searches])
        children = [child for brood in broods for child in brood]
        self.island.offer(children)
        return children + self.island.migrants()

    def _select(self, candidates: list[Individual], count: int) -> None:
        distinct = {one.fingerprint: one for one in candidates}
        self.population = sorted(distinct.values(), key=COST)[: max(2, count)]

    def _parents(self) -> list[Individual]:
        """Only the best of each order of projects, or near twins would crowd out the other orders."""
        by_order = {np.argsort(one.finishes, kind="stable").tobytes(): one for one in reversed(self.population)}
        return sorted(by_order.values(), key=COST)[: max(2, round(BREEDING.parent_share * self.pace.individuals))]

    def _breed(self, search: LocalSearch, parents: list[Individual], until: float, founding: bool) -> list[Individual]:
        count = ceil(self.pace.individuals / len(self.searches))
        improve = search.roll if self.pace.rolls else search.improve
        children: list[Individual] = []
        while len(children) < count and search.used < until:
            end = search.used + (until - search.used) / (count - len(children))
            if self.is_steady and search.rng.random() < BREEDING.repair_share:
                children.append(self._repair(search, parents, end))
            else:
                genes = self._founder(search) if founding else self._offspring(parents, search.rng)
                children.append(improve(genes, end, self._fitted(HEATS.breeding)))
            if children[-1].cost <= self.island.bound:
                break
        return children

    def _founder(self, search: LocalSearch) -> Genes:
        if self.targets and search.rng.random() < BREEDING.sought_share:
            return self.targets.genes(search.rng)
        noise = 0.3 * search.rng.random() * min(1.5, 15 / len(self.network.projects))
        placements = self.placements.copy()
        if self.network.detail and self.network.detail.has_handovers:
            placements["handover"] = search.rng.integers(len(HANDOVER_RULES)) * (
                search.rng.random() < 20 / len(placements)
            )
            placements["stays_as_it_starts"] = search.rng.random() < 0.5
        return breeding.project_by_project(self.network, placements, search.loads, search.rng, noise)

    def _offspring(self, parents: list[Individual], rng: np.random.Generator) -> Genes:
        mother, father = (parents[place] for place in rng.choice(len(parents), 2, replace=len(parents) < 2))
        if self.search.crossover and rng.random() < BREEDING.blend_share:
            return breeding.blend_projects(self.network, mother, father, rng)
        return breeding.move_project(self.network, breeding.genes_of(mother), rng)

    def _repair(self, search: LocalSearch, parents: list[Individual], until: float) -> Individual:
        """Most of a steady re-plan's children stay close to a parent, since each change costs."""
        parent = parents[int(len(parents) * search.rng.random() ** 2)]
        return search.polish(parent, until, self._fitted(Heat(PRICES.date * 8 ** search.rng.uniform(-0.3, 1), 0)))

    def _mix(self, search: LocalSearch, mixing: Round) -> list[Individual]:
        """A child can replace only its own mother, so no one line takes over."""
        mothers, rng, heat = self._share_of(search), search.rng, self._fitted(HEATS.mixing)
        while search.used < mixing.until:
            place = int(len(mothers) * rng.random())
            father = self.population[int(len(self.population) * min(rng.random(), rng.random()))]
            partner = father if self.search.crossover else mothers[place]
            mothers[place] = search.mate(mothers[place], partner, mixing.moves, heat)
        return mothers

    def _finish(self, search: LocalSearch) -> list[Individual]:
        parent = self._share_of(search)[0]
        if self.pace.rolls and not self.is_steady:
            return [search.roll(breeding.genes_of(parent), PACING.finishing_ends, HEATS.rolling)]
        return [search.polish(parent, PACING.finishing_ends, self._fitted(HEATS.finishing))]

    def _share_of(self, search: LocalSearch) -> list[Individual]:
        """Threads do not share individuals while there are enough, and each has its best first."""
        return self.population[self.searches.index(search) % len(self.population) :: len(self.searches)]

    def _fitted(self, heat: Heat) -> Heat:
        if self.is_steady:  # cold enough to feel the price of one changed date
            return Heat(heat.first, PRICES.date / 8 / float(self.network.projects["priority"].max()))
        factors = HEATS.lone_factors if self.is_lone else Heat(1, 1)
        return Heat(factors.first * heat.first, factors.last * heat.last)
