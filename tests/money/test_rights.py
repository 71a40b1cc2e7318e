"""Rates are pay."""

import io
import json
import re
from decimal import Decimal
from zipfile import ZipFile

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from projects import editing
from projects.editing.imports import undo_import
from projects.models import Event, Import, Organisation, Plan, Pool, Project
from projects.plans.money import firm_money
from projects.portfolio.money import money_in
from projects.storage.exporting import PLAN_FORMATS
from projects.storage.snapshot import snapshot
from tests.api.client import Api
from tests.storage.test_importing import imported
from tests.support.money import Shop, work
from tests.support.plans import make_plan
from tests.support.rights import RIGHTS
from tests.support.workshop import Workshop, client_of, march
from tests.support.yard import YARD
from tests.test_access import Site, methods_for, routes

RATE, OLD_RATE = Decimal("7391.37"), Decimal("7113.71")
OTHERS = {"bill_rate": Decimal("8462.19"), "overtime_rate": Decimal("9573.43")}
TERMS = {"fee": Decimal("645289.11"), "late_cost": Decimal("3517.93")}
AGREED, FIXED = Decimal("6284.57"), Decimal("4957.61")


def text_of(response):
    """Without the marks that part thousands and cents, so that an amount is found however it is written."""
    content = response.getvalue()
    if content.startswith(b"PK"):
        with ZipFile(io.BytesIO(content)) as book:
            content = b"".join(map(book.read, book.namelist()))
    return re.sub(r"(?<=\d)[,.](?=\d)", "", content.decode(errors="replace") + str(response.headers))


def all_money():
    return money_in(snapshot(archived=True))


@pytest.fixture
def site(employee, planner, admin, monkeypatch):
    workshop = Workshop(employee, monkeypatch)
    site, activity = Site(workshop, planner, admin), workshop.activity("Fit pump")
    Organisation.objects.update(timesheets=True, employees_see_team=True)
    for rate in (OLD_RATE, RATE):
        editing.save_unit(admin, workshop.ada, {"rate": rate, **OTHERS})
    editing.save_project(admin, workshop.project, {**TERMS, "bill_rates": {workshop.fitters.pk: AGREED}})
    editing.save_mode(admin, activity, {"id": activity.modes.get().pk, "cost": FIXED, "days": 4})
    work(admin, "Ada", "Fit pump", 3, 1)
    site.rows["plan"] = make_plan(with_odds=True)
    return site


@pytest.mark.parametrize("who", ["owner", "planner", "admin"])
def test_no_route_shows_an_amount_or_a_total_to_anyone_without_the_right(site, who):
    harbour = firm_money().projects[0]
    secrets = {RATE, OLD_RATE, *OTHERS.values(), *TERMS.values(), AGREED, FIXED, RATE * 8}
    secrets |= {harbour.cost, harbour.cost_to_come, harbour.margin, harbour.margin_p80}
    marks, found = {secret: f"{secret:.2f}".replace(".", "").rstrip("0") for secret in secrets}, {}
    for route in routes():
        addresses = [site.address(route)]
        if "format" in route.arguments and addresses[0].endswith("xml"):
            addresses = [addresses[0].removesuffix("xml") + ending for ending in PLAN_FORMATS]
        for address in addresses:
            for method in ("get",) if who == "admin" else methods_for(who, address):
                text = text_of(site.ask(who, method, address, RIGHTS[route.name].body)[0])
                found |= {secret: f"{method} {address}" for secret, mark in marks.items() if mark in text}
    elsewhere = re.sub(r"[,.]", "", str([*(one.message() for one in mail.outbox), *Event.objects.values()]))
    assert not [mark for mark in marks.values() if mark in elsewhere]
    assert set(found) == (secrets - {RATE * 8} if who == "admin" else set()), found


def test_an_admin_can_let_planners_see_money_and_never_employees(shop, planner, employee):
    make_plan()
    ann, api = shop.unit("Ann"), Api(planner)
    assert (api.get(f"units/{ann.pk}/")["rate"], api.values("projects/", "margin")[0]) == (None, None)
    assert "Money" not in client_of(planner).get(reverse("projects")).text
    Api(shop.admin).patch("settings/", {"planners_see_money": True})
    assert (api.get(f"units/{ann.pk}/")["rate"], api.values("projects/", "margin")[0]) == ("50.00", "6639.50")
    assert [client_of(user).get(reverse("money")).status_code for user in (planner, employee)] == [200, 403]
    api.patch(f"projects/{Project.objects.get(name='Pump').pk}/", {"fee": "1.00"})
    api.patch(f"units/{ann.pk}/", {"rate": "1.00"}, status=403)  # her pool is shared


