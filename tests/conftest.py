import gc
import os
import re
from importlib.util import find_spec
from pathlib import Path

import pytest

from projects.models import Role, User
from tests.support import PASSWORD

pytest_plugins = ["tests.support.browser", "tests.support.server"]
# What can differ between databases: locks, constraints, sums, letter case, JSON and dates. A test elsewhere that the
# database matters to is marked by hand.
ABOUT_STORING = re.compile(
    r"(notices|personal)/.*|editing/test_(progress|records|restoring)|views/accounts/test_(logins|signing_in)"
    r"|views/personal/test_schedule|api/test_(conventions|exchange|plans|schemathesis)"
    r"|storage/test_(document|hours_worked|importing|importing_again)"
    r"|money/test_costing|steering/test_(keeping|upgrade)"
    r"|system/test_(letter_case|nightly|old_plans|production|publishing|requests|runs)"
)
SLOWEST_FIRST = ["system", "browser", "released", "tests", "plans", "optimizer", "planning"]


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """A file's tests run in one process, as do all that share the server. Slow ones go first, so all end together."""
    for item in items:
        file = item.path.relative_to(Path(__file__).parent).with_suffix("").as_posix()
        item.add_marker(pytest.mark.xdist_group("server" if "server" in item.fixturenames else file))
        if ABOUT_STORING.fullmatch(file) and {"db", "transactional_db", "live_server"} & set(item.fixturenames):
            item.add_marker("database")
    yield  # pytest-django sorts them too
    rank = {folder: place for place, folder in enumerate(SLOWEST_FIRST)}
    items.sort(key=lambda one: ("server" not in one.fixturenames, rank.get(one.path.parent.name, len(rank)), one.path))


def pytest_collection_finish():
    """Going over the loaded modules for garbage again and again would take a tenth of the suite's time."""
    gc.freeze()
    gc.set_threshold(200_000)


@pytest.fixture(scope="session", autouse=True)
def _own_environment():
    """Commands that tests start get the real settings, and never the database that the suite was pointed at."""
    for name in ("DJANGO_SETTINGS_MODULE", "DATABASE_URL"):
        os.environ.pop(name, None)


def _login(role):
    return User.objects.create_user(role.value, f"{role.value}@example.com", PASSWORD, role=role)


@pytest.fixture
def admin(db):
    return _login(Role.ADMIN)


@pytest.fixture
def planner(db):
    return _login(Role.PLANNER)


@pytest.fixture
def employee(db):
    return _login(Role.EMPLOYEE)


@pytest.fixture(scope="session")
def shared_data():
    """The public instances and plan files, which are not part of the project."""
    folder = Path(os.environ.get("CREWPLAN_TEST_DATA") or Path(__file__).resolve().parents[2] / "shared" / "data")
    if not folder.is_dir():
        pytest.skip(f"no public data in {folder}; set CREWPLAN_TEST_DATA")
    return folder


@pytest.fixture(scope="session")
def with_mpxj():
    if not find_spec("mpxj"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)('MPXJ is not installed: pip install ".[mpxj]"')
