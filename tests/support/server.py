"""A real `crewplan serve`, with its broker and workers, on the test database: set up and check through the ORM."""

from pathlib import Path
from urllib.parse import quote, urlencode

import pytest
from django.conf import settings
from django.db import connection

from tests.support.installation import Installation

RUNNING = pytest.StashKey()


def on_test_database(folder, **more):
    return Installation(
        folder,
        DATABASE_URL=database_url(connection.settings_dict),
        SECRET_KEY=settings.SECRET_KEY,
        DJANGO_SETTINGS_MODULE="tests.support.server_settings",
        PYTHONPATH=str(Path(__file__).parents[2]),
        **{"CREWPLAN_THREADS": "1", **more},
    )


def database_url(config):
    if connection.vendor == "sqlite":
        return f"sqlite:///{config['NAME']}"
    login = f"{quote(config['USER'], safe='')}:{quote(config['PASSWORD'], safe='')}"
    place = {key.lower(): config[key] for key in ("HOST", "PORT") if config[key]}
    return f"postgres://{login}@/{config['NAME']}?{urlencode(place)}"


@pytest.fixture
def server(transactional_db, request, tmp_path_factory):
    """Its address is `server.url`. Tests in a row share one, since starting it takes longer than most of them."""
    from projects.models import Run
    from projects.runs import stop_run

    stash = request.session.stash
    if RUNNING not in stash:
        stash[RUNNING] = on_test_database(tmp_path_factory.mktemp("server"))
        stash[RUNNING].serve()
    yield stash[RUNNING]
    for run in Run.objects.filter(status__in=Run.ACTIVE):
        stop_run(run, None, keep=False)  # or it would keep the worker from the next test


@pytest.hookimpl(wrapper=True)
def pytest_runtest_teardown(item, nextitem):
    """Its workers would take the runs of any other test."""
    try:
        return (yield)
    finally:
        if RUNNING in item.session.stash and not (nextitem and "server" in nextitem.fixturenames):
            with item.session.stash[RUNNING]:
                del item.session.stash[RUNNING]
