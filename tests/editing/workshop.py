"""A small portfolio, and a clock that stands on its first day."""

from datetime import UTC, date, datetime
from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.utils import timezone

from projects import editing
from projects.models import Activity, Budget, Pool, Project, Unit
from projects.portfolio import document
from projects.storage.storing import store

MONDAY = date(2027, 3, 1)


@pytest.fixture
def set_today(monkeypatch):
    def move_to(day):
        monkeypatch.setattr(timezone, "now", lambda: datetime(day.year, day.month, day.day, 12, tzinfo=UTC))

    move_to(MONDAY)
    return move_to


@pytest.fixture
def shop(set_today, employee):
    """Ann, who is the employee, cuts for three days. Then Bob welds for two, and the pump is shipped."""
    weld_modes = [
        document.Mode(name="normal", days=2, needs={"Welders": 1}, spends={"Steel": Decimal("731.19")}),
        document.Mode(name="slow", days=4, needs={"Welders": 1}),
    ]
    pump = document.Project(
        name="Pump",
        budgets={"Steel": Decimal("4821.37")},
        activities=[
            document.Activity(name="Cut", modes=[document.Mode(name="normal", days=3, needs={"Fitters": 1})]),
            document.Activity(name="Weld", modes=weld_modes, after=[document.Precedence(activity="Cut")]),
            document.Activity(
                name="Ship", modes=[document.Mode(name="normal", days=0)], after=[document.Precedence(activity="Weld")]
            ),
        ],
    )
    survey = document.Activity(name="Survey", modes=[document.Mode(name="normal", days=1, needs={"Divers": 1})])
    pools = [
        document.Pool(name="Fitters", units=[document.Unit(name="Ann")]),
        document.Pool(name="Welders", units=[document.Unit(name="Bob")]),
        document.Pool(name="Divers", project="Pier", units=[document.Unit(name="Dee")]),
    ]
    pier = document.Project(name="Pier", activities=[survey])
    store(document.Portfolio(crewplan=1, start=MONDAY, pools=pools, projects=[pump, pier]), None)
    Unit.objects.filter(name="Ann").update(user=employee)
    rows = (row for model in (Project, Budget, Activity, Pool, Unit) for row in model.objects.all())
    return SimpleNamespace(**{row.name.lower(): row for row in rows})


def edit(user, activity, **values):
    return editing.save_activity(user, activity.project, {"id": activity.pk, **values})
