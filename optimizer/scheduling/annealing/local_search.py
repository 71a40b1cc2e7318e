"""One thread's local search: it targets genes into an individual, as good as a slice of the limit allows."""

import numpy as np

from optimizer.cost import WORST, Cost, Weights, added
from optimizer.randomness import new_stream
from optimizer.records import Records
from optimizer.scheduling.annealing.metropolis import Best, Settings, anneal
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import FREE, NEVER
from optimizer.scheduling.evolution.breeding import Genes
from optimizer.scheduling.evolution.crossover import Parent, cross
from optimizer.scheduling.individual import Incumbent, Individual, decode, read, total_delay
from optimizer.scheduling.moves.parameters import Shares
from optimizer.scheduling.moves.sorting import lower_keys, order_by, sort_by_start
from optimizer.scheduling.objective.parts import projects_cost
from optimizer.scheduling.parameters import ANNEALING, BREEDING, PACING, ROLLING, TARGETS, Heat
from optimizer.scheduling.placements import without_holds
from optimizer.scheduling.state import new_state
from optimizer.scheduling.window import open_window
from optimizer.search import Clock


class LocalSearch:
    def __init__(self, encoding: Encoding, clock: Clock, bound: Cost, rng: np.random.Generator, shares: Shares) -> None:
        self._shares = Shares(*map(float, shares))  # a whole number would compile the search again
        network = self.network = encoding.network
        self.clock, self.bound, self.rng = clock, bound, rng
        self.state, self.stream = new_state(network), new_stream(rng)
        self.loads = np.zeros(len(network.modes), np.float32)
        self.moves = 0
        self.incumbent: Incumbent | None = None
        self.best: Individual | None = None
        finishes = network.projects["finished"].astype(np.int64)
        self._best, self._least = Best(self.state.order.copy(), self.state.placements.copy(), finishes), WORST
        self._highest_price = encoding.highest_price * (encoding.highest_price > 1)
        self._priorities = network.projects["priority"]
        self._usual_priority = float(self._priorities[np.unique(network.activities["project"])].mean())
        self._compactness = 0.0
        if encoding.has_names and not encoding.problem.is_steady:  # there it would outweigh the price of a change
            weights = network.projects["delay_weight"][np.unique(network.activities["project"])]
            self._compactness = (
                ANNEALING.compactness * float(weights.sum()) / max(len(network.activities), 12 * len(weights))
            )
        self._usual_price, self._has_late_costs = encoding.usual_price, bool(network.projects["late_cost"].any())
        has_thrift = network.modes["money"].any() or (network.detail and network.detail.modes["is_thrifty"].any())
        self._trades_money = bool(has_thrift or self._has_late_costs)
        self._above_money = ANNEALING.step_up if self._usual_price else 1.0
        self._above_late = ANNEALING.step_up if network.projects["first_weight"].any() else 1.0
        projects = network.projects
        last_days = projects["buffer_price"] + projects["buffer_rise"] * (projects["due"] - projects["buffer_begins"])
        # A day late must weigh more than any one price, and than any day of a buffer.
        dearest_day = float(last_days[projects["due"] > projects["buffer_begins"]].max(initial=0))
        self._highest_price += dearest_day / ANNEALING.late_weight
        done = np.delete(network.projects, network.activities["project"])
        self._cost_of_finished = projects_cost(done, done["finished"].astype(np.int64))  # the kernel leaves them out

    @property
    def used(self) -> float:
        return self.clock.phase_fraction(self.moves)

    def evaluate(self, genes: Genes) -> Individual:
        self.moves += TARGETS.moves_a_sample
        return self._noted(decode(self.network, self.state, self._order_of(genes), without_holds(genes.placements)))

    def improve(self, genes: Genes, until: float, heat: Heat) -> Individual:
        """Anneals the whole order until that fraction of the limit is used."""
        return self._anneal_all(self._order_of(genes), without_holds(genes.placements), until, heat)

    def polish(self, individual: Individual, until: float, heat: Heat) -> Individual:
        """Starts from the individual's very order, so the result is never worse."""
        return self._anneal_all(individual.order, individual.placements, until, heat)

    def mate(self, mother: Individual, father: Individual, moves: int, heat: Heat) -> Individual:
        """Their briefly annealed child; or the mother, if she is better."""
        network, state, size = self.network, self.state, len(mother.order)
        length = int(size * self.rng.uniform(*BREEDING.stretch))
        end = int((size + length) * self.rng.random())  # it may hang over either end, so those get their turn too
        parents = Parent(mother.order, mother.placements), Parent(father.order, father.placements)
        cross(network, state, *parents, max(end - length, 0), min(end, size), self.stream)
        if network.detail and network.detail.has_windows:
            state.placements[:] = without_holds(state.placements)
        open_window(network, state, 0, size)
        state.window["cursor"], self._least = int(size * self.rng.random()), WORST
        settings = self._settings(heat.first, ANNEALING.mixing_severity, 0, ANNEALING.most_hint * self.rng.random())
        self._make_moves(settings._replace(cooling=(heat.last / heat.first) ** (1 / moves)), moves)
        if added(self._least, self._cost_of_finished) > mother.cost:
            return mother
        return self._noted(read(network, state, self._take_best(0, size)))

    def roll(self, genes: Genes, until: float, heat: Heat) -> Individual:
        """A rolling horizon: the window moves through the projects, so more of them make no move slower."""
        network, state, size = self.network, self.state, len(genes.keys)
        targets = genes.targets[network.activities["project"]]
        targets = np.where(network.activities["latest"] < NEVER, np.minimum(targets, genes.keys), targets)
        is_free = genes.placements["tier"] == FREE
        targets[~is_free] = -np.inf
        lower_keys(network.activities, network.links, is_free, targets)
        order = self._order_of(genes)
        state.order[:], state.placements[:] = (
            order[np.argsort(targets[order], kind="stable")],
            without_holds(genes.placements),
        )
        targets = targets[state.order]
        firsts = range(0, max(size - ROLLING.window, 0) + ROLLING.step, ROLLING.step)
        for done, first in enumerate(firsts):
            end = int(np.searchsorted(targets, targets[min(first + ROLLING.window, size) - 1], "right"))
            self._anneal(first, end, self.used + (until - self.used) / (len(firsts) - done), heat)
            sort_by_start(network, state)
            open_window(network, state, first, first)  # the bookings were made in the old order, so they all go back
        return self._noted(read(network, state, open_window(network, state, 0, size)))

    def _order_of(self, genes: Genes) -> Records:
        return order_by(self.network, genes.placements, genes.keys)

    def _noted(self, individual: Individual) -> Individual:
        if self.best is None or individual.cost < self.best.cost:
            self.best = individual
        return individual

    def _anneal_all(self, order: Records, placements: Records, until: float, heat: Heat) -> Individual:
        self.state.order[:], self.state.placements[:] = order, placements
        return self._noted(read(self.network, self.state, self._anneal(0, len(order), until, heat)))

    def _anneal(self, first: int, end: int, until: float, heat: Heat) -> Cost:
        """Leaves the state at its best, and returns the cost of the window's activities."""
        network, state = self.network, self.state
        cost = open_window(network, state, first, end)
        behind = np.bincount(network.activities["project"][state.order[end:]], minlength=len(self._priorities))
        waiting = float(self._priorities[behind > 0].sum())
        self._least, hint = WORST, ANNEALING.most_hint * self.rng.random()
        cost_of_move = (end - first + 100) * (PACING.naming_cost if network.detail else 1)
        began, batch, longest_batch = self.used, 8 if network.detail else 32, max(32, int(1_000_000 / cost_of_move))
        while (used := self.used) < until:
            cooled = (used - began) / (until - began)
            warmth = heat.first * (heat.last / heat.first) ** cooled
            self._make_moves(self._settings(warmth, ANNEALING.last_severity**cooled, waiting, hint), batch)
            if self.used - used < (until - began) / 40:
                batch = min(2 * batch, longest_batch)
            if end - first == len(state.order):
                least = added(self._least, self._cost_of_finished)
                self.incumbent = Incumbent(least, total_delay(network, self._best.finishes))
                if least <= self.bound:
                    break
        return cost if self._least == WORST else self._take_best(first, end)

    def _make_moves(self, settings: Settings, moves: int) -> None:
        self._least = anneal(
            self.network, self.state, self._best, self._least, self.loads, settings, self.stream, moves
        )
        self.moves += moves

    def _take_best(self, first: int, end: int) -> Cost:
        chosen = self.state.order[first:end] = self._best.order[first:end]
        self.state.placements[chosen] = self._best.placements[chosen]
        return open_window(self.network, self.state, first, end)

    def _settings(self, warmth: float, severity: float, waiting: float, hint: float) -> Settings:
        """`waiting` is the priority of the projects behind the window."""
        # Money weighs more than the highest price, so where there is a choice to search, the heat must match that.
        warmth_for_money = warmth * self._highest_price / severity * self._trades_money
        severity += self._highest_price
        highest = severity * self._above_money * self._above_late
        weights = Weights(
            violations=ANNEALING.violation_weight * highest * (float(self._priorities.max()) + waiting),
            first_delay=ANNEALING.late_weight * highest,
            days_late=ANNEALING.late_weight * severity * self._above_money,
            money=ANNEALING.money_weight * severity / (self._usual_price or 1),
            least_money=ANNEALING.least_money_weight * severity,
            last_finish=ANNEALING.last_finish_weight + ROLLING.last_weight * waiting,
        )
        return Settings(
            temperature=warmth * (self._usual_priority + ROLLING.extra_heat * waiting) + warmth_for_money,
            cooling=1.0,
            weights=weights,
            shares=self._shares,
            has_late_costs=self._has_late_costs,
            compactness=self._compactness * min(1.0, 5 * warmth),
            load=ROLLING.load_weight * waiting,
            load_hint=hint * min(1.0, 5 * warmth),
        )
