"""A step of every Celery worker that runs only while it is connected to the broker and taking tasks."""

import logging
from datetime import timedelta
from multiprocessing.sharedctypes import RawValue
from typing import Any

from celery import bootsteps, signals
from django.conf import settings

from optimizer import Search
from projects import workers

logger = logging.getLogger(__name__)

INTERVAL = timedelta(seconds=1)
PRESENCE = 5 * INTERVAL


def this_worker(name: str, queue: str, *, busy: bool = False, compiling: bool = False) -> workers.Worker:
    threads = Search(work=1, threads=settings.SEARCH_THREADS).thread_count
    return workers.Worker(name, queue, threads if queue == workers.SEARCH_QUEUE else 1, busy, compiling)


class Pulse(bootsteps.StartStopStep):
    """Announces the worker and, on the short queue, starts the sweep. So recovery needs no Celery beat."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    entry: Any = None

    def __init__(self, consumer: Any, **options: Any) -> None:
        self.busy = RawValue("b")  # shared with the pool's processes, which are forked later and run the tasks
        for signal in (signals.task_prerun, signals.task_postrun, signals.worker_process_init):
            signal.connect(self.note)

    def note(self, signal: object, **details: object) -> None:
        self.busy.value = signal is signals.task_prerun

    def start(self, consumer: Any) -> None:
        self.beat(consumer)
        self.entry = consumer.timer.call_repeatedly(INTERVAL.total_seconds(), self.beat, (consumer,))

    def stop(self, consumer: Any) -> None:
        if self.entry:
            self.entry.cancel()
            self.entry = None
            workers.withdraw(consumer.hostname)

    shutdown = stop

    def beat(self, consumer: Any) -> None:
        for queue in consumer.app.amqp.queues.consume_from:
            workers.announce(this_worker(consumer.hostname, queue, busy=bool(self.busy.value)), PRESENCE)
            if queue == workers.SHORT_QUEUE:
                self.sweep(consumer)

    def sweep(self, consumer: Any) -> None:
        try:
            consumer.app.tasks["projects.tasks.sweep"].apply_async(expires=PRESENCE.total_seconds(), retry=False)
        except Exception as error:  # an error here would end the worker's event loop
            logger.info("The sweep could not be queued: %s", error)
