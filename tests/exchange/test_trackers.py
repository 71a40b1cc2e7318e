import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from projects.exchange.merging.portfolio import merge
from projects.exchange.source import Options
from projects.portfolio.document import Calendar, Pool, Portfolio, Unit
from tests.exchange.files import TODAY, noted, previewed, problems_of, project_of, reading_of, source_of, workbook
from tests.exchange.test_table_forms import FORMS, written
from tests.exchange.trackers import ASANA, EXPORTS, JIRA, MONDAY, MONDAY_WITH_DURATIONS, SMARTSHEET, TRELLO, cells_in

EMPTY = Portfolio(crewplan=1, start=TODAY, calendar=Calendar())


def summary(reading):
    """Each activity's name, group, length, needs, predecessors and state."""
    [project] = reading.portfolio.projects
    names = {activity.number: activity.name for activity in project.activities}
    rows = []
    for a in project.activities:
        mode = a.modes[0]
        length = f"{mode.work:g}w" if mode.work else f"{mode.hours:g}h" if mode.hours else mode.days
        after = sorted(names[link.activity] for link in a.after)
        rows.append((a.name, a.group, length, [*mode.needs], after, a.progress and a.progress.state))
    return rows


def test_jira():
    reading = reading_of(JIRA)
    assert summary(reading) == [
        ("Fire", "Bracket", "16w", ["Venn, Orla"], ["Glaze", "Shape"], None),
        ("Glaze", "Bracket", "8w", ["Tam Ruddle"], [], "started"),
        ("Shape", "Two", "4w", ["Tam Ruddle"], [], "done"),
        ("Sweep", "Yard", 1, [], [], None),
    ]
    [project] = reading.portfolio.projects
    fire, glaze, shape, sweep = project.activities
    assert (project.name, project.due, project.numbers()) == ("Kiln", None, [5, 4, 3, 6])
    assert (fire.not_before, fire.due, fire.notes) == (date(2027, 3, 15), date(2027, 3, 19), "Two\nlines")
    assert (glaze.progress.remaining_hours, shape.progress.last_day) == (2, date(2027, 2, 18))
    assert fire.priority > glaze.priority > sweep.priority
    assert [pool.name for pool in reading.portfolio.pools] == ["Venn, Orla", "Tam Ruddle"]
    assert [task.is_defaulted for task in reading.stated[0].tasks] == [False, False, False, True]
    for words in (("left out", "Gild", "Won't Do"), ("not in the file", "SHOP-9"), ("may bear", "Story Points")):
        assert noted(reading, *words)


@pytest.mark.parametrize(
    ("headers", "done", "day"),
    [
        (
            "Zusammenfassung,Vorgangsschlüssel,Status,Zugewiesene Person,Ursprüngliche Schätzung,Fälligkeitsdatum,"
            "Eingehende Vorgangsverknüpfung (Blocks)",
            "Fertig",
            "19.03.2027 00:00",
        ),
        (
            "Résumé,Clé de ticket,État,Personne assignée,Estimation originale,Date d'échéance,"
            "Lien du ticket entrant (Blocks)",
            "Terminé(e)",
            "19/mars/27 12:00 AM",
        ),
        (
            "요약,이슈 키,상태,담당자,최초 추정치,기한,내부 이슈 링크(Blocks)",
            "완료",
            "19/3월/27 12:00 오전",
        ),
    ],
)
def test_jira_in_other_languages(headers, done, day):
    reading = reading_of(f"{headers}\nCut,K-1,{done},Tam,7200,,\nFire,K-2,,Orla,3600,{day},K-1")
    assert summary(reading) == [("Cut", "", "2w", ["Tam"], [], "done"), ("Fire", "", "1w", ["Orla"], ["Cut"], None)]
    assert reading.portfolio.projects[0].activities[1].due == date(2027, 3, 19)


def test_jira_in_an_unknown_language_is_known_by_its_shape():
    text = "Yhteenveto,Avain,Tunnus,Tyyppi,Tila,Koodi,Projekti,Vastuu\nCut,KI-7,10007,Task,Done,KI,Kiln,Tam"
    reading = reading_of(text, columns={"Vastuu": "assignee"})
    assert (reading.portfolio.projects[0].name, summary(reading)) == ("Kiln", [("Cut", "", 1, ["Tam"], [], "done")])


def test_a_parents_estimate_is_never_lost():
    head = "Summary,Issue key,Assignee,Original estimate,Parent\nCut,K-1,Tam,28800,\n"
    shared = reading_of(f"{head}Left,K-2,,,K-1\nRight,K-3,Orla,,K-1")
    assert [row[2:4] for row in summary(shared)] == [("4w", ["Tam"]), ("4w", ["Orla"])]
    added = reading_of(f"{head}Left,K-2,Orla,3600,K-1")
    urgent = project_of("Summary,Issue key,Original estimate,Parent,Priority\nCut,K-1,60,,High\nLeft,K-2,60,K-1,Low")
    assert [activity.priority for activity in urgent.activities] == [2, 1]
    assert [row[:3] for row in summary(added)] == [("Cut", "Cut", "8w"), ("Left", "Cut", "1w")]


