"""Seeks a target finish for each project. Activities then go to the decoder by their latest start for those targets.

By name, one changed crew reshuffles all later ones, so much of a single schedule's cost is luck. Both methods here
therefore average over many.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import kernel
from optimizer.records import Records
from optimizer.scheduling.annealing.local_search import LocalSearch
from optimizer.scheduling.evolution.breeding import Genes, by_latest_start
from optimizer.scheduling.evolution.island import Island
from optimizer.scheduling.individual import COST, Individual
from optimizer.scheduling.parameters import BRIEF_TARGETS, LARGE_TARGETS, ROLLING, TARGETS

Days = NDArray[np.float64]


class Sample(NamedTuple):
    individual: Individual
    targets: Days  # by project
    haste: Days  # by activity: how much sooner than its latest start it goes


class Targets:
    def __init__(
        self, island: Island, searches: list[LocalSearch], placements: Records, guess: Days, effort: float
    ) -> None:
        """`effort` is the moves for each activity that there is time for."""
        self._island, self._searches, self._placements = island, searches, placements
        network = self._network = island.encoding.network
        self._open = np.unique(network.activities["project"])
        self._targets, self._haste, self._spread = guess, np.zeros(len(placements)), 1.0
        self._is_large = len(placements) > ROLLING.most_at_once
        self._is_brief = self._is_large or effort < TARGETS.least_effort
        self._tuning = LARGE_TARGETS if self._is_large else BRIEF_TARGETS if self._is_brief else TARGETS
        self._until = self._tuning.steady_share if island.encoding.problem.is_steady else self._tuning.share

    def seek(self) -> list[Individual]:
        """The best that it has met. It stops once the targets have settled, or its part of the phase is used."""
        undelayed, searches = self._network.projects["undelayed"].astype(float), self._searches
        guesses = [undelayed, 0.8 * undelayed, *[self._targets] * (len(searches) > 2 or not self._is_brief)]
        count = len(searches) if self._is_large else max(len(searches), len(guesses))
        jobs = [
            partial(self._follow, search, [guesses[n % len(guesses)] for n in range(at, count, len(searches))])
            for at, search in enumerate(searches)
        ]
        found = self._best_first(self._island.threads.run(jobs))
        if not found:
            return []
        _, self._targets, self._haste = found[0]
        return self._cross_entropy([sample.individual for sample in found])

    def genes(self, rng: np.random.Generator) -> Genes:
        return self._genes(self._draw(rng), self._haste)

    def _follow(self, search: LocalSearch, guesses: list[Days]) -> list[Sample]:
        """Targets follow the finishes that they gave, and work that set one hurries: squeaky wheel optimisation."""
        found, activities, links = [], self._network.activities, self._network.successors
        for targets in guesses:
            haste, slack = np.zeros(len(activities)), np.zeros(len(activities), np.int64)
            for done in range(self._tuning.rounds):
                if search.used >= self._until:
                    break
                one = search.evaluate(self._genes(targets, haste))
                found.append(Sample(one, targets, haste))
                find_slack(activities, links, one.placements, one.finishes, slack)
                pull = TARGETS.first_pull / (1 + done / TARGETS.pull_halves_after)
                targets = targets + pull * (one.finishes - targets)
                haste = haste + pull * (TARGETS.haste * (slack <= 0) - haste / 3)
        return sorted(found, key=_cost)[:2]

    def _cross_entropy(self, best: list[Individual]) -> list[Individual]:
        """It gives none where targets hardly matter: they would crowd out founders that differ in what does."""
        most, count = TARGETS.samples_a_project * len(self._open), 0
        width = max(float(best[0].finishes[self._open].std()), 4.0)
        (first, last), pull = self._tuning.spreads, self._tuning.finish_pull
        while (used := max(count / most, self._searches[0].used / self._until)) < 1 and not self._island.is_done:
            self._spread = width * first * (last / first) ** used
            size = max(TARGETS.batch, int(count / max(used, 0.02) / 50))
            found, count = self._sample([self._draw(self._island.rng) for _ in range(size)]), count + size
            elite = found[: round(TARGETS.best_share * size)]
            best = sorted([*best, *(sample.individual for sample in elite)], key=COST)[: TARGETS.kept]
            if len(found) < size:
                break
            if not self._is_brief and _are_alike(found):
                return []
            self._targets = np.mean([targets + pull * (one.finishes - targets) for one, targets, _ in elite], axis=0)
        return best

    def _genes(self, targets: Days, haste: Days) -> Genes:
        genes = by_latest_start(self._network, self._placements, targets)
        return genes._replace(keys=genes.keys - haste)

    def _draw(self, rng: np.random.Generator) -> Days:
        return self._targets + rng.normal(0, self._spread, len(self._targets))

    def _sample(self, batch: list[Days]) -> list[Sample]:
        """It leaves out those that there was no time for."""

        def decode(search: LocalSearch, share: list[Days]) -> list[Sample]:
            timely = (targets for targets in share if search.used < 1)
            return [Sample(search.evaluate(self._genes(one, self._haste)), one, self._haste) for one in timely]

        count = len(self._searches)
        jobs = [partial(decode, search, batch[at::count]) for at, search in enumerate(self._searches)]
        return self._best_first(self._island.threads.run(jobs))

    def _best_first(self, parts: list[list[Sample]]) -> list[Sample]:
        found = sorted((sample for part in parts for sample in part), key=_cost)
        self._island.offer(sample.individual for sample in found[:1])
        return found


def _are_alike(batch: list[Sample]) -> bool:
    best, median = batch[0].individual.cost, batch[len(batch) // 2].individual.cost
    return median <= best._replace(delay=(1 + TARGETS.indifference) * best.delay, last_finish=median.last_finish)


def _cost(sample: Sample) -> tuple[float, ...]:
    return sample.individual.cost


@kernel
def find_slack(
    activities: Records, successors: Records, placements: Records, finishes: NDArray[np.int64], slack: NDArray[np.int64]
) -> None:
    """Roughly, the days by which each activity could end later, by its links alone."""
    for index in range(len(activities) - 1, -1, -1):
        activity, latest = activities[index], finishes[activities[index].project]
        for link in successors[activity.first_successor : activity.end_successor]:
            if link.from_end and not link.to_end:
                latest = min(latest, placements[link.other].start + slack[link.other])
        slack[index] = latest - placements[index].end
