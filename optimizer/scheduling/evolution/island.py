"""One stage 1 search: what both methods share, and its dealings with the caller and with other islands."""

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from optimizer.errors import Impossible
from optimizer.randomness import new_stream
from optimizer.records import Records
from optimizer.scheduling.construction.first_modes import affordable_placements
from optimizer.scheduling.encoding.detail import LOYAL
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import BROKEN_RULE
from optimizer.scheduling.individual import RANK, Individual, decode, find_modes, from_schedule, to_schedule
from optimizer.scheduling.moves.sorting import order_as, order_by
from optimizer.scheduling.objective.bounds import lower_bound
from optimizer.scheduling.state import new_state
from optimizer.search import Clock, Progress, Threads
from optimizer.solution import Schedule

OnProgress = Callable[[Progress], None]
Exchange = Callable[[Schedule], Sequence[Schedule]]

EXCHANGE_SECONDS = 2  # and after each generation


class Worker(Protocol):
    moves: int
    incumbent: tuple[float, ...] | None  # the rank and delay of the best schedule that it has under way
    finest: Individual | None  # the best that it has finished


class Island:
    def __init__(
        self,
        encoding: Encoding,
        clock: Clock,
        on_progress: OnProgress | None,
        should_stop: Callable[[], bool] | None,
        exchange: Exchange | None,
    ) -> None:
        self.encoding, self.clock = encoding, clock
        self._on_progress, self._should_stop, self._exchange = on_progress, should_stop, exchange
        self.rng = np.random.default_rng(clock.search.seed)
        self.threads = Threads(clock, self.poll)
        self.bound = lower_bound(encoding)
        self.state = new_state(encoding.network)
        self.workers: Sequence[Worker] = ()
        self.best: Individual | None = None
        self._shown: tuple[float, ...] = (np.inf,)
        self.most_fault = BROKEN_RULE - 1 if encoding.problem.bends_pins else 0  # that a plan may have
        self._sent: Schedule | None = None
        self._arrivals: list[Individual] = []
        self._next_exchange = 0.0

    @property
    def is_done(self) -> bool:
        return self.used >= 1 or (self.best is not None and self.best.rank <= (0, self.bound))

    @property
    def used(self) -> float:
        return self.clock.fraction(min((worker.moves for worker in self.workers), default=0))

    def offer(self, individuals: Iterable[Individual | None]) -> None:
        self.best = min(filter(None, (self.best, *individuals)), key=RANK, default=None)

    def poll(self) -> None:
        incumbents = [worker.incumbent for worker in self.workers if worker.incumbent]
        known = filter(None, (self.best, *(worker.finest for worker in self.workers)))
        self._shown = min([self._shown, *incumbents, *((one.fault, *one.score, one.tpd) for one in known)])
        if self._on_progress:
            tpd = int(self._shown[4]) if self._shown[0] <= self.most_fault else None
            self._on_progress(Progress(self.used, self.clock.seconds, tpd))
        # A limit on work must not be touched by anything that hangs on the time.
        if self.clock.search.seconds:
            self.clock.stopped |= self._shown[:4] <= (0, *self.bound)
            if self.clock.seconds >= self._next_exchange:
                self.offer(worker.finest for worker in self.workers)
                self._trade()
        if self._should_stop and self._should_stop():
            self.clock.stopped = True

    def migrants(self) -> list[Individual]:
        """Those that have come from other islands since the last call."""
        self._trade()
        arrivals, self._arrivals = self._arrivals, []
        return arrivals

    def _trade(self) -> None:
        if self._exchange and self.best and self.best.fault <= self.most_fault:
            if not self._sent or self._sent.rank != self.best.rank:
                try:
                    self._sent = self.result(self.best)
                except Impossible:  # it is too large to list, which a later one may not be
                    return
            self._arrivals += [from_schedule(self.encoding, self.state, other) for other in self._exchange(self._sent)]
            self.offer(self._arrivals)
            self._next_exchange = self.clock.seconds + EXCHANGE_SECONDS

    def result(self, individual: Individual) -> Schedule:
        unpriced = individual.score._replace(cost=individual.score.cost - individual.changes)
        is_thrifty = self.encoding.network.modes["price"][individual.placements["mode"]].max(initial=0) >= 1
        optimal = not individual.fault and unpriced <= self.bound and not is_thrifty
        moves = sum(worker.moves for worker in self.workers)
        return to_schedule(self.encoding, self.state, individual, optimal=optimal, moves=moves)

    def affordable_placements(self, costs: NDArray[np.floating]) -> Records:
        return affordable_placements(self.encoding, self.state, costs, new_stream(self.rng))

    def published(self, settled: Records) -> list[Individual]:
        """For a steady re-plan, the published plan with every start held, and with every start free to come forward.

        Each comes in the published order, which repeats the plan where nothing has changed, and in the settled tiers.
        """
        encoding, network = self.encoding, self.encoding.network
        if not encoding.problem.is_steady:
            return []
        earlier = [encoding.problem.activities[index].previous for index in encoding.sources]
        wanted = np.array([-1 if not one or one.mode is None else one.mode for one in earlier])
        by_sequence = np.array([one.sequence if one else len(encoding.problem.activities) for one in earlier], float)
        by_start = np.array([one.start if one else network.horizon for one in earlier], float)
        individuals = []
        for held in (True, False):
            changes = 1 - network.modes["price"]  # only leaving these modes counts here
            changes[find_modes(encoding, wanted, np.full(len(wanted), held))] -= 1
            placements = self.affordable_placements(changes)
            placements["tier"] = settled["tier"]
            for style in (LOYAL, 0) if network.detail else (0,):
                if network.detail:
                    placements["style"] = style
                orders = [order_by(network, placements, keys) for keys in (by_sequence, by_start)]
                orders.append(order_as(network, np.array([not one for one in earlier]), by_sequence))
                individuals += [decode(network, self.state, order, placements) for order in orders]
        return individuals
