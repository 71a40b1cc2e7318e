"""Seeks each project's target finish by the cross-entropy method."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from optimizer.records import Records
from optimizer.scheduling.annealing.local_search import LocalSearch
from optimizer.scheduling.evolution.breeding import Genes, by_latest_start
from optimizer.scheduling.evolution.island import Island
from optimizer.scheduling.individual import COST, Individual
from optimizer.scheduling.parameters import ROLLING, TARGETS

Targets = NDArray[np.float64]
Sample = tuple[Individual, Targets]


class Seeker:
    def __init__(self, island: Island, searches: list[LocalSearch], placements: Records, guess: Targets) -> None:
        self._island, self._improvers, self._placements = island, searches, placements
        network = self._network = island.encoding.network
        self._open = np.unique(network.activities["project"])
        undelayed = network.projects["undelayed"].astype(float)
        self._guesses = [guess, 1.5 * undelayed, guess + undelayed]
        self.targets, self._spread = guess, 1.0

    def seek(self, kept: int) -> list[Individual]:
        """The best that it has met. It stops once the targets have settled, or its part of the lap is used."""
        most = TARGETS.samples_a_project * len(self._open)
        share = TARGETS.large_share if len(self._placements) > ROLLING.most_at_once else TARGETS.share_of_lap
        share = TARGETS.steady_share if self._island.encoding.problem.is_steady else share
        found = self._sample(self._guesses)
        if not found:
            return []
        self.targets = found[0][0].finishes.astype(float)
        width, best, count = max(float(self.targets[self._open].std()), 4.0), [found[0][0]], 0
        while (used := max(count / most, self._improvers[0].used / share)) < 1:
            first, last = TARGETS.spreads
            self._spread = width * first * (last / first) ** used
            size = max(TARGETS.batch, int(count / max(used, 0.02) / 50))
            found, count = self._sample([self._draw(self._island.rng) for _ in range(size)]), count + size
            if len(found) < size:
                break
            elite, pull = found[: round(TARGETS.best_share * size)], TARGETS.finish_pull
            self.targets = np.mean([targets + pull * (one.finishes - targets) for one, targets in elite], axis=0)
            best = sorted([*best, *(one for one, _ in elite)], key=COST)[:kept]
        return best

    def genes(self, rng: np.random.Generator) -> Genes:
        return by_latest_start(self._network, self._placements, self._draw(rng))

    def _draw(self, rng: np.random.Generator) -> Targets:
        return self.targets + rng.normal(0, self._spread, len(self.targets))

    def _sample(self, batch: list[Targets]) -> list[Sample]:
        """The best first. It leaves out those that there was no time for."""
        if self._island.is_done:
            return []
        count = len(self._improvers)
        jobs = [partial(self._decode, search, batch[at::count]) for at, search in enumerate(self._improvers)]
        found = sorted((one for part in self._island.threads.run(jobs) for one in part), key=lambda one: one[0].cost)
        self._island.offer(one for one, _ in found[:1])
        return found

    def _decode(self, search: LocalSearch, batch: list[Targets]) -> list[Sample]:
        genes = (by_latest_start(self._network, self._placements, targets) for targets in batch if search.used < 1)
        return [(search.evaluate(one), one.targets) for one in genes]
