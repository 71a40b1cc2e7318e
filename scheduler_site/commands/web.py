from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.db import connections
from gunicorn.app.base import BaseApplication

from optimizer.cores import usable_cores
from scheduler_site.commands.startup import django_ready, require_migrated, whole_number
from scheduler_site.supervision import die_with_parent

THREADS = 4


class WebServer(BaseApplication):
    def __init__(self, options: dict[str, Any]) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        from scheduler_site.wsgi import application

        return application


def main(argv: list[str]) -> int:
    parser = ArgumentParser(prog="crewplan web", description="Serve the pages and the API with gunicorn.")
    parser.add_argument("--bind", default="127.0.0.1:8000", metavar="HOST:PORT", help="default: %(default)s")
    processes = min(max(usable_cores(), 2), 8)
    parser.add_argument("--processes", type=whole_number(1, 256), default=processes, help="default: %(default)s")
    parser.add_argument("--quiet", action="store_true", help="print no link for making the first admin")
    options = parser.parse_args(argv)
    with django_ready():
        require_migrated()
        if not options.quiet:
            print(welcome(), flush=True)
        connections.close_all()  # a connection must not be shared with the forked processes
    WebServer(
        {
            "bind": options.bind,
            "workers": options.processes,
            "threads": THREADS,
            "worker_connections": THREADS + 2,  # the rest wait in one queue, and not behind the busiest process
            "preload_app": True,
            "post_fork": lambda server, worker: die_with_parent(),
            "timeout": 120,
            "graceful_timeout": 5,
            "loglevel": settings.LOG_LEVEL,
            "control_socket_disable": True,
        }
    ).run()
    return 0


def welcome() -> str:
    from projects.accounts.setup import setup_path

    lines = [f"Crewplan is running at {settings.SITE_URL}/"]
    if path := setup_path():
        lines += ["", "Open this link to make the first admin. It works once:", f"  {settings.SITE_URL}{path}"]
    return "\n".join(lines)
