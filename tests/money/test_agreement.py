"""Pages, the API and the workbook give the cents that a plain recount gives, whatever has happened."""

import io
import random
import re
from collections import Counter, defaultdict
from decimal import ROUND_HALF_UP, Decimal

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from projects import editing
from projects.backups import back_up, restore
from projects.models import Deletion, Plan, Project
from tests.api.client import Api
from tests.support.plans import make_plan
from tests.support.workshop import client_of, march

NAMES = ("cost_so_far", "cost_to_come", "income", "margin")
WHO = {"Cut": "Ann", "Weld": "Wes", "Drill": "Bob", "Care": "Lee"}
OWNERS = {"Cut": "Pump", "Weld": "Pump", "Drill": "Gate", "Care": "Gate"}
BILL_RATES = {"Bob": "81.37", "Lee": "120.03"}


class Recount:
    """It keeps its own note of the rates and the hours, and reads only the planned hours."""

    def __init__(self):
        first = {"Ann": "50", "Bob": "40.15", "Wes": "60", "Lee": "70.01"}
        self.rates = {who: [Decimal(rate)] * 60 for who, rate in first.items()}  # by day of March
        self.worked = {}

    def planned(self):
        outcome = Plan.published().outcome
        lines = {("Care", day): 1.25 for day in (5, 12)}
        for work in outcome.activities:
            for one in work.assignments:
                lines |= {(work.activity, day.day): hours for day, hours in one.hours_by_day(8).items()}
        return {key: hours for key, hours in lines.items() if key not in self.worked}

    def figures(self, today):
        found = defaultdict(Counter)
        lines = [(*key, hours, rate, True) for key, (hours, rate) in self.worked.items()]
        lines += [
            (what, day, hours, self.rates[WHO[what]][day], day < today) for (what, day), hours in self.planned().items()
        ]
        for what, _, hours, rate, is_past in lines:
            found[OWNERS[what]]["cost_so_far" if is_past else "cost_to_come"] += cents(hours, rate)
            found[OWNERS[what]]["income"] += cents(hours, BILL_RATES.get(WHO[what], 0))
        found["Pump"]["cost_so_far"] += Decimal("200.50")
        found["Pump"]["income"] = Decimal(9000)
        for one in found.values():
            one["margin"] = one["income"] - one["cost_so_far"] - one["cost_to_come"]
        return {name: tuple(one[key] for key in NAMES) for name, one in found.items()}


def cents(hours, rate):
    return (Decimal(str(hours)) * Decimal(rate)).quantize(Decimal("0.01"), ROUND_HALF_UP)


def on_page(client, *address):
    text = client.get(reverse(address[0], args=address[1:])).text
    shown = (re.search(rf'id="{name.replace("_", "-")}"[^>]*>(\S*) <small>EUR', text)[1] for name in NAMES)
    return tuple(Decimal(amount.replace(",", "").replace("\N{MINUS SIGN}", "-")) for amount in shown)


def in_sheet(book, title):
    headers, *rows = book[title].values
    columns = [headers.index(name.replace("_", " ").capitalize()) for name in NAMES]
    return [(row[0], tuple(Decimal(str(row[at] or 0)) for at in columns)) for row in rows]


def summed(rows):
    return tuple(map(sum, zip(*rows, strict=True)))


def assert_agreement(shop, wanted):
    client, api, total = client_of(shop.admin), Api(shop.admin), summed(wanted.values())
    plan, projects = Plan.published(), Project.objects.filter(name__in=wanted)
    assert {one.name: on_page(client, "project-money", one.pk) for one in projects} == wanted
    assert on_page(client, "money") == total

    def answered(row):
        return tuple(Decimal(row[name]) for name in NAMES)

    assert {row["project"]: answered(row) for row in api.get("money/projects/")["results"][:2]} == wanted
    firm = api.get("money/")
    assert answered(firm["total"]) == summed(map(answered, firm["months"])) == total
    for path in ("projects/", f"plans/{plan.pk}/projects/"):
        assert [Decimal(one) for one in api.values(path, "margin")[:2]] == [
            wanted[name][3] for name in ("Pump", "Gate")
        ]
    for address in (reverse("money-export"), reverse("export-plan", args=[plan.pk, "xlsx"])):
        book = load_workbook(io.BytesIO(client.get(address).content))
        assert dict(in_sheet(book, "Money by project")[:2]) == wanted
        for title in ("Money by month", "Money by project and month"):
            assert summed(amounts for _, amounts in in_sheet(book, title)) == total


def live_a_day(shop, recount, dice):
    """Hours as planned leave the plan as it is. After any others it is made again."""
    today, is_changed = shop.today.day, False
    for (what, day), hours in recount.planned().items():
        if day < today and dice.random() < 0.5:
            given = dice.choice([hours, hours, dice.randrange(1, 900) / 100])
            shop.work(WHO[what], what, day, given)
            recount.worked[what, day], is_changed = (given, recount.rates[WHO[what]][day]), is_changed or given != hours
    if dice.random() < 0.5:
        who, rate = dice.choice(sorted(recount.rates)), Decimal(dice.randrange(1000, 20000)) / 100
        shop.edit_unit(who, rate=rate)
        recount.rates[who][today:] = [rate] * (60 - today)
    if dice.random() < 0.25:
        editing.delete_project(shop.admin, Project.objects.get(name=dice.choice(["Pump", "Gate"])))
        editing.restore(shop.admin, Deletion.objects.get())
    if is_changed or dice.random() < 0.3:
        make_plan()


@pytest.mark.parametrize("seed", range(3))
def test_everything_agrees_through_hours_rises_re_plans_and_deleting(shop, seed):
    recount, dice = Recount(), random.Random(seed)
    make_plan()
    for day in (2, 3, 5, 8, 15):
        shop.today = march(day)
        live_a_day(shop, recount, dice)
        assert_agreement(shop, recount.figures(day))


@pytest.mark.django_db(transaction=True)
def test_a_restored_backup_has_the_same_cents(shop, tmp_path, settings):
    settings.DATA_DIR, recount, dice = tmp_path, Recount(), random.Random(4)
    make_plan()
    shop.today = march(3)
    shop.edit_unit("Ann", rate=Decimal("61.11"))
    recount.rates["Ann"][3:] = [Decimal("61.11")] * 57
    live_a_day(shop, recount, dice)
    wanted = recount.figures(3)
    back_up(tmp_path / "backup")
    shop.edit_unit("Wes", rate=Decimal(1))
    shop.edit("Weld", modes=[{"days": 9}])
    make_plan()
    assert shop.money("Pump").margin != wanted["Pump"][3]
    restore(tmp_path / "backup")
    assert_agreement(shop, wanted)
