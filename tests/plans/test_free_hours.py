"""The yard's March 2027 has 23 working days; see `tests.support.yard` for what is booked."""

import io
from collections import Counter
from datetime import date, timedelta

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from projects import editing
from projects.models import Duty, Need, Pool, Progress, Project, Unit
from projects.planning.what_if import WhatIf
from projects.plans.free_hours import free_hours
from projects.storage.storing import store
from tests.api.client import Api
from tests.support.plans import make_plan
from tests.support.reading import words
from tests.support.workshop import client_of, march
from tests.support.yard import job, portfolio_of

WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def free(plan, by="month", **options):
    table = free_hours(plan, by, **options)
    found = {unit.name: table.of(unit).free[0] / 60 for group in table.totals for unit in group.units}
    return found | {group.name: group.left[0] / 60 for group in (*table.skills, *table.totals)}


def offer(admin, *activities):
    """Storing takes only a whole document, so its pools are copies, which the real ones then replace."""
    project = {"name": "Offer", "release": march(1), "tentative": True, "activities": list(activities)}
    store(portfolio_of({"projects": [project], "pools": [{"name": name} for name in ("F", "W", "P")]}), admin)
    for copy in Pool.objects.filter(name__in=list("FWP")):
        Need.objects.filter(pool=copy).update(pool=Pool.objects.exclude(pk=copy.pk).get(name__startswith=copy.name))
        copy.delete()
    return Project.objects.get(name="Offer")


def test_it_agrees_with_a_recount_of_every_day(yard, plan, admin):
    yard.today = march(2)
    yard.send_away("Ann", 8, 11)
    yard.unit("Bob").absences.create(first_day=march(16), last_day=march(17), hours=3)
    yard.unit("Bob").also_in.add(Pool.objects.get(name="Welders"))
    Duty.objects.create(name="Stores", unit=yard.unit("Pia"), week=["wed"], hours=2)
    api = Api(admin)
    booked = Counter()
    for stint in api.get(f"plans/{plan.pk}/assignments/")["results"]:
        booked.update({(stint["unit"], date.fromisoformat(day)): hours for day, hours in stint["hours"].items()})

    def recount(unit, day):
        is_there = WEEK[day.weekday()] in (unit.week or WEEK[:5]) and (unit.joins or day) <= day <= (unit.leaves or day)
        away = sum(one.hours or 8 for one in unit.absences.all() if one.first_day <= day <= one.last_day)
        duty = 2 * (unit.name == "Pia" and day.weekday() == 2)
        return max(8 * is_there - away - duty - booked[unit.name, day], 0)

    for by in ("week", "month"):
        answer = api.get(f"free-hours/?by={by}&periods=3")
        periods = [[date.fromisoformat(day) for day in period.values()] for period in answer["periods"]]
        assert periods[0][0] == march(2)
        expected = {
            unit.name: [
                sum(recount(unit, first + timedelta(n)) for n in range((last - first).days + 1))
                for first, last in periods
            ]
            for unit in Unit.objects.prefetch_related("absences")
        }
        assert {unit["unit"]: unit["free"] for unit in answer["units"]} == expected
        assert answer["people"]["free"] == [sum(column) for column in zip(*expected.values(), strict=True)]
        welders = next(pool for pool in answer["pools"] if pool["pool"] == "Welders")
        assert welders["free"] == [wes + bob for wes, bob in zip(expected["Wes"], expected["Bob"], strict=True)]
    assert {unit["unit"]: unit["overbooked"][0] for unit in answer["units"] if any(unit["overbooked"])} == {
        "Ann": 16,
        "Pia": 2,
    }


def test_with_no_plan_and_after_its_end_all_hours_are_free(yard):
    assert free(None)["Ann"] == 23 * 8
    plan = make_plan()
    assert free(plan)["Ann"] == (23 - 7) * 8
    april = free(plan, start=date(2027, 4, 20))
    assert april["Ann"] == 22 * 8
    assert "Pat" not in april, "she has left"


def test_reserves_and_overtime_are_not_free_and_machines_have_their_own_total(yard, plan):
    before = free(plan)
    yard.edit_unit("Ann", overtime={"sat": 8, "mon": 2})
    Pool.objects.get(name="Fitters").units.create(name="Fred", reserve=True)
    Pool.objects.create(name="Cranes").units.create(name="Crane", kind="machine")
    assert free(plan) == before | {"Fred": 0, "Crane": 184, "Cranes": 184, "All machines": 184}


