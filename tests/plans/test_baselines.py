"""What was promised, and how it has slipped."""

from datetime import date
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from django.core.exceptions import ValidationError

from projects import editing
from projects.editing.imports import undo_import
from projects.models import Baseline, Deletion, Forecast, HoursWorked, Import, Mailing, Plan, Project, Publication
from projects.plans.money import firm_money
from projects.plans.retention import delete_old_plans
from projects.plans.variances import variance_of
from projects.storage.exporting import export_plan
from projects.storage.storing import store
from projects.views.plans.gantt import gantt_data
from tests.api.client import Api
from tests.storage.test_importing import imported
from tests.support.money import shop  # noqa: F401
from tests.support.plans import make_plan
from tests.support.workshop import client_of, march
from tests.support.yard import job, portfolio_of


def named(name):
    return Project.objects.get(name=name)


def slip(name):
    last = named(name).forecasts.last()
    return last.moved, [(reason["kind"], reason["text"]) for reason in last.reasons]


def test_the_figures_agree_with_a_recount(shop, admin, planner):  # noqa: F811
    make_plan()
    shop.today = march(2)
    shop.work("Ann", "Cut", 1, 8)
    shop.edit("Weld", modes=[{"days": 4}])
    make_plan()
    pump = named("Pump").pk
    found = Api(admin).get(f"projects/{pump}/slips/")
    first, cut = {"first_day": "2027-03-01"}, 24 * 50 + Decimal("200.50")
    assert found["baseline"] == first | {"last_day": "2027-03-05", "hours": 40, "cost": str(cut + 16 * 60)}
    assert found["now"] == first | {"last_day": "2027-03-09", "hours": 56, "cost": str(cut + 32 * 60)}
    assert (found["days"], found["hours"], found["cost"]) == (2, 16, "960.00")
    rows = [(one["name"], one["days"], one["now"]["cost"]) for one in found["activities"]]
    assert rows == [("Cut", 0, str(cut)), ("Weld", 2, "1920.00")]
    assert [(one["last_day"], one["moved"]) for one in found["forecasts"]] == [("2027-03-05", 0), ("2027-03-09", 2)]
    assert named("Gate").baselines.get().hours == 20.5 + 2 * 1.25
    assert not named("Flyer").baselines.exists()

    [barred] = Api(planner).get(f"baselines/?project={pump}")["results"]
    assert [barred["cost"], *(one["cost"] for one in barred["activities"])] == [None] * 3
    for user, sees in ((admin, True), (planner, False)):
        page = client_of(user).get(f"/projects/{pump}/dates/").text
        assert "2 days later" in page
        assert ["2,360.50" in page, "1,920" in page] == [sees, sees]


def test_an_edit_is_blamed_only_where_it_moved_the_finish(yard, plan):
    yard.edit("Paint", modes=[{"days": 5}])
    yard.send_away("Pat", 15, 16)
    yard.edit("Fit", modes=[{"days": 6}])
    make_plan()
    assert slip("Gate") == (2, [("edit", "“Fit” was changed from 4 days to 6 days.")])
    assert slip("Pump") == (0, [])
    yard.edit("Fit", modes=[{"days": 5}], name="Fix")
    make_plan()
    assert slip("Gate") == (-1, [("edit", "“Fix” was changed from 6 days to 5 days.")])


def test_an_absence_is_named_without_its_note(yard, plan):
    yard.send_away("Wes", 8, 9, note="Dentist")
    make_plan()
    assert slip("Pump") == (2, [("absence", "Wes is away: Mon 8 Mar to Tue 9 Mar 2027.")])


def test_a_report_on_another_project_is_traced_through_the_people_they_share(yard, plan):
    yard.today = march(3)
    editing.report_progress(yard.admin, yard.activity("Cut"), "started", first_day=march(1), remaining_days=3)
    make_plan()
    days, reasons = slip("Gate")
    told = "“Cut” of “Pump” was reported with 3 days left on Wed 3 Mar 2027. It was planned to end on Wed 3 Mar 2027."
    assert (days, [kind for kind, _ in reasons], reasons[0][1]) == (2, ["report", "project"], told)


def test_a_new_project_that_takes_the_people_is_named_and_so_is_its_leaving(yard, plan):
    rush = {"name": "Rush", "aim": "first", "activities": [job("Patch", 2, {"Welders": 1}, not_before=march(8))]}
    store(portfolio_of({"crewplan": 3, "pools": [{"name": "Welders"}], "projects": [rush]}), yard.admin)
    make_plan()
    assert slip("Pump")[0] > 0
    assert ("project", "“Rush” came into the plan.") in slip("Pump")[1]
    yard.edit_project("Rush", archived=True)
    make_plan(steady=False)
    assert slip("Pump")[0] < 0
    assert ("project", "“Rush” left the plan.") in slip("Pump")[1]


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ({"not_before": march(10)}, "The “not before” date of “Weld” was changed from none to Wed 10 Mar 2027."),
        ({"pinned_day": march(10)}, "“Weld” was pinned to Wed 10 Mar 2027."),
        ({"after": [{"number": 1, "lag": 3}]}, "The links into “Weld” were changed."),
    ],
)
def test_other_edits(yard, plan, values, text):
    yard.edit("Weld", **values)
    make_plan()
    assert slip("Pump")[1] == [("edit", text)]


