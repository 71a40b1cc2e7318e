"""The `crewplan` command with its real settings, on a data folder of its own."""

import fcntl
import json
import re
import shutil
import signal
import socket
import sys

import pytest
import requests
from django.db import connection
from playwright.sync_api import expect

from optimizer import compile_kernels
from optimizer.jit import CACHE_FOLDER
from projects.models import Project, User
from tests.support.browser import assert_usable
from tests.support.installation import Installation, is_alive
from tests.support.server import on_test_database
from tests.system.demo_visit import visit_demo

pytestmark = pytest.mark.skipif(connection.vendor != "sqlite", reason="uses its own database, so once is enough")


@pytest.fixture
def site(tmp_path):
    with Installation(tmp_path) as installation:
        yield installation


def refusal(site, *words, **settings):
    done = site.run(*words, check=False, **settings)
    assert done.returncode != 0
    assert "Traceback" not in done.stderr
    return done.stderr


def test_demo_from_nothing_to_a_published_plan_and_again(site, open_page, tmp_path_factory):
    # The kernels, but for the mark that they are complete: the worker then waits for this lock as if it were compiling.
    cache = tmp_path_factory.mktemp("kernels") / CACHE_FOLDER.name
    compile_kernels()
    shutil.copytree(CACHE_FOLDER, cache, ignore=shutil.ignore_patterns("complete"))
    with (cache / "lock").open("w") as compiling:
        fcntl.flock(compiling, fcntl.LOCK_EX)
        server = site.start("serve", "--demo", "--port", 0, NUMBA_CACHE_DIR=str(cache.parent))
        site.url, password = server.wait_to_print(r"(?s)running at (\S+)/\n.*planner +password: (\S+)").groups()
        server.wait_to_print("Compiling the optimiser")
        page = open_page(site.url)
        page.goto("/")
        expect(page.get_by_text("Compiling the optimiser")).to_be_visible()
        assert_usable(page)
        page.get_by_role("link", name="Sign in").click()
        page.locator("[name=username]").fill("planner")
        page.locator("[name=password]").fill(password)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_text("The demo opens here by itself")).to_be_visible()
    server.wait_to_print("Ctrl-C")
    expect(page.get_by_role("heading", name="Alder & Finch Engineering")).to_be_visible()
    page.close()
    password = visit_demo(site, server)
    assert {path.stat().st_mode & 0o077 for path in [site.data, *site.data.iterdir()]} == {0}
    assert "Another `crewplan serve`" in refusal(site, "serve", "--port", 0)

    everything = server.descendants()
    assert server.stop(signal.SIGINT) == 0
    assert not any(map(is_alive, everything))
    assert not re.search("Traceback|ERROR|WARNING|first admin", server.output)
    assert visit_demo(site, site.serve("--demo")) == password


def test_the_demo_keeps_off_real_data_and_without_an_admin_a_link_makes_the_first(transactional_db, tmp_path):
    Project.objects.create(name="Real", release="2027-03-01")
    with on_test_database(tmp_path) as site:
        server = site.serve("--demo")
        link = server.wait_to_print(r"It works once:\s+(\S+)")[1]
        assert requests.get(link, timeout=60).status_code == 200
        assert server.stop() == 0
    assert "the demo was not added" in server.output
    assert "password" not in server.output
    assert (Project.objects.count(), User.objects.count()) == (1, 0)


def test_mistakes_are_put_in_words(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Cannot listen on port {port}" in refusal(site, "serve", "--port", port)
    assert "crewplan migrate" in refusal(site, "worker")
    assert "crewplan migrate" in refusal(site, "token", "admin")
    assert "CREWPLAN_NIGHTLY" in refusal(site, "beat", CREWPLAN_NIGHTLY="soon")
    assert "Unknown command" in refusal(site, "frobnicate")
    assert "failed" in refusal(site, "migrate", DATABASE_URL=f"postgres:///crewplan?host={site.folder}")


def test_solve_loads_neither_django_nor_celery(tmp_path):
    site = Installation(tmp_path, program=(sys.executable, "-X", "importtime", "-m", "scheduler_site"))
    file = tmp_path / "one.json"
    activity = {"name": "Fit", "modes": [{"name": "normal", "days": 2}]}
    file.write_text(json.dumps({"crewplan": 1, "projects": [{"name": "Pump", "activities": [activity]}]}))
    done = site.run("solve", file, "--seconds", 0.1, "--json")
    assert json.loads(done.stdout)["tpd"] == 0
    assert not re.search(r"\| +(django|celery)\b", done.stderr)
    assert not site.data.exists()