def test_a_planner_without_the_right_changes_no_money_by_sending_back_what_they_read(shop, planner):
    api, before = Api(planner), all_money()
    for kind in ("projects", "activities", "modes"):
        for row in api.get(f"{kind}/")["results"]:
            api.patch(f"{kind}/{row['id']}/", row | {"name": row["name"] + " 2"})
    assert all_money() == before
    pump, cut = Project.objects.get(name="Pump 2"), shop.activity("Cut 2")
    for guess in ("9000.00", "1.00"):  # the refusal is the same for the right amount
        api.patch(f"projects/{pump.pk}/", {"fee": guess}, status=403)
    api.patch(f"projects/{pump.pk}/", {"bill_rates": []}, status=403)
    api.patch(f"modes/{cut.modes.get().pk}/", {"cost": "1.00"}, status=403)
    api.post("pools/", {"name": "Own", "project": pump.pk, "rate": "1.00"}, status=403)


def test_nor_by_saving_forms_or_copying(shop, planner):
    client, before, gate, cut = client_of(planner), all_money(), Project.objects.get(name="Gate"), shop.activity("Cut")
    sent = {"name": "Gate", "release": "2027-03-01", "notes": "New", "fee": "1", "version": gate.version}
    assert client.post(reverse("project-settings", args=[gate.pk]), sent).status_code == 302
    mode = f"mode_{cut.modes.get().pk}"
    sent = {"name": "Cut", f"{mode}_name": "normal", f"{mode}_days": "4", f"{mode}_cost": "1", "version": cut.version}
    assert client.post(reverse("activity", args=[cut.pk]), sent).status_code == 302
    assert all_money() == before
    copies = [editing.copy_project(planner, Project.objects.get(name=name)) for name in ("Pump", "Gate")]
    assert (copies[0].fee, copies[0].activities.first().modes.get().cost) == (9000, Decimal("200.50"))
    assert copies[1].bill_rates.get().rate == Decimal("81.37")


@pytest.mark.parametrize("importer", ["planner", "admin"])
def test_a_planners_export_has_no_money_and_erases_none(shop, planner, importer):
    user = planner if importer == "planner" else shop.admin
    shop.work("Ann", "Cut", 1, 8)
    imported(client_of(shop.admin).get(reverse("export-portfolio")).content, shop.admin, update=True)
    before, exported = all_money(), client_of(planner).get(reverse("export-portfolio")).json()
    assert not re.search(r'rate"|"fee"|"cost"|bill_rates', json.dumps(exported))
    exported["projects"][0]["activities"][0]["modes"][0]["days"] = 5
    done = imported(json.dumps(exported), user, update=True, conflicts="file")
    assert (shop.activity("Cut").modes.get().days, all_money()) == (5, before)
    assert (shop.money("Pump").cost_so_far, "200.5" in str(done.all_notes())) == (400, False)
    undo_import(user, Import.objects.get(pk=done.id))
    assert (shop.activity("Cut").modes.get().days, all_money()) == (3, before)


def test_a_files_money_is_left_out_for_a_planner_who_also_cannot_undo_it(shop, planner):
    before, exported = all_money(), client_of(shop.admin).get(reverse("export-portfolio")).json()
    exported["projects"][0]["fee"] = 1
    done = imported(json.dumps(exported), planner, update=True, conflicts="file")
    assert (all_money(), done.conflicts) == (before, [])
    assert done.notes == ["The file's rates, fees and costs are left out, since you may not edit money."]
    done = imported(json.dumps(exported), shop.admin, update=True, conflicts="file")
    with pytest.raises(PermissionDenied, match="changed money"):
        undo_import(planner, Import.objects.get(pk=done.id))
    assert Project.objects.get(name="Pump").fee == 1


def test_a_firm_that_types_no_rate_sees_no_money(admin, read, client):
    yard = Shop(admin, YARD)
    plan, pump = make_plan(status_date=march(1), with_odds=True), Project.objects.get(name="Pump")
    pages = [
        ("home",),
        ("project", pump.pk),
        ("plan-changes", plan.pk),
        ("plan-project", plan.pk, pump.pk),
        ("what-if",),
    ]

    def with_money():
        texts = (client.get(reverse(name, args=args)).text for name, *args in pages)
        return sum(bool(re.search("Money|[Mm]argin", text)) for text in texts)

    assert (with_money(), Api(admin).values("projects/", "cost")) == (0, [None, None])
    assert "Money" not in text_of(client.get(reverse("export-plan", args=[Plan.published().pk, "xlsx"])))
    editing.save_pool(admin, Pool.objects.get(name="Fitters"), {"rate": Decimal(10)})
    assert (with_money(), yard.money("Pump").cost) == (len(pages), 480)
    editing.save_pool(admin, Pool.objects.get(name="Fitters"), {"rate": None})
    assert with_money() == 0
