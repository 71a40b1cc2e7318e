"""Seeks each project's turn, the day that its work aims for, by the cross-entropy method.

By name, one changed crew reshuffles all later ones, so a single schedule says little about its turns: much of its score
is luck. The mean of a batch's best is steadier.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from optimizer.records import Records
from optimizer.scheduling.annealing.local_search import LocalSearch
from optimizer.scheduling.evolution.breeding import Genes, by_latest_start
from optimizer.scheduling.evolution.island import Island
from optimizer.scheduling.individual import RANK, Individual
from optimizer.scheduling.parameters import SEEKING, SWEEPS

Turns = NDArray[np.float64]
Sample = tuple[Individual, Turns]


class Seeker:
    def __init__(self, island: Island, searches: list[LocalSearch], placements: Records, guess: Turns) -> None:
        self._island, self._improvers, self._placements = island, searches, placements
        network = self._network = island.encoding.network
        self._open = np.unique(network.activities["project"])
        undelayed = network.projects["undelayed"].astype(float)
        self._guesses = [guess, 1.5 * undelayed, guess + undelayed]
        self.turns, self._spread = guess, 1.0

    def seek(self, kept: int) -> list[Individual]:
        """The best that it has met. It stops once the turns have settled, or its part of the lap is used."""
        most = SEEKING.samples_a_project * len(self._open)
        share = SEEKING.large_share if len(self._placements) > SWEEPS.most_unswept else SEEKING.share_of_lap
        share = SEEKING.steady_share if self._island.encoding.problem.is_steady else share
        found = self._sample(self._guesses)
        if not found:
            return []
        self.turns = found[0][0].finishes.astype(float)
        width, best, count = max(float(self.turns[self._open].std()), 4.0), [found[0][0]], 0
        while (used := max(count / most, self._improvers[0].used / share)) < 1:
            first, last = SEEKING.spreads
            self._spread = width * first * (last / first) ** used
            size = max(SEEKING.batch, int(count / max(used, 0.02) / 50))
            found, count = self._sample([self._draw(self._island.rng) for _ in range(size)]), count + size
            if len(found) < size:
                break
            elite, pull = found[: round(SEEKING.best_share * size)], SEEKING.finish_pull
            self.turns = np.mean([turns + pull * (one.finishes - turns) for one, turns in elite], axis=0)
            best = sorted([*best, *(one for one, _ in elite)], key=RANK)[:kept]
        return best

    def genes(self, rng: np.random.Generator) -> Genes:
        return by_latest_start(self._network, self._placements, self._draw(rng))

    def _draw(self, rng: np.random.Generator) -> Turns:
        return self.turns + rng.normal(0, self._spread, len(self.turns))

    def _sample(self, batch: list[Turns]) -> list[Sample]:
        """The best first. It leaves out those that there was no time for."""
        if self._island.is_done:
            return []
        count = len(self._improvers)
        jobs = [partial(self._decode, improver, batch[at::count]) for at, improver in enumerate(self._improvers)]
        found = sorted((one for part in self._island.threads.run(jobs) for one in part), key=lambda one: one[0].rank)
        self._island.offer(one for one, _ in found[:1])
        return found

    def _decode(self, improver: LocalSearch, batch: list[Turns]) -> list[Sample]:
        genes = (by_latest_start(self._network, self._placements, turns) for turns in batch if improver.used < 1)
        return [(improver.try_out(one), one.turns) for one in genes]