def test_asana():
    reading = reading_of(ASANA)
    assert summary(reading) == [
        ("Measure, then draw", "Design", 1, ["Orla Venn"], [], "done"),
        ("Check", "Make / Cut", "1.5w", ["Tam Ruddle (tam@example.com)"], ["Measure, then draw"], None),
        ("Check", "Make / Fire", 3, ["Tam Ruddle"], ["Check"], None),
    ]
    [project] = reading.portfolio.projects
    assert (project.name, project.activities[1].due) == ("Kiln", date(2027, 3, 12))
    assert noted(reading, "kept apart", "Tam Ruddle") and noted(reading, "not in the file", "Order steel")


def test_trello_with_people_who_exist_and_a_time_zone():
    potters = Pool(
        name="Potters", id=1, units=[Unit(name="Orla Venn"), Unit(name="T. R.", email="tam.ruddle@example.com")]
    )
    known = Portfolio(crewplan=1, calendar=Calendar(time_zone="Europe/Berlin"), pools=[potters])
    reading, merged, _ = previewed(source_of(TRELLO), known)
    assert summary(reading) == [
        ("Draw", "To do", 4, ["orlavenn", "tamruddle"], [], None),
        ("Order", "Done 🎉", 1, ["orlavenn"], [], "done"),
        ("Cut", "Doing", "6w", ["tamruddle"], [], "started"),
    ]
    assert noted(reading, "Gild", "archived")
    assert merged.projects[0].activities[0].pin.units == ["Orla Venn", "T. R."]


def test_trellos_json():
    estimate = {"idCustomField": "f", "value": {"number": "6"}}
    board = {
        "name": "Kiln",
        "lists": [{"id": "l1", "name": "Doing"}, {"id": "l2", "name": "Old", "closed": True}],
        "members": [{"id": "m", "fullName": "Venn, Orla"}],
        "customFields": [{"id": "f", "name": "Estimate"}],
        "cards": [
            {"id": "aa01", "name": "Cut", "idList": "l1", "idMembers": ["m"], "customFieldItems": [estimate]},
            {"id": "aa02", "name": "Gild", "idList": "l2", "due": None},
        ],
    }
    assert summary(reading_of(json.dumps(board))) == [("Cut", "Doing", "6w", ["Venn, Orla"], [], "started")]
    assert "Trello board is not valid" in problems_of(json.dumps(board | {"cards": [{"id": 1}]}))[0]


def test_monday():
    reading = reading_of(MONDAY)
    assert reading.portfolio.projects[0].name == "Kiln"
    assert summary(reading) == [
        ("Front", "Design / Draw", "3w", ["Tam Ruddle"], [], "done"),
        ("Back", "Design / Draw", "5w", ["Orla Venn"], [], None),
        ("Approve", "Design", 2, ["Orla Venn", "Tam Ruddle"], [], "started"),
        ("Cut", "Make", 5, ["Tam Ruddle"], ["Approve", "Back", "Front"], None),
        ("Sweep", "Make", 1, [], [], None),
    ]


def test_a_board_with_durations_in_calendar_days():
    reading = reading_of(MONDAY_WITH_DURATIONS)
    assert reading.portfolio.projects[0].name == "Kiln"
    assert summary(reading) == [
        ("Draw", "This month", 10, ["Orla Venn"], [], None),
        ("Cut", "Next month", 7, ["Tam Ruddle"], ["Draw"], None),
    ]


def test_asanas_sections_as_they_once_were():
    text = "Task ID,Completed At,Name,Assignee\n1,,Design:,\n2,,Draw,Orla\n3,,Ask:,Tam"
    assert [row[:2] for row in summary(reading_of(text))] == [("Draw", "Design"), ("Ask:", "Design")]


def test_work_in_progress_has_left_what_its_dates_have():
    text = "Summary,Issue key,Status,Custom field (Start date),Due date\nCut,K-1,In Progress,2027-02-15,2027-02-24"
    [cut] = project_of(text).activities
    assert (cut.modes[0].days, cut.progress.remaining_days) == (8, 3)


