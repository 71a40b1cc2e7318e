"""One thread's local search: it turns genes into an individual, as good as a slice of the limit allows."""

import numpy as np

from optimizer.randomness import new_stream
from optimizer.scheduling.annealing.metropolis import Best, Weights, anneal
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import FREE, NEVER
from optimizer.scheduling.evolution.breeding import Genes
from optimizer.scheduling.evolution.crossover import Parent, cross
from optimizer.scheduling.individual import Individual, read, score_of
from optimizer.scheduling.moves.sorting import lower_keys, order_by, sort_by_start
from optimizer.scheduling.parameters import ANNEALING, BREEDING, PACING, SEEKING, SWEEPS, Heat
from optimizer.scheduling.state import Cost, new_state, open_window
from optimizer.search import Clock
from optimizer.solution import Score


class LocalSearch:
    def __init__(self, encoding: Encoding, clock: Clock, bound: Score, rng: np.random.Generator) -> None:
        network, self._stake = encoding.network, encoding.stake * (encoding.stake > 1)
        self.network, self.clock, self.bound, self.rng = network, clock, bound, rng
        self.state, self.stream = new_state(network), new_stream(rng)
        self.loads = np.zeros(len(network.modes), np.float32)
        self.moves = 0
        self.incumbent: tuple[float, ...] | None = None
        self.finest: Individual | None = None
        self._best = Best(np.zeros(5), self.state.order.copy(), self.state.placements.copy())
        self._priorities = network.projects["priority"]
        self._usual_priority = float(self._priorities[np.unique(network.activities["project"])].mean())
        self._top_priority = float(self._priorities.max())
        finished = np.delete(network.projects, network.activities["project"])
        self._finished = score_of(finished, finished["finished"].astype(np.int64))

    @property
    def used(self) -> float:
        return self.clock.lap_fraction(self.moves)

    def improve(self, genes: Genes, until: float, heat: Heat) -> Individual:
        """Anneals the whole order until that fraction of the limit is used."""
        self.state.order[:], self.state.placements[:] = (
            order_by(self.network, genes.placements, genes.keys),
            genes.placements,
        )
        return self._result(self._anneal(0, len(genes.keys), until, heat))

    def try_out(self, genes: Genes) -> Individual:
        """As they are."""
        self.state.order[:], self.state.placements[:] = (
            order_by(self.network, genes.placements, genes.keys),
            genes.placements,
        )
        self.moves += SEEKING.moves_a_sample
        return self._result(open_window(self.network, self.state, 0, len(genes.keys)))

    def polish(self, individual: Individual, until: float, heat: Heat) -> Individual:
        """Starts from the individual's very order, so the result is never worse."""
        self.state.order[:], self.state.placements[:] = individual.order, individual.placements
        return self._result(self._anneal(0, len(individual.order), until, heat))

    def mate(self, mother: Individual, father: Individual, moves: int, heat: Heat) -> Individual:
        """Their briefly annealed child; or the mother, if she is better."""
        network, state, size = self.network, self.state, len(mother.order)
        length = int(size * self.rng.uniform(*BREEDING.stretch))
        end = int((size + length) * self.rng.random())  # it may hang over either end, so those get their turn too
        parents = Parent(mother.order, mother.placements), Parent(father.order, father.placements)
        cross(network, state, *parents, max(end - length, 0), min(end, size), self.stream)
        open_window(network, state, 0, size)
        state.window["cursor"] = int(size * self.rng.random())
        self._best.rank[:] = np.inf
        weights = self._weights(heat.first, ANNEALING.mixing_severity, 0, ANNEALING.most_hint * self.rng.random())
        weights = weights._replace(cooling=(heat.last / heat.first) ** (1 / moves))
        anneal(network, state, self._best, self.loads, weights, self.stream, moves)
        self.moves += moves
        if self._best_rank()[:4] > (mother.fault, *mother.score):
            return mother
        return self._result(self._take_best(0, size))

    def sweep(self, genes: Genes, until: float, heat: Heat) -> Individual:
        """Anneals a window that moves through the projects, so that a move's cost does not grow with the portfolio."""
        network, state, size = self.network, self.state, len(genes.keys)
        turns = genes.turns[network.activities["project"]]
        turns = np.where(network.activities["latest"] < NEVER, np.minimum(turns, genes.keys), turns)
        is_free = genes.placements["tier"] == FREE
        turns[~is_free] = -np.inf
        lower_keys(network.activities, network.links, is_free, turns)
        order = order_by(network, genes.placements, genes.keys)
        state.order[:], state.placements[:] = order[np.argsort(turns[order], kind="stable")], genes.placements
        turns = turns[state.order]
        firsts = range(0, max(size - SWEEPS.window, 0) + SWEEPS.step, SWEEPS.step)
        for done, first in enumerate(firsts):
            end = int(np.searchsorted(turns, turns[min(first + SWEEPS.window, size) - 1], "right"))
            self._anneal(first, end, self.used + (until - self.used) / (len(firsts) - done), heat)
            sort_by_start(network, state)
            open_window(network, state, first, first)  # the bookings were made in the old order, so they all go back
        return self._result(open_window(network, state, 0, size))

    def _result(self, cost: Cost) -> Individual:
        individual = read(self.network, self.state, cost)
        if self.finest is None or individual.rank < self.finest.rank:
            self.finest = individual
        return individual

    def _anneal(self, first: int, end: int, until: float, heat: Heat) -> Cost:
        network, state, best = self.network, self.state, self._best
        cost = open_window(network, state, first, end)
        behind = np.bincount(network.activities["project"][state.order[end:]], minlength=len(self._priorities))
        waiting = float(self._priorities[behind > 0].sum())
        best.rank[:], hint = np.inf, ANNEALING.most_hint * self.rng.random()
        cost_of_move = (end - first + 100) * (PACING.naming_cost if network.detail else 1)
        began, batch, longest_batch = self.used, 8 if network.detail else 32, max(32, int(1_000_000 / cost_of_move))
        while (used := self.used) < until:
            cooled = (used - began) / (until - began)
            warmth = heat.first * (heat.last / heat.first) ** cooled
            weights = self._weights(warmth, ANNEALING.last_severity**cooled, waiting, hint)
            anneal(network, state, best, self.loads, weights, self.stream, batch)
            self.moves += batch
            if self.used - used < (until - began) / 40:
                batch = min(2 * batch, longest_batch)
            if end - first == len(state.order):
                self.incumbent = self._best_rank()
                if self.incumbent[:4] <= (0, *self.bound):
                    break
        return cost if best.rank[0] == np.inf else self._take_best(first, end)

    def _take_best(self, first: int, end: int) -> Cost:
        chosen = self.state.order[first:end] = self._best.order[first:end]
        self.state.placements[chosen] = self._best.placements[chosen]
        return open_window(self.network, self.state, first, end)

    def _best_rank(self) -> tuple[float, ...]:
        """With the finished projects, which the kernel leaves out."""
        fault, days_late, cost, last_finish, tpd = self._best.rank.tolist()
        done, done_tpd = self._finished
        return fault, days_late + done.days_late, cost + done.cost, max(last_finish, done.last_finish), tpd + done_tpd

    def _weights(self, warmth: float, severity: float, waiting: float, hint: float) -> Weights:
        return Weights(
            temperature=warmth * (self._usual_priority + SWEEPS.extra_heat * waiting),
            cooling=1.0,
            fault=10.0 * (severity + self._stake) * (self._top_priority + waiting),
            day_late=3.0 * (severity + self._stake),
            last_finish=0.01 + SWEEPS.last_weight * waiting,
            load=SWEEPS.load_weight * waiting,
            load_hint=hint * min(1.0, 5 * warmth),
        )
