"""Real `crewplan` processes on a data folder of their own, for tests and benchmarks."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import django
import psutil
import requests

from scheduler_site.services import broker_program

OWN_SETTINGS = re.compile(
    r"DJANGO_ALLOW_ASYNC_UNSAFE|CREWPLAN_.*|DATABASE_URL|REDIS_URL|EMAIL_.*|SECRET_KEY|DJANGO_SETTINGS_MODULE"
)


def wait_for(condition, what, seconds=60, pause=0.05):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}")
        time.sleep(pause)
    return value


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Process:
    def __init__(self, command, env, log):
        self.log = log
        with log.open("w") as output:
            self.popen = subprocess.Popen(
                command, env=env, cwd=log.parent, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )

    @property
    def output(self):
        return self.log.read_text()

    def wait_to_print(self, pattern, seconds=300):  # the first start may compile the optimiser
        def found():
            ended = self.popen.poll() is not None
            match = re.search(pattern, self.output)
            assert match or not ended, f"It ended before printing {pattern!r}:\n{self.output}"
            return match

        return wait_for(found, f"{pattern!r} in {self.log}", seconds)

    def descendants(self):
        return psutil.Process(self.popen.pid).children(recursive=True)

    def child(self, word):
        """The supervised process with this name, or with this word in its command line."""

        def find():
            for child in psutil.Process(self.popen.pid).children():
                with suppress(psutil.Error):
                    if word in (child.name(), *child.cmdline()):
                        return child
            return None

        return wait_for(find, f"a process for {word}")

    def stop(self, how=signal.SIGTERM):
        self.popen.send_signal(how)
        try:
            return self.popen.wait(30)
        finally:
            self.popen.kill()


class Installation:
    def __init__(self, folder, program=(sys.executable, "-m", "scheduler_site"), **settings):
        self.folder, self.program, self.processes = folder, program, []
        self.data = folder / "data"
        self.env = {name: value for name, value in os.environ.items() if not OWN_SETTINGS.fullmatch(name)}
        self.env |= {"CREWPLAN_DATA_DIR": str(self.data), **settings}
        self.url = None
        folder.mkdir(parents=True, exist_ok=True)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for process in reversed(self.processes):
            process.stop()
            if exception[0] or "PYTEST_CURRENT_TEST" in os.environ:  # pytest shows it only for a failure
                print(f"--- {process.log.name}\n{process.output}", file=sys.stderr)

    def run(self, *words, check=True, **settings):
        command = [*self.program, *map(str, words)]
        done = subprocess.run(
            command, env=self.env | settings, cwd=self.folder, capture_output=True, text=True, timeout=300
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    def load_django(self, **settings):
        """In this process, which can then use the installation's models."""
        os.environ.clear()
        os.environ.update(self.env, DJANGO_SETTINGS_MODULE="scheduler_site.settings", **settings)
        django.setup()

    def start(self, *words, **settings):
        return self._start([*self.program, *map(str, words)], words[0], settings)

    def serve(self, *options, **settings):
        server = self.start("serve", "--port", 0, *options, **settings)
        self.url = server.wait_to_print(r"(?s)running at (\S+)/\n.*Ctrl-C")[1]
        return server

    def start_web(self):
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        server = self.start("web", "--bind", f"127.0.0.1:{port}", CREWPLAN_URL=self.url)
        wait_for(lambda: self.health()["status"] != "silent", "the web server")
        return server

    def health(self):
        try:
            return requests.get(f"{self.url}/healthz", timeout=60).json()
        except requests.ConnectionError:
            return {"status": "silent"}

    def start_redis(self):
        """A Redis on a port, as production has, that the processes started afterwards use."""
        port = free_port()
        program = shutil.which("redis-server") or broker_program()
        server = self._start([program, "--port", str(port), "--bind", "127.0.0.1", "--save", ""], "redis", {})
        server.wait_to_print("Ready to accept")
        self.env["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
        return server

    def _start(self, command, name, settings):
        process = Process(command, self.env | settings, self.folder / f"{len(self.processes)}-{name}.log")
        self.processes.append(process)
        return process