def test_earlier_plans_give_both_when_first_needed_and_both_outlive_them(yard, plan):
    for days in (5, 6, 7):
        yard.edit("Fit", modes=[{"days": days}])
        make_plan()
    points = list(Forecast.objects.values_list("project", "plan_id", "last_day", "moved", "reasons"))
    Mailing.objects.all().delete()
    Forecast.objects.all().delete()
    Baseline.objects.all().delete()
    Publication.objects.update(has_forecasts=False)
    assert delete_old_plans(None, date(2199, 1, 1)) == 2
    assert list(Forecast.objects.values_list("project", "plan_id", "last_day", "moved", "reasons")) == points
    variance = variance_of(named("Gate"))
    assert (variance.baseline.plan_id, variance.baseline.hours, variance.days) == (plan.pk, 96, 3)
    assert "from 4 days to 5 days" in client_of(yard.admin).get(f"/projects/{named('Gate').pk}/dates/").text


def test_a_baseline_survives_renaming_deleting_and_restoring(yard, plan):
    yard.edit("Cut", name="Saw")
    editing.delete_activity(yard.admin, yard.activity("Weld"))
    later = make_plan()
    rows = [(one.name, one.baseline.last_day, bool(one.now)) for one in variance_of(named("Pump")).activities]
    assert rows == [("Saw", march(3), True), ("Ship", march(9), True), ("Weld", march(9), False)]
    data = gantt_data(later, march(1))
    assert [(march(day) - data["origin"]).days for day in (1, 3)] == data["activities"][0]["baseline"]
    assert data["length"] > data["projects"][0]["baseline"][1]
    editing.delete_project(yard.admin, named("Pump"))
    editing.restore(yard.admin, Deletion.objects.first())
    assert (len(named("Pump").baselines.get().activities), named("Pump").forecasts.count()) == (3, 2)


def test_a_planner_names_uses_and_deletes_baselines(yard, plan, planner):
    yard.edit("Fit", modes=[{"days": 6}])
    make_plan()
    api, gate = Api(planner), named("Gate")
    first, second = gate.baselines.get(), api.post("baselines/", {"project": gate.pk, "name": "Agreed"})
    assert (second["last_day"], second["in_use"], variance_of(gate).days) == ("2027-03-11", False, 2)
    api.post("baselines/", {"project": gate.pk, "name": "agreed"}, status=400)
    api.delete(f"baselines/{first.pk}/", status=400)
    api.post(f"baselines/{second['id']}/use/", status=200)
    api.delete(f"baselines/{first.pk}/")
    assert variance_of(gate).days == 0
    bare = editing.save_project(planner, None, {"name": "Bare", "release": march(1)})
    with pytest.raises(ValidationError, match="not in the published plan"):
        editing.add_baseline(planner, bare, "Early")


def test_baselines_go_through_ms_project_xml(shop, admin, planner):  # noqa: F811
    make_plan()
    shop.edit("Weld", modes=[{"days": 4}])
    make_plan()
    editing.add_baseline(admin, named("Pump"), "Agreed")
    text = export_plan(Plan.published(), "xml", money=firm_money()).content
    costs = "{*}Tasks/{*}Task/{*}Baseline/{*}Cost"
    assert ElementTree.fromstring(text).findtext(costs) == "236050"
    assert ElementTree.fromstring(export_plan(Plan.published(), "xml").content).find(costs) is None

    def welds(name):
        rows = [row for one in named(name).baselines.all() for row in one.activities if row.name == "Weld"]
        return [(row.first_day, row.last_day, row.hours, row.cost) for row in rows]

    bare = ElementTree.fromstring(text)
    for task in bare.iterfind("{*}Tasks/{*}Task"):
        task[:] = [part for part in task if not part.tag.endswith("Baseline")]
    ElementTree.register_namespace("", "http://schemas.microsoft.com/project")
    imported(ElementTree.tostring(bare), admin, name="Back")
    done = imported(text, admin, name="Back", update=True)
    assert welds("Back") == welds("Pump") == [(march(4), march(5), 16, 960), (march(4), march(9), 32, 1920)]
    assert imported(text, admin, name="Back", update=True).changes_nothing
    undo_import(admin, Import.objects.get(pk=done.id))
    assert welds("Back") == []
    imported(text, planner, name="Barred")
    assert [row[3] for row in welds("Barred")] == [None, None]


def test_the_xml_gives_only_recorded_hours_as_actual_work(shop, admin):  # noqa: F811
    make_plan()
    shop.today = march(5)
    shop.work("Ann", "Cut", 1, 7)
    imported(export_plan(make_plan(), "xml").content, admin, name="Back")
    lines = HoursWorked.objects.filter(project_id=named("Back").pk)
    assert ({line.name for line in lines}, sum(line.hours for line in lines)) == ({"Cut"}, pytest.approx(7, abs=0.01))
