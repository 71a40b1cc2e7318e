from playwright.sync_api import expect

from projects.models import Activity, Mode, Project, Unit
from tests.exchange.files import CLEAN, task
from tests.exchange.test_reconciling import on, plan
from tests.storage.test_importing import imported
from tests.support.browser import assert_accessible, assert_fits_a_phone, sign_in


def test_pasting_mapping_answering_and_updating(page, planner):
    sign_in(page, planner)
    page.goto("/import/")
    assert_accessible(page)
    page.get_by_label("Or paste rows").fill("Task\tDurata\tNot before\nSurvey\t2\t01/03/2037\nDesign\t3\t")
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("What “Durata” holds").select_option("duration")
    expect(page.get_by_role("alert")).to_contain_text("could be 1 March or 3 January")
    assert_accessible(page)
    page.get_by_label("01/03/2027 means").select_option("dmy")
    expect(page.get_by_role("region", name="Activities in the file")).to_contain_text("Design")
    page.get_by_label("Project name").fill("Pump")
    page.keyboard.press("Enter")
    expect(page.get_by_role("region", name="Projects in the file")).to_contain_text("Pump")
    assert not Project.objects.exists()
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("Imported “Pump”")).to_be_visible()
    assert str(Activity.objects.first().not_before) == "2037-03-01"

    page.goto("/import/")
    page.get_by_label("Drop a file").set_input_files(
        {"name": "Pump.csv", "mimeType": "text/csv", "buffer": CLEAN.encode()}
    )
    page.get_by_role("button", name="Update instead").click()
    expect(page.get_by_text("3 added, 2 changed, 0 deleted")).to_be_visible()
    assert_accessible(page)
    assert_fits_a_phone(page)
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("Imported “Pump”")).to_be_visible()
    assert (Project.objects.count(), Activity.objects.count()) == (1, 5)


def test_choosing_in_conflicts_and_undoing(page, planner):
    imported("Name,Days,Notes\nCut,1,\nWeld,2,", planner)
    Mode.objects.update(days=5)
    sign_in(page, planner)
    page.goto("/import/")
    newer = {"name": "Pump.csv", "mimeType": "text/csv", "buffer": b"Name,Days\nCut,3\nWeld,4"}
    page.get_by_label("Drop a file").set_input_files(newer)
    page.get_by_role("button", name="Update instead").click()
    page.get_by_role("button", name="Take all of the file's").click()
    activities = page.get_by_role("region", name="Activities in the file")
    expect(activities).to_contain_text("3 days")
    page.get_by_role("group", name="Cut").get_by_label("Crewplan").check()
    expect(activities).to_contain_text("5 days")
    expect(page.get_by_role("group", name="Cut").get_by_label("Crewplan")).to_be_focused()
    assert_accessible(page)
    assert_fits_a_phone(page)
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("Imported “Pump”")).to_be_visible()
    assert sorted(Mode.objects.values_list("days", flat=True)) == [4, 5]
    page.goto("/import/")
    assert_accessible(page)
    assert_fits_a_phone(page)
    page.get_by_role("button", name="Undo").click()
    page.get_by_role("dialog").get_by_role("button", name="Undo").click()
    expect(page.get_by_text("The import is undone")).to_be_visible()
    assert sorted(Mode.objects.values_list("days", flat=True)) == [5, 5]


def test_reconciling_freeing_and_pooling(page, planner):
    content = plan(task(1, "Cut", **on(1, 1)), task(2, "Weld", **on(15, 15)), jobs=[(1, 1, 8), (2, 2, 8)])
    sign_in(page, planner)
    page.goto("/import/")
    page.get_by_label("Drop a file").set_input_files(
        {"name": "a.xml", "mimeType": "text/xml", "buffer": content.encode()}
    )
    sums = page.locator("#reconciliation")
    expect(sums.get_by_text("Same")).to_have_count(2)
    page.get_by_label("Free the starts").check()
    expect(sums).to_contain_text("Weld ends 14 days sooner than in the file: its start was freed.")
    page.get_by_label("By the file's groups").check()
    expect(page.get_by_role("region", name="Pools in the file")).to_contain_text("Fitters")
    page.get_by_text("By hand").click()
    page.get_by_label("The pool of “Bo”").fill("Welders")
    page.keyboard.press("Tab")
    expect(page.get_by_role("region", name="Pools in the file")).to_contain_text("Welders")
    assert_accessible(page)
    assert_fits_a_phone(page)
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("Imported “Pump”")).to_be_visible()
    assert dict(Unit.objects.values_list("name", "pool__name")) == {"Ann": "Fitters", "Bo": "Welders"}
    assert not Activity.objects.exclude(not_before=None).exists()


def test_leaving_out_a_row_and_saying_what_words_mean(page, admin):
    imported("Name,Pool\nDan Smith,Designers\nEve Ott,Designers\n")
    sign_in(page, admin)
    page.goto("/import/")
    rows = "Task,Days,Needs,Status\nSketch,2,Dan,Valmis\nDraw,soon,,\nInk,1,Desingers x3,To do\n"
    page.get_by_label("Drop a file").set_input_files(
        {"name": "Logo.csv", "mimeType": "text/csv", "buffer": rows.encode()}
    )
    expect(page.get_by_role("alert")).to_contain_text("Row 3")
    page.get_by_role("button", name="Leave this row out").click()
    page.get_by_label("What “Valmis” means").select_option("done")
    expect(page.get_by_role("row", name="Sketch")).to_contain_text("done")
    page.get_by_label("What “Dan” means").select_option("new")
    expect(page.get_by_role("region", name="Pools in the file")).to_contain_text("Dan")
    assert_accessible(page)
    assert_fits_a_phone(page)
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("Imported “Logo”")).to_be_visible()
    assert sorted(Unit.objects.values_list("name", flat=True)) == ["Dan", "Dan Smith", "Eve Ott"]
    assert dict(Activity.objects.values_list("name", "progress__state")) == {"Sketch": "done", "Ink": None}
