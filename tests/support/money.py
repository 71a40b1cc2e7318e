"""A shop with one project at a fee, one billed by the hour and one that is tentative.

March 2027      Mo 1  Tu 2  We 3  Th 4  Fr 5
Pump   Cut      Ann -------------                a fixed cost of 200.50
       Weld                       Wes -----      the fee is 9,000
Gate   Drill    Bob ----------                   20.5 hours
       Care                             Lee      a retainer: 1.25 hours on two Fridays
Flyer  Draw     a day of Wes's, at a fee of 1,000
"""

import pytest

from projects.models import Activity, HoursWorked, Organisation, Project, Unit
from projects.plans.money import project_money
from projects.storage.history import changing
from projects.storage.worked import save_lines
from tests.support.studio import project
from tests.support.workshop import march
from tests.support.yard import Yard, job

CUT = {"name": "normal", "days": 3, "needs": {"Fitters": 1}, "cost": "200.50"}
DRILL = {"name": "normal", "hours": 20.5, "needs": {"Fitters": 1}}
CARE = {"name": "Care", "unit": "Lee", "project": "Gate", "week": ["fri"], "hours": 1.25}
SHOP = {
    "crewplan": 3,
    "currency": "EUR",
    "pools": [
        {"name": "Fitters", "rate": "40.15", "bill_rate": 90, "units": [{"name": "Ann", "rate": 50}, {"name": "Bob"}]},
        {"name": "Welders", "units": [{"name": "Wes", "rate": 60}]},
        {"name": "Leads", "units": [{"name": "Lee", "rate": "70.01", "bill_rate": "120.03"}]},
    ],
    "duties": [CARE | {"first_day": march(1), "last_day": march(12)}],
    "projects": [
        project(
            "Pump",
            {"name": "Cut", "modes": [CUT], "pin": {"units": ["Ann"]}},
            job("Weld", 2, {"Welders": 1}, "Cut"),
            fee=9000,
        ),
        project(
            "Gate", {"name": "Drill", "modes": [DRILL], "pin": {"units": ["Bob"]}}, bill_rates={"Fitters": "81.37"}
        ),
        project("Flyer", job("Draw", 1, {"Welders": 1}), fee=1000, tentative=True),
    ],
}


def work(user, who, what, day, hours):
    """On an activity, or on a retainer."""
    unit = Unit.objects.get(name=who)
    on = unit.duties.filter(name=what).first() or Activity.objects.get(name=what)
    key = {"unit_id": unit.pk, "day": march(day), f"{on._meta.model_name}_id": on.pk}
    names = {"unit_name": who, "pool_name": unit.pool.name, "project_name": on.project.name, "name": what}
    line = HoursWorked.objects.filter(**key).first() or HoursWorked(**key, **names, project_id=on.project_id)
    line.hours = hours
    with changing(user, "Hours"):
        save_lines([line], user=user)


class Shop(Yard):
    def work(self, *line):
        work(self.admin, *line)

    def money(self, name, plan=None):
        return project_money(Project.objects.get(name=name), plan)

    def figures(self, name):
        """Cost so far, the assumed part of it, and cost to come."""
        money = self.money(name)
        return tuple(
            None if one is None else float(one) for one in (money.cost_so_far, money.cost_assumed, money.cost_to_come)
        )


@pytest.fixture
def shop(admin, monkeypatch):
    monkeypatch.setattr(Organisation, "today", lambda organisation: march(1))
    shop = Shop(admin, SHOP)
    monkeypatch.setattr(Organisation, "today", lambda organisation: shop.today)
    return shop
