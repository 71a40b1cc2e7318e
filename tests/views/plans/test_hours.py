import pytest
from django.urls import reverse

from projects.models import Mode, Organisation, Pool
from projects.plans.comparing import unit_changes
from projects.views.plans.gantt import gantt_data
from tests.support.workshop import client_of, march
from tests.views.plans.test_plan import every_page


def bars_of(client, name, **query):
    rows = client.get(reverse("plan-team", query=query)).context["rows"]
    return next(row.bars for row in rows if row.unit.name == name)


def test_every_page_opens(office_plan, client):
    assert {client.get(page).status_code for page in every_page(office_plan)} == {200}


def test_a_plan_of_whole_days_has_no_hour_in_its_overview(plan, read):
    page = read("plan", plan.pk).partition("Changes")[2].lower()
    assert "last finish" in page
    assert not {"h", "hours", "hours.", "duty", "duties", "closed"} & set(page.split())


def test_the_wall_sheet_lists_each_days_work_in_order_with_its_hours(office_plan, client):
    assert [(bar.first, bar.lane, bar.label, bar.hours) for bar in bars_of(client, "Ana", weeks=1)] == [
        (0, 1, "Copy", "2 h"),
        (0, 2, "Layout 50%", "4 h"),
        (1, 1, "Layout 50%", "4 h"),
        (1, 2, "Review", "4 h"),
        (2, 1, "Support", "2 h"),
        (2, 2, "Review", "6 h"),
    ]


def test_team_shows_work_while_the_organisation_is_closed(office_plan, client):
    assert [bar.title for bar in bars_of(client, "Oven")] == [
        "Fire (Mugs), Fri 5 Mar 2027, 24 h",
        "Fire (Mugs), Sat 6 Mar to Sun 7 Mar 2027, 48 h, while the organisation is closed",
    ]


@pytest.mark.parametrize(("hours", "clashing"), [(2, set()), (3, {"Layout 50%", "Copy"})])
def test_part_of_a_day_away_clashes_only_if_the_work_no_longer_fits(office, office_plan, client, hours, clashing):
    office.unit("Ana").absences.create(first_day=march(1), last_day=march(1), hours=hours, note="Dentist")
    bars = bars_of(client, "Ana", weeks=1)
    assert {bar.label for bar in bars if "clash" in bar.style} == clashing
    assert [bar.hours for bar in bars if bar.label == "Dentist"] == [f"{hours} h"]


def test_a_week_names_days_projects_modes_and_skills(office_plan, read):
    page = read("plan-team", weeks=1)
    for text in ("Mon 1 Mar Tue 2 Mar", "Fire Mugs · slow", "Copy Mugs · as Writers", "Icons Mugs 4 h", "also Writers"):
        assert text in page


def test_a_pool_shows_those_who_are_also_in_it(office_plan, read):
    for tab in ("plan-team", "plan-free-hours"):
        page = read(tab, pool=Pool.objects.get(name="Writers").pk)
        assert ("Ana" in page, "Wu" in page, "Ben" in page) == (True, True, False)


def test_the_panel_gives_hours_shares_due_dates_and_what_else_its_people_have(office, office_plan, read):
    def panel(name):
        return read("plan-activity", office_plan.pk, office.activity(name).pk)

    assert "Due Mon 1 Mar 2027 1 day late" in panel("Layout")
    assert "Ana Designers 50%" in panel("Layout")
    for text in ("normal, 10 h", "Copy (FS+4h)", "Wed 3 Mar: 6 h", "Shares days with Layout", "on duty: Support"):
        assert text in panel("Review")
    assert "2 elapsed days" in panel("Cure")


def test_the_gantt_chart_is_given_only_what_an_activity_has(office_plan):
    data = gantt_data(office_plan, march(1))
    layout, copy, _, icons, fire, _ = data["activities"]
    assert (layout["shares"], layout["due"], layout["late"]) == ({"Ana": 50}, layout["first"], 1)
    assert (copy["length"], copy["after"], data["pools"][copy["pools"][0]]["name"]) == ("2 h", 0.75, "Writers")
    assert fire["closed"] == [fire["first"] + 1, fire["first"] + 2]
    assert not icons.keys() & {"length", "before", "after", "shares", "closed", "due", "late", "broken"}


def test_a_late_activity_needs_attention(office_plan, read):
    assert "Layout (Mugs) finishes 1 working day late" in read("home")
    assert "Layout Mugs 2 Mar 2027 1 Mar 2027 1 day late" in read("plan-published")


def test_comparing_shows_due_dates_spending_and_other_hours(office, office_plan, read):
    Mode.objects.get(name="slow").spends.update(amount=55)
    other_hours = {"Review": ("Ana", "Designers", {2: 5, 3: 5})}
    draft = office.plan(other_hours | {"Layout": ("Wu", "Designers", {2: 4, 3: 4})})
    page = read("plan-changes", draft.pk)
    assert "Layout Mugs 2 Mar 2027 1 day late 3 Mar 2027 2 days late 1 day later Due 1 Mar 2027" in page
    assert "Mugs Cash 40.00 55.00 +15.00 Of 100.00" in page
    assert "Other hours: Review (Mugs), now 5 h on Tue 2 Mar 2027 (was 4 h), and on 1 later day" in page
    assert "New: Layout (Mugs), Tue 2 Mar to Wed 3 Mar 2027, 8 h" in page
    ana = office.unit("Ana").pk
    expected = {ana: unit_changes(office_plan, draft)[ana]}
    assert unit_changes(office_plan, draft, ana) == expected
    office_plan.has_rows = False
    assert unit_changes(office_plan, draft, ana) == expected


def test_employees_see_their_team_only_if_let_and_without_notes_or_links(office, office_plan, employee):
    wu, client = office.unit("Wu"), client_of(employee)
    wu.user = employee
    wu.save()
    office.send_away("Ana", 4, 4, "Interview")
    assert client.get(reverse("my-team")).status_code == 403
    assert "My team" not in client.get(reverse("my-schedule")).text
    Organisation.objects.update(employees_see_team=True)
    assert "My team" in client.get(reverse("my-schedule")).text
    response = client.get(reverse("my-team"))
    assert [row.unit.name for row in response.context["rows"]] == ["Ana", "Wu"]
    assert "Absent, Thu 4 Mar 2027" in response.text
    assert not [text for text in ("Interview", "Cash", "/plans/", "/people/") if text in response.text]
    assert client.get(reverse("my-team", query={"pool": office.unit("Oven").pool_id})).context["rows"] == []
