"""One stage 1 search: what both methods share, and its dealings with the caller and with other islands."""

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from optimizer.cost import WORST
from optimizer.errors import Impossible
from optimizer.randomness import new_stream
from optimizer.records import Records
from optimizer.scheduling.construction.first_modes import affordable_placements
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import BROKEN_RULE
from optimizer.scheduling.individual import COST, Incumbent, Individual
from optimizer.scheduling.objective.bounds import lower_bound
from optimizer.scheduling.schedules import from_schedule, to_schedule
from optimizer.scheduling.state import new_state
from optimizer.search import Clock, Progress, Threads
from optimizer.solution import Schedule

OnProgress = Callable[[Progress], None]
Exchange = Callable[[Schedule], Sequence[Schedule]]

EXCHANGE_SECONDS = 2  # and after each generation


class Worker(Protocol):
    moves: int
    incumbent: Incumbent | None
    best: Individual | None  # of those that it has finished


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
        self.earlier_moves = 0  # of a relaxation
        self.best: Individual | None = None
        self._shown = Incumbent(WORST, 0)
        self.most_violations = BROKEN_RULE - 1 if encoding.problem.bends_pins else 0  # that a plan may have
        self._sent: Schedule | None = None
        self._arrivals: list[Individual] = []
        self._next_exchange = 0.0

    @property
    def is_done(self) -> bool:
        return self.used >= 1 or (self.best is not None and self.best.cost <= self.bound)

    @property
    def used(self) -> float:
        return self.clock.fraction(min((worker.moves for worker in self.workers), default=0))

    @property
    def moves(self) -> int:
        return self.earlier_moves + sum(worker.moves for worker in self.workers)

    def offer(self, individuals: Iterable[Individual | None]) -> None:
        self.best = min(filter(None, (self.best, *individuals)), key=COST, default=None)

    def poll(self) -> None:
        incumbents = [worker.incumbent for worker in self.workers if worker.incumbent]
        known = filter(None, (self.best, *(worker.best for worker in self.workers)))
        self._shown = min([self._shown, *incumbents, *(Incumbent(one.cost, one.tpd) for one in known)])
        if self._on_progress:
            tpd = self._shown.tpd if self._shown.cost.violations <= self.most_violations else None
            self._on_progress(Progress(self.used, self.clock.seconds, tpd))
        # A limit on work must not be touched by anything that hangs on the time.
        if self.clock.search.seconds:
            self.clock.stopped |= self._shown.cost <= self.bound
            if self.clock.seconds >= self._next_exchange:
                self.offer(worker.best for worker in self.workers)
                self._trade()
        if self._should_stop and self._should_stop():
            self.clock.stopped = True

    def migrants(self) -> list[Individual]:
        """Those that have come from other islands since the last call."""
        self._trade()
        arrivals, self._arrivals = self._arrivals, []
        return arrivals

    def _trade(self) -> None:
        if self._exchange and self.best and self.best.cost.violations <= self.most_violations:
            if not self._sent or self._sent.cost != self.best.cost:
                try:
                    self._sent = self.result(self.best)
                except Impossible:  # it is too large to list, which a later one may not be
                    return
            self._arrivals += [from_schedule(self.encoding, self.state, other) for other in self._exchange(self._sent)]
            self.offer(self._arrivals)
            self._next_exchange = self.clock.seconds + EXCHANGE_SECONDS

    def result(self, individual: Individual) -> Schedule:
        optimal = individual.unpriced <= self.bound
        return to_schedule(self.encoding, self.state, individual, optimal=optimal, moves=self.moves)

    def affordable_placements(self, costs: NDArray[np.floating]) -> Records:
        return affordable_placements(self.encoding, self.state, costs, new_stream(self.rng))