def test_overtime_that_is_booked_takes_no_free_hour_and_overbooks_nobody(admin, yard):
    Project.objects.all().delete()
    yard.edit_unit("Wes", overtime={"mon": 2})
    rush = {"name": "Weld", "modes": [{"name": "normal", "hours": 10, "needs": {"W": 1}}]}
    offer(admin, rush)
    yard.edit_project("Offer", tentative=False, due=march(1))
    table = free_hours(make_plan(), "week")
    wes = next(unit for unit in table.people.units if unit.name == "Wes")
    assert [amounts[0] / 60 for amounts in table.of(wes)] == [32, 10, 24, 0]


def test_work_that_is_done_deleted_or_archived_frees_its_days(yard, plan, admin):
    yard.today = march(2)
    before = free(plan)
    Progress.objects.create(activity=yard.activity("Cut"), state="done", first_day=march(1), last_day=march(2))
    assert free(plan)["Ann"] == before["Ann"] + 8
    Project.objects.filter(name="Gate").update(archived=True)
    assert free(plan)["Ann"] == before["Ann"] + 40
    editing.delete_project(admin, Project.objects.get(name="Pump"))
    assert free(plan)["Wes"] == before["Wes"] + 24


def test_a_what_if_has_its_own_people(yard, plan):
    tried = make_plan(what_if=WhatIf(units={"Fitters": 2}))
    assert free(tried)["Fitters"] == free(plan)["Fitters"] + 2 * 184


def test_a_tentative_project_takes_its_hours_from_each_skill_and_from_the_total(yard, plan, admin):
    manage = {"name": "Manage", "spans": True, "modes": [{"name": "normal", "days": 0, "needs": {"P": 1}}]}
    manage["modes"][0]["shares"] = {"P": 25}
    project = offer(admin, job("Make", 6, {"F": 2}), job("Join", 1, {"W": 1}, after="Make"), manage)
    Duty.objects.create(name="Calls", unit=yard.unit("Wes"), week=["mon"], hours=1, project=project)
    before, after = free(plan), free(plan, adding=[project.pk])
    assert {name: before[name] - after[name] for name in before if before[name] != after[name]} == {
        "Fitters": 96,
        "Welders": 8 + 2,
        "Painters": 14,
        "All people": 120,
    }
    assert free(plan, "week", adding=[project.pk])["Fitters"] == -80
    assert free(plan, "week", start=march(8), adding=[project.pk])["Fitters"] == 48 - 16
    page = client_of(admin).get(reverse("plan-free-hours"), {"by": "week", "with": project.pk})
    assert "\N{MINUS SIGN}80<small>after 80</small>" in page.text
    api = Api(admin)
    assert api.get(f"free-hours/?projects={project.pk}")["people"]["wanted"][0] == 120
    api.get(f"free-hours/?projects={Project.objects.get(name='Pump').pk}", status=400)


def test_a_confirmed_project_that_the_plan_lacks_is_pointed_out(yard, plan, admin):
    offer(admin, job("Make", 1, {"F": 1}))
    assert "not counted" not in words(client_of(admin).get(reverse("plan-free-hours")))
    yard.edit_project("Offer", tentative=False)
    assert "1 confirmed project is not counted" in words(client_of(admin).get(reverse("plan-free-hours")))


@pytest.mark.parametrize("by", ["week", "month"])
@pytest.mark.parametrize("publish", [True, False])
def test_a_cell_opens_that_persons_work(yard, admin, by, publish):
    client, plan = client_of(admin), make_plan(publish=publish)
    skills = client.get(reverse("plan-free-hours", args=[plan.pk]), {"by": by}).context["skills"]
    cell = next(cells[0] for _, _, lines in skills for unit, cells in lines if unit.name == "Wes")
    assert cell.text == {"week": "24", "month": "128"}[by]
    work = words(client.get(cell.address))
    assert "Weld" in work and "Paint " not in work


@pytest.mark.parametrize("query", [{"start": "2199-12-31"}, {"start": "1970-01-01", "with": "x"}, {"pool": "99"}])
def test_a_mangled_address_still_opens(office_plan, admin, query):
    assert client_of(admin).get(reverse("plan-free-hours"), query).status_code == 200


def test_the_workbook_has_the_same_hours(yard, plan, admin):
    download = client_of(admin).get(reverse("export-plan", args=[plan.pk, "xlsx"]))
    book = load_workbook(io.BytesIO(download.content))
    for by in ("week", "month"):
        _, *rows = book[f"Free hours by {by}"].values
        assert {row[1] if row[0] == "All with this skill" else row[0]: row[3] for row in rows} == free(plan, by)
