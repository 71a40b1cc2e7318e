import gc
import multiprocessing
import os
import signal
import socket
import sys
import warnings
from argparse import ArgumentParser
from contextlib import suppress
from datetime import timedelta
from typing import Any

from celery.signals import worker_process_init, worker_ready, worker_shutdown
from django.conf import settings
from django.db import connections

from projects import workers
from projects.priority import give_way
from scheduler_site import services
from scheduler_site.commands.startup import django_ready, require_migrated, whole_number
from scheduler_site.pulse import Pulse, this_worker
from scheduler_site.supervision import Supervisor, die_with_parent

PROCESSES = {
    workers.SEARCH_QUEUE: 1,
    workers.MOVES_QUEUE: 2,
    workers.SHORT_QUEUE: 3,  # a mail server that hangs must leave one free for the sweep
}
LONGEST_COMPILING = timedelta(minutes=10)


def main(argv: list[str]) -> int:
    parser = ArgumentParser(prog="crewplan worker", description="Take runs, and short tasks such as e-mail.")
    parser.add_argument("--threads", type=whole_number(1, 1024), help="for a search; default: every core")
    parser.add_argument("--only", choices=(workers.SEARCH_QUEUE, workers.SHORT_QUEUE), help="take one kind of task")
    options = parser.parse_args(argv)
    if options.threads:
        os.environ["CREWPLAN_THREADS"] = str(options.threads)
    with django_ready():
        require_migrated()
        connections.close_all()
    return _work(options.only) if options.only else _supervise_both()


def _supervise_both() -> int:
    with Supervisor() as supervisor:
        supervisor.start(*services.workers())
        supervisor.watch()
    return 0


def _work(queue: str) -> int:
    from scheduler_site.celery import app

    name = f"{queue}-{os.getpid()}@{socket.gethostname()}"
    if queue == workers.SEARCH_QUEUE:
        _load_optimiser(name)
        _start_companion()
        worker_ready.connect(_stop_at_once_on_sigterm)
    elif queue == workers.SHORT_QUEUE:
        worker_process_init.connect(give_way)  # e-mail goes out just when everyone opens the new plan
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # Django's checks would load every view
    warnings.filterwarnings("ignore", "You're running the worker with superuser")  # about pickle, which is refused
    app.steps["consumer"].add(Pulse)
    worker = app.Worker(
        hostname=name,
        queues=[queue],
        concurrency=PROCESSES[queue],
        loglevel=settings.LOG_LEVEL,
        quiet=True,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    worker.start()
    return int(worker.exitcode or 0)


def _start_companion() -> None:
    """The worker for moves by hand. As a fork it shares the loaded optimiser, and needs no setting up of its own."""
    companion = multiprocessing.get_context("fork").Process(target=_work_on_moves)
    companion.start()

    def end_with_it() -> None:
        if not companion.is_alive():
            print("The worker for moves has stopped, so this one stops too.", file=sys.stderr, flush=True)
            os.kill(os.getpid(), signal.SIGTERM)

    worker_ready.connect(lambda sender, **details: sender.timer.call_repeatedly(1, end_with_it), weak=False)
    worker_shutdown.connect(lambda **details: companion.terminate(), weak=False)


def _work_on_moves() -> None:
    die_with_parent()
    gc.freeze()  # what it has inherited is no garbage
    worker_ready.connect(_stop_at_once_on_sigterm)
    _work(workers.MOVES_QUEUE)


def _stop_at_once_on_sigterm(sender: Any, **details: object) -> None:
    """Celery would wait for the search, which may last an hour. Its checkpoint is in the database."""

    def stop(*signal_details: object) -> None:
        workers.withdraw(sender.hostname)
        for companion in multiprocessing.active_children():
            companion.terminate()
            companion.join(1)
        for pid in sender.pool.info["processes"]:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        os._exit(0)

    signal.signal(signal.SIGTERM, stop)


def _load_optimiser(name: str) -> None:
    """Before the worker takes a task, so that no run's clock pays for it and every child process inherits it."""
    from optimizer import compile_forecast, compile_kernels

    def on_compile() -> None:
        print("Compiling the optimiser. This happens once and takes a few minutes.", file=sys.stderr, flush=True)
        workers.announce(this_worker(name, workers.SEARCH_QUEUE, compiling=True), LONGEST_COMPILING)

    compile_kernels(on_compile=on_compile)
    compile_forecast()
