"""Templates, and making many projects from one."""

import html
import re
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from projects import editing
from projects.editing.pasted_orders import read_orders
from projects.exchange.document import read_document
from projects.models import Event, Organisation, Project
from projects.plans.money import firm_money
from projects.runs import RunRefused
from projects.runs.questions import ask_to_fit
from projects.storage.exporting import export_portfolio
from projects.storage.snapshot import snapshot
from tests.api.client import Api
from tests.support.plans import make_plan
from tests.support.workshop import client_of, march
from tests.support.yard import Yard, job

BUILD = {"name": "normal", "days": 3, "needs": {"Fitters": 1}, "range": [2, 4], "cost": 100, "spends": {"Oak": "3.33"}}
TABLE = {
    "name": "Table",
    "template": True,
    "release": date(2027, 1, 4),
    "due": date(2027, 1, 29),
    "fee": 1000,
    "late_cost": 50,
    "budgets": {"Oak": "3.33"},
    "activities": [
        {"name": "Build", "modes": [BUILD], "pin": {"first_day": date(2027, 1, 5), "units": ["Bob"]}},
        {"name": "Dry", "modes": [{"name": "normal", "hours": 20, "elapsed": True}], "after": [{"activity": "Build"}]},
        {
            "name": "Sand",
            "modes": [{"name": "normal", "work": 10, "needs": {"Benches": 1}}],
            "after": [{"activity": "Dry", "lag": 2}, {"activity": "Kiln", "project": "Shed"}],
            "not_before": date(2027, 1, 11),
            "due": date(2027, 1, 27),
        },
    ],
}
FIRM = {
    "crewplan": 3,
    "pools": [
        {"name": "Fitters", "rate": 10, "units": [{"name": "Ann"}, {"name": "Bob"}]},
        {"name": "Benches", "project": "Table", "units": [{"name": "Bench", "kind": "machine"}]},
    ],
    "duties": [{"name": "Care", "unit": "Ann", "project": "Table", "hours": 1, "last_day": march(31)}],
    "projects": [{"name": "Shed", "activities": [job("Kiln", 1, {"Fitters": 1})]}, TABLE],
}


@pytest.fixture
def table(admin, monkeypatch):
    monkeypatch.setattr(Organisation, "today", lambda organisation: march(1))
    Yard(admin, FIRM)
    return Project.objects.get(name="Table")


@pytest.mark.parametrize(
    "text",
    [
        "Oak, large\t2027-03-25\t1.5\r\n\r\nElm\t2027-04-02\r\n",
        "Project\tDue date\tSize\n\t\t\nOak, large\t25/03/2027\t150%\nElm\t02/04/2027\t\n",
        "Qty\tCustomer\tDeadline\tOrder\n1,5\tAcme\t3/25/27\tOak, large\n1\tAcme\t4/2/27\tElm",
        "Oak, large;25.03.2027;1,5\nElm;2.4.",
        '"Oak, large",25 Mar 2027,x1.5\nElm,Fri 2 April 2027,',
        "Name, due, size\nOak, large, March 25, 2027, 1,5\nElm, April 2nd",
        "Oak, large, 25/3, 1.5\nElm 2 April 2027 1",
    ],
)
def test_rows_are_read_as_people_paste_and_type_them(text):
    orders = read_orders(text, march(1)).orders
    assert [(one.name, one.due, one.size, one.problems) for one in orders] == [
        ("Oak, large", march(25), 1.5, {}),
        ("Elm", date(2027, 4, 2), 1, {}),
    ]


def test_nothing_is_guessed():
    pasted = read_orders("A, 3/4/2027\n\nB, soon\nC, 5 Feb, big\nOrder 46118\n, 1 May", march(1))
    assert pasted.asks_order
    assert [(one.row, *one.problems) for one in pasted.orders] == [
        (0, "due"),
        (2, "due"),
        (3, "size"),
        (4,),
        (5, "name"),
    ]
    assert (pasted.orders[2].due, pasted.orders[3].name) == (date(2028, 2, 5), "Order 46118")
    assert read_orders("A, 3/4/2027", march(1), "mdy").orders[0].due == march(4)


