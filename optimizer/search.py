"""How long and how hard to search, and the clock that holds a search to it."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeVar

from optimizer.cores import usable_cores

Result = TypeVar("Result")
POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Search:
    """Give `seconds` or `work`. With `work`, a number of moves, the same seed and threads give the same result."""

    seconds: float | None = None
    work: int | None = None
    threads: int | None = None  # None is every core
    seed: int = 1
    method: Literal["tuned", "published"] = "tuned"
    crossover: bool = True  # off, it shows what crossover gains

    def __post_init__(self) -> None:
        limits = [limit for limit in (self.seconds, self.work) if limit is not None]
        if len(limits) != 1 or not 0 < limits[0] < float("inf"):
            raise ValueError("Give one positive limit: seconds or work.")
        if self.method not in ("tuned", "published"):
            raise ValueError(f"There is no method {self.method!r}.")
        if self.threads is not None and self.threads < 1:
            raise ValueError("Give at least one thread.")

    @property
    def thread_count(self) -> int:
        return self.threads or usable_cores()


class Progress(NamedTuple):
    fraction: float
    seconds: float
    tpd: int | None  # of the best schedule so far


class Clock:
    """Tells a thread which fraction of the limit is used: by the time, or by the moves that it has made."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.began = time.perf_counter()
        self.stopped = False
        self.phase = 0.0, 1.0  # the fractions between which the phase in hand runs
        self.share_among(search.thread_count)

    def share_among(self, threads: int) -> None:
        self.search = replace(self.search, threads=threads)
        self._moves_each = max((self.search.work or 0) / threads, 1)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.began

    def fraction(self, moves: int) -> float:
        if self.stopped:
            return 1.0
        return min(1.0, self.seconds / self.search.seconds if self.search.seconds else moves / self._moves_each)

    def phase_fraction(self, moves: int) -> float:
        return min(1.0, (self.fraction(moves) - self.phase[0]) / max(self.phase[1] - self.phase[0], 1e-9))


class Threads:
    """Runs jobs side by side, while the calling thread stays free to report progress and to hear of a stop."""

    def __init__(self, clock: Clock, poll: Callable[[], None]) -> None:
        self._clock, self._poll = clock, poll
        self._pool = ThreadPoolExecutor(clock.search.thread_count, "crewplan-search")
        self._next_poll = 0.0

    def __enter__(self) -> "Threads":
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if error:  # Ctrl-C, say: without this the jobs would run to their limit
            self._clock.stopped = True
        self._pool.shutdown()
        del self._poll  # its owner refers to this in turn, so every state would wait for the garbage collector

    def run(self, jobs: Sequence[Callable[[], Result]]) -> list[Result]:
        futures = [self._pool.submit(job) for job in jobs]
        while True:
            done, pending = wait(futures, POLL_SECONDS, FIRST_EXCEPTION)
            for future in done:
                future.result()
            if self._clock.seconds >= self._next_poll:
                self._poll()
                self._next_poll = self._clock.seconds + POLL_SECONDS
            if not pending:
                return [future.result() for future in futures]