def test_a_board_with_no_ids_and_a_sheet_of_updates():
    headers = ["Name", "Person", "Status", "Timeline"]
    board = [["Kiln"], ["Design"], headers, ["Draw", "Orla", None, "2027-03-01 - 2027-03-03"], ["Sweep"], []]
    board += [["Make"], headers, ["Cut", "Tam"]]
    updates = [
        ["Kiln"],
        ["Item ID", "Item Name", "User", "Created At", "Update Content"],
        [1, "Draw", "Orla", "", "Hi"],
    ]
    rows = summary(reading_of(workbook(kiln=board, updates=updates)))
    assert [row[:3] for row in rows] == [("Draw", "Design", 3), ("Sweep", "Design", 1), ("Cut", "Make", 1)]


def test_smartsheet_counts_empty_rows():
    reading = reading_of(SMARTSHEET)
    assert summary(reading) == [
        ("Dig", "", 2, ["orla@example.com"], [], None),
        ("Pour", "", "12h", ["Tam Ruddle"], ["Dig"], None),
        ("Cure", "", 2, [], ["Pour"], None),
        ("Ready", "", 0, [], ["Cure"], None),
        ("Tidy", "", 1, ["Tam Ruddle"], [], None),
    ]
    dig, _, cure, ready, _ = reading.portfolio.projects[0].activities
    assert (dig.modes[0].shares, cure.modes[0].elapsed, ready.after[0].lag_hours) == ({"orla@example.com": 50}, True, 4)


def test_only_jiras_own_estimates_are_seconds():
    text = "Summary,Issue key,Assignee,Custom field (Points)\nCut,K-1,Tam,3.0\nFire,K-2,Tam,"
    reading, _, [sums] = previewed(source_of(text, columns={"Custom field (Points)": "work"}))
    assert [row[2] for row in summary(reading)] == ["3w", 1]
    assert (sums.file_work_hours, sums.work_hours, sums.differences[0].why) == (3, 11, "it has the default length")


def test_the_default_length_can_be_changed():
    assert project_of(JIRA, default_length="4 h").activities[-1].modes[0].hours == 4
    assert "The default length: “soon”" in problems_of(JIRA, default_length="soon")[0]


def test_a_list_with_no_lengths_is_read_only_where_there_is_no_plan():
    to_do = [["Task", "Owner", "Due date"], ["Cut", "Tam", date(2027, 3, 5)], ["Sweep"]]
    assert [row[:3] for row in summary(reading_of(workbook(Actions=to_do)))] == [("Cut", "", 1), ("Sweep", "", 1)]
    assert len(summary(reading_of(workbook(Actions=to_do, Plan=[["Task", "Days"], ["Dig", 2]])))) == 1


def test_a_newer_export_updates_by_key():
    head = "Summary,Issue key,Status,Original estimate,Assignee\n"
    before = merge(
        EMPTY, reading_of(f"{head}Test,K-1,To Do,3600,Tam\nTest,K-2,To Do,,Tam"), Options(), title="Pump"
    ).after
    for key, activity in enumerate(before.projects[0].activities, 1):
        activity.id = key
    before.projects[0].activities[1].modes[0].days = 7
    newer = reading_of(f"{head}Test,K-3,To Do,,Tam\nTest,K-2,To Do,,Tam\nProve,K-1,Done,7200,Tam")
    [project] = merge(before, newer, Options(update=True, conflicts="file"), title="Pump").after.projects
    assert [(a.id, a.name, a.modes[0].days or a.modes[0].work, bool(a.progress)) for a in project.activities] == [
        (None, "Test", 1, False),
        (2, "Test", 7, False),
        (1, "Prove", 2, True),
    ]


@pytest.mark.parametrize("name", [name for name in EXPORTS if name != "Smartsheet"])
def test_how_an_export_was_saved_makes_no_difference(name):
    rows = cells_in(EXPORTS[name].replace(" 🎉", "").replace(" ⚠️", "").replace("Σ", "?").replace("Two\n", ""))
    wanted = reading_of(written(rows)).portfolio
    for form, write in FORMS.items():
        if (name, form) != ("monday", "title and gaps"):  # whose title is the project's name
            assert reading_of(write(rows)).portfolio == wanted, form


@settings(max_examples=60, derandomize=True, database=None, deadline=None)
@given(
    st.lists(
        st.tuples(st.sampled_from(range(8)), st.sets(st.sampled_from(range(8)), max_size=3)), min_size=1, max_size=6
    )
)
def test_any_tangle_of_parents_and_blockers_imports(items):
    rows = [["Summary", "Issue key", "Parent", "Inward issue link (Blocks)"]]
    rows += [[f"Item {n}", f"K-{n}", f"K-{up}", ", ".join(f"K-{k}" for k in by)] for n, (up, by) in enumerate(items)]
    reading = reading_of(written(rows))
    told = " ".join(reading.notes) + " ".join(a.name for a in reading.portfolio.projects[0].activities)
    assert all(f"Item {number}" in told for number in range(len(items)))
