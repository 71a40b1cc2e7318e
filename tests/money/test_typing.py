import json
from decimal import Decimal

import pytest
from django.urls import reverse

from projects.models import Event, Organisation, Pool, Project
from projects.portfolio.errors import Refused
from projects.storage.snapshot import snapshot
from tests.api.client import Api
from tests.exchange.files import reading_of
from tests.storage.test_importing import imported
from tests.support.plans import make_plan
from tests.support.reading import words


@pytest.mark.parametrize(
    ("typed", "error"),
    [("-1", "greater than or equal to 0"), ("1.005", "2 decimal places"), ("1e9", "less than"), ("lots", "a number")],
)
def test_a_bad_rate_is_refused_and_the_rest_of_the_form_stays(shop, client, typed, error):
    pool = Pool.objects.get(name="Fitters")
    page = client.post(
        reverse("pool-edit", args=[pool.pk]), {"name": "Renamed", "rate": typed, "version": pool.version}
    )
    assert (error in words(page), 'value="Renamed"' in page.text) == (True, True)
    assert "rate" in Api(shop.admin).patch(f"pools/{pool.pk}/", {"rate": typed}, status=400)["fields"]
    assert Pool.objects.get(pk=pool.pk).rate == Decimal("40.15")


def test_a_projects_terms_are_typed_on_its_settings_and_the_history_has_no_amounts(shop, client):
    gate, pools = Project.objects.get(name="Gate"), dict(Pool.objects.values_list("name", "pk"))
    address = reverse("project-settings", args=[gate.pk])
    assert "Bill rate for Fitters" in (page := words(client.get(address))) and "Bill rate for Welders" not in page
    sent = {"name": "Gate", "release": "2027-03-01", "version": gate.version}
    client.post(address, sent | {"fee": "777", "late_cost": "7.5", f"bill_rate_{pools['Leads']}": "77"})
    stored = snapshot().projects[1]
    assert (stored.fee, stored.late_cost, stored.bill_rates) == (777, Decimal("7.5"), {"Leads": 77})
    assert [event.summary for event in Event.objects.order_by("pk")][-2:] == [
        "Changed project “Gate”: fee, cost of a day late",
        "Changed project “Gate”: bill rates",
    ]


def test_bill_rates_by_the_api_have_a_version_and_follow_their_pool(shop):
    api, gate, pools = Api(shop.admin), Project.objects.get(name="Gate"), dict(Pool.objects.values_list("name", "pk"))
    path, rates = f"projects/{gate.pk}/", [{"pool": pools["Leads"], "rate": "5.00"}]
    assert api.patch(path, {"bill_rates": rates})["bill_rates"] == rates
    api.patch(path, {"bill_rates": [], "version": gate.version}, status=409)
    for bad in (rates * 2, [{"pool": 999, "rate": 1}], [{"pool": pools["Leads"], "rate": -1}], [{"rate": 1}]):
        assert api.patch(path, {"name": "Lost", "bill_rates": bad}, status=400)["detail"].startswith("bill_rates")
    assert api.get(path)["name"] == "Gate"
    api.patch(f"pools/{pools['Leads']}/", {"project": Project.objects.get(name="Pump").pk})
    assert api.get(path)["bill_rates"] == []


def test_a_fixed_cost_is_typed_on_the_activitys_page_and_counts_at_once(shop, client):
    make_plan()
    weld = shop.activity("Weld")
    mode = f"mode_{weld.modes.get().pk}"
    sent = {"name": "Weld", f"{mode}_name": "normal", f"{mode}_days": "2", f"{mode}_needs": "Welders"}
    client.post(reverse("activity", args=[weld.pk]), sent | {f"{mode}_cost": "39.50", "version": weld.version})
    assert shop.money("Pump").cost == 2400


def test_the_currency_is_a_code(shop, client):
    assert "three letters" in words(client.post(reverse("currency"), {"currency": "€"}, follow=True))
    client.post(reverse("currency"), {"currency": "chf"})
    assert Organisation.get().currency == "CHF"


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        (lambda one: one["pools"][0]["units"][0].update(rate=-1), "Unit “Ann”: its rate is “-1”"),
        (lambda one: one["projects"][0].update(fee="1.001"), "Project “Pump”: its fee"),
        (lambda one: one["projects"][0].update(bill_rates={"Divers": 1}), "bill rate for “Divers”"),
        (lambda one: one.update(currency="euro"), "three capital letters"),
    ],
)
def test_a_document_with_a_bad_amount_is_refused_by_name(shop, client, change, problem):
    document = client.get(reverse("export-portfolio")).json()
    change(document)
    with pytest.raises(Refused, match=problem):
        reading_of(json.dumps(document))


def test_a_files_bill_rates_follow_its_pools_to_those_that_are_stored(shop):
    mode = {"name": "normal", "days": 1, "needs": {"FITTERS": 1}}
    project = {"name": "Hatch", "bill_rates": {"FITTERS": 99}, "activities": [{"name": "Hang", "modes": [mode]}]}
    imported(json.dumps({"crewplan": 3, "pools": [{"name": "FITTERS"}], "projects": [project]}), shop.admin)
    assert snapshot().projects[-1].bill_rates == {"Fitters": 99}
    assert Pool.objects.get(name="Fitters").rate == Decimal("40.15")


def test_a_workbook_with_money_imports_as_one_without(shop, client):
    book = client.get(reverse("export-plan", args=[make_plan().pk, "xlsx"])).content
    assert [len(project.activities) for project in reading_of(book).portfolio.projects] == [2, 1]
