"""An island's link to the world. The search only sets and reads fields here; the heartbeat's thread does the I/O."""

import logging
import time
from collections import deque
from typing import Any

import msgspec
from celery import Task
from django.db.models.functions import Now

from optimizer import Progress, Schedule
from projects.models import Island, Run
from projects.runs.heartbeat import beating

logger = logging.getLogger(__name__)

SEARCHING = "SEARCHING"  # a custom Celery task state, whose meta is the island's best schedule
CHECKPOINT_SECONDS = 2
LONGEST_TRACE = 400


class Radio:
    def __init__(self, task: Task, island: Island) -> None:
        self.task, self.island = task, island
        self.row = Island.objects.filter(pk=island.pk)
        self.others = Island.objects.filter(run=island.run).exclude(pk=island.pk)
        self.neighbours = list(self.others.values_list("pk", flat=True))
        self.joined_at = island.run.progress
        self.fraction = self.joined_at
        self.trace: list[list[float]] = list(island.run.trace)
        self.stopping = False
        self.best: Schedule | None = None
        self.saved: Schedule | None = None
        self.shared: Schedule | None = None
        self.next_checkpoint = 0.0
        self.heard: dict[int, Any] = {}
        self.arrivals: deque[Schedule] = deque(maxlen=len(self.neighbours))

    def on_progress(self, progress: Progress) -> None:
        self.fraction = self.joined_at + (1 - self.joined_at) * progress.fraction
        if progress.tpd is not None and (not self.trace or self.trace[-1][1] != progress.tpd):
            seconds = self.joined_at * self.island.run.seconds + progress.seconds
            kept = self.trace if len(self.trace) < LONGEST_TRACE else self.trace[::2]
            self.trace = [*kept, [round(seconds, 2), progress.tpd]]

    def should_stop(self) -> bool:
        return self.stopping

    def exchange(self, best: Schedule) -> list[Schedule]:
        if self.best is None or best.cost < self.best.cost:
            self.best = best
        return [self.arrivals.popleft() for _ in range(len(self.arrivals))]

    def beat(self) -> None:
        if not self.row.update(heartbeat_at=Now()) or self._told_to_stop():
            self.stopping = True
            return
        self._report()
        if self.best is not self.saved and time.monotonic() >= self.next_checkpoint:
            self.saved, self.next_checkpoint = self.best, time.monotonic() + CHECKPOINT_SECONDS
            self.row.update(schedule=msgspec.json.encode(self.saved))
        if self.neighbours:
            try:
                self._share()
                self._listen()
            except Exception as error:  # without the broker, each island goes on alone
                logger.info("Islands could not exchange schedules: %s", error)

    def sign_off(self, failure: str) -> None:
        self._report()
        schedule = msgspec.json.encode(self.best) if self.best and not failure else None
        self.row.update(finished=True, schedule=schedule, failure=failure)

    def _told_to_stop(self) -> bool:
        """Another island finishes when time is up or its plan is optimal, and either ends the search for all."""
        going = Run.objects.filter(pk=self.island.run_id, status=Run.Status.SCHEDULING, stop="").exists()
        return not going or self.others.filter(finished=True, schedule__isnull=False).exists()

    def _report(self) -> None:
        """The first living island speaks for the run."""
        if not self.others.filter(beating(), number__lt=self.island.number, failure="").exists():
            trace = self.trace
            run = Run.objects.filter(pk__in=self.row.values("run_id"), status=Run.Status.SCHEDULING)
            run.update(progress=self.fraction, trace=trace, best_delay=int(trace[-1][1]) if trace else None)

    def _share(self) -> None:
        best = self.best
        if best is not self.shared:
            self.task.update_state(self._state_id(self.island.pk), SEARCHING, msgspec.to_builtins(best))
            self.shared = best

    def _listen(self) -> None:
        for neighbour in self.neighbours:
            state = self.task.backend.get_task_meta(self._state_id(neighbour))
            if state["status"] == SEARCHING and state["result"] != self.heard.get(neighbour):
                self.heard[neighbour] = state["result"]
                self.arrivals.append(msgspec.convert(state["result"], Schedule))

    def _state_id(self, island_id: int) -> str:
        """Known to every island, and not to be confused with one from a database that was since replaced."""
        return f"island-{self.island.run.created_at.timestamp()}-{island_id}"
