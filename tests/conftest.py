import gc
import os
import re
from importlib.util import find_spec
from pathlib import Path

import pytest

from projects.models import Role, User
from tests.support import PASSWORD

pytest_plugins = ["tests.support.browser", "tests.support.server"]
STORING = {"accounts", "api", "editing", "money", "notices", "personal", "released", "steering", "storage", "system"}
# In those folders, but about planning, merging or processes. Any of their tests that the database matters to says so.
NOT_ABOUT_STORING = re.compile(
    r"test_(agreement|any_plan|body_limits|chunked|decisions|exporting.*|faults|handing_out|least_change|merging_.*"
    r"|moves|moves_worker|real_provider|stored_data|web)"
)
# pytest-django then sorts by use of the database, which keeps this order within each kind.
SLOWEST_FIRST = ["system", "browser", "tests", "released", "api", "optimizer", "forecast", "planning"]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks what can differ between databases. Tests of pages and files add few queries to those of the layers below
    them, and one journey stands for the browser's. Slow folders go first, so that the processes end together."""
    rank = {folder: place for place, folder in enumerate(SLOWEST_FIRST)}
    items.sort(key=lambda item: rank.get(item.path.parent.name, len(rank)))
    for item in items:
        needs, folder = set(item.fixturenames), item.path.parent.name
        stores = needs & {"db", "transactional_db", "live_server"} or item.get_closest_marker("django_db")
        is_about_storing = (
            folder in STORING and "browser" not in needs and not NOT_ABOUT_STORING.fullmatch(item.path.stem)
        )
        if stores and (is_about_storing or item.path.name == "test_journey.py"):
            item.add_marker("database")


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
