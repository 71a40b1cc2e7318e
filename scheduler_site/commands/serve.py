import fcntl
import os
import socket
import sys
from argparse import ArgumentParser
from http.client import HTTPConnection, HTTPException

from django.conf import settings
from django.core.management import call_command
from django.db import connections

from scheduler_site import services
from scheduler_site.commands import CommandFailed
from scheduler_site.commands.startup import django_ready, needs_migrating, whole_number
from scheduler_site.commands.web import welcome
from scheduler_site.supervision import Supervisor

HOST = "127.0.0.1"


def main(argv: list[str]) -> int:
    parser = ArgumentParser(prog="crewplan serve", description="Run the database, broker, workers and web server.")
    parser.add_argument("--demo", action="store_true", help="fill an empty database with an invented firm")
    parser.add_argument("--port", type=whole_number(0, 65535), default=8000, help="0 picks one; default: %(default)s")
    options = parser.parse_args(argv)
    listener = _bind(options.port)
    port = listener.getsockname()[1]
    os.environ["CREWPLAN_URL"] = os.environ.get("CREWPLAN_URL") or f"http://{HOST}:{port}"
    with django_ready(), Supervisor() as supervisor:
        from projects.health import check_health
        from scheduler_site import demo

        _claim_data_folder()
        if needs_migrating():
            _say(f"Preparing the database. Crewplan keeps its files in {settings.DATA_DIR}")
            call_command("migrate", verbosity=0)
        sign_ins = demo.sign_ins() if options.demo else ""
        if options.demo and not sign_ins:
            _say("The database is not empty, so the demo was not added.")

        if settings.BROKER_SOCKET:
            supervisor.start(services.broker(settings.BROKER_SOCKET))
            supervisor.watch(until=lambda: check_health().broker)
        elif not check_health().broker:
            raise CommandFailed("The Redis server that REDIS_URL names cannot be reached.")
        run = demo.first_run() if sign_ins else None
        # Held here, so that requests wait instead of failing if the web server has to be started again.
        listener.listen()
        supervisor.start(services.web(listener), *services.workers())
        supervisor.watch(until=lambda: _web_answers(port))
        print(f"\n{welcome()}\n\n{sign_ins}".rstrip() + "\n", flush=True)
        if run:
            _say("Making the demo's first plan. The address above shows the progress.")
            supervisor.watch(until=lambda: demo.has_ended(run))
            if run.status == run.Status.DONE:
                demo.publish_quietly(run)
            else:
                _say(f"The demo has no plan yet. {run.message}")
        if settings.NIGHTLY_AT:
            supervisor.start(services.beat())
        supervisor.watch(until=lambda: check_health().status == "ok")
        print("Ready. Press Ctrl-C to stop.", flush=True)
        connections.close_all()
        supervisor.watch()
    return 0


def _bind(port: int) -> socket.socket:
    listener = socket.socket()
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((HOST, port))
    except OSError as error:
        raise CommandFailed(f"Cannot listen on port {port}: {error.strerror}. Choose another with --port.") from error
    return listener


def _claim_data_folder() -> None:
    """A second server would take over the first one's broker socket. The lock lasts as long as this process."""
    lock = os.open(settings.DATA_DIR / "serve.lock", os.O_CREAT | os.O_RDWR, 0o600)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise CommandFailed(f"Another `crewplan serve` is using {settings.DATA_DIR}.") from None


def _web_answers(port: int) -> bool:
    connection = HTTPConnection(HOST, port, timeout=1)
    try:
        connection.request("GET", "/healthz")
        connection.getresponse().read()
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
    return True


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
