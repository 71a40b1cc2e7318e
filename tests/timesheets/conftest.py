"""Oda and Pim weld for a week, and Oda has an hour's retainer on Fridays. Ira then paints for two days."""

import pytest

from projects.models import HoursWorked, Organisation, Unit
from tests.support.plans import make_plan
from tests.support.workshop import client_of, march
from tests.support.yard import Yard

SHOP = {
    "crewplan": 3,
    "pools": [
        {
            "name": "Welders",
            "bill_rate": 100,
            "units": [{"name": "Oda", "rate": "47.31", "overtime_rate": 70}, {"name": "Pim"}],
        },
        {"name": "Painters", "units": [{"name": "Íra Müller", "email": "ira@example.com"}]},
    ],
    "duties": [{"name": "Care", "unit": "Oda", "week": ["fri"], "hours": 1, "project": "Pump"}],
    "projects": [
        {
            "name": "Pump",
            "release": march(1),
            "activities": [
                {"name": "Weld", "modes": [{"name": "normal", "days": 4, "needs": {"Welders": 2}}]},
                {
                    "name": "Paint",
                    "modes": [{"name": "normal", "days": 2, "needs": {"Painters": 1}}],
                    "after": [{"activity": "Weld"}],
                },
            ],
        }
    ],
}


class Shop(Yard):
    def key(self, name):
        return f"a{self.activity(name).pk}"

    def lines(self, unit="Oda"):
        """Hours by work and day of March, with the overtime where there is any."""
        rows = HoursWorked.objects.filter(unit_name=unit, hours__gt=0)
        return {(x.name, x.day.day): (x.hours, x.overtime) if x.overtime else x.hours for x in rows}


def open_shop(admin, employee, monkeypatch, document=SHOP):
    shop = Shop(admin, document)
    monkeypatch.setattr(Organisation, "today", lambda organisation: shop.today)
    Organisation.objects.update(timesheets=True)
    Unit.objects.filter(name="Oda").update(user=employee)
    shop.plan, shop.today = make_plan(), march(5)
    return shop


@pytest.fixture
def shop(admin, employee, monkeypatch):
    return open_shop(admin, employee, monkeypatch)


@pytest.fixture
def oda(shop, employee):
    return client_of(employee)