def test_a_template_counts_nowhere(table, admin):
    plan = make_plan()
    assert [one.name for one in (*plan.outcome.projects, *plan.outcome.pools)] == ["Shed", "Fitters"]
    assert (plan.portfolio.duties, table.baselines.count()) == ([], 0)
    assert (firm_money().whole.cost, firm_money().whole.income) == (80, 0)
    assert Api(admin).get(f"projects/{table.pk}/")["income"] is None
    with pytest.raises(RunRefused):
        ask_to_fit(admin, editing.save_project(admin, table, {"tentative": True}))
    with pytest.raises(ValidationError, match="never planned"):
        editing.archive_project(admin, table, False)
    assert read_document(export_portfolio().text).projects[1].template
    assert not editing.save_project(admin, table, {"template": False}).archived


def test_work_that_has_begun_is_copied_as_a_template_and_not_turned_into_one(table, admin, monkeypatch):
    make_plan()
    monkeypatch.setattr(Organisation, "today", lambda organisation: march(2))
    shed = Project.objects.get(name="Shed")
    with pytest.raises(ValidationError, match="has begun"):
        editing.save_project(admin, shed, {"template": True})
    assert editing.copy_project(admin, shed, template=True).archived


def test_a_size_scales_work_and_money_and_no_waiting(table, admin):
    rows = [{"name": "Big", "due": "2027-04-30", "size": 1.5}, {"name": "Twice", "size": 2, "release": "2027-03-08"}]
    made = Api(admin).post(f"projects/{table.pk}/copies/", {"projects": rows})
    assert [(one["fee"], one["late_cost"], one["archived"]) for one in made] == [
        ("1500.00", "50.00", False),
        ("2000.00", "50.00", False),
    ]
    _, big, twice = snapshot().projects
    build, dry, sand = big.activities
    mode = build.modes[0]
    assert (mode.hours, mode.range, mode.cost, twice.activities[0].modes[0].days) == (36, (24, 48), 150, 6)
    assert (mode.spends["Oak"], big.budgets["Oak"]) == (Decimal("4.99"), 5)
    assert (dry.modes[0].hours, sand.modes[0].work, sand.after[0].lag, sand.after[1].project) == (20, 15, 2, "Shed")
    assert (sand.not_before, sand.due, twice.due, twice.activities[2].due) == (
        march(8),
        date(2027, 4, 28),
        None,
        march(31),
    )
    assert (build.pin.first_day, build.pin.units, sand.modes[0].needs) == (None, ["Bob"], {"Benches (Big)": 1})
    hours = [sum(sum(one.hours_by_day(8).values()) for one in a.assignments) for a in make_plan().outcome.activities]
    assert sum(hours) == 8 + (1.5 + 2) * (24 + 10)


def test_fifteen_orders_are_previewed_and_then_made_in_one_edit(table, planner):
    client, address = client_of(planner), f"/projects/{table.pk}/many/"
    form = {"text": "\n".join(f"Order {n}\t{n + 10} June 2027\t2" for n in range(15)), "release": "2027-03-01"}
    events, page = Event.objects.count(), client.post(address, form).text
    assert "Make 15 projects" in page
    assert "2,000" not in page
    form["shown"] = html.unescape(re.search(r'name="shown" value="(.*?)"', page)[1])
    assert client.post(address, form | {"text": "Unseen"}).status_code == 200
    assert (Project.objects.count(), Event.objects.count()) == (2, events)
    assert client.post(address, form).status_code == 302
    assert (Project.objects.filter(fee=2000).count(), Event.objects.count()) == (15, events + 1)


def test_one_bad_row_makes_nothing_and_each_is_named(table, admin):
    rows = [{"name": "Good"}, {"name": "shed"}, {"name": "GOOD"}, {"name": "Old", "due": "2027-02-01"}]
    rows += [{"name": "Nil", "size": 0}]
    errors = Api(admin).post(f"projects/{table.pk}/copies/", {"projects": rows}, status=400)["fields"]
    assert list(errors) == ["projects.1.name", "projects.2.name", "projects.3.due", "projects.4.size"]
    assert Project.objects.count() == 2


def test_a_size_that_breaks_a_rule_is_refused(table, admin):
    build, sand = (table.activities.get(name=name) for name in ("Build", "Sand"))
    sand.links_in.create(predecessor=build, type="SS", max_lag=8)
    answer = Api(admin).post(f"projects/{table.pk}/copies/", {"projects": [{"name": "Huge", "size": 4}]}, status=400)
    assert "maximum lag" in str(answer)
