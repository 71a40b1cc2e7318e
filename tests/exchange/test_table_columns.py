"""Every column that bears on dates or work is kept, or is named in a note."""

import pytest

from projects.exchange.readers.tables.columns import FIELDS
from tests.exchange.files import noted, reading_of
from tests.exchange.test_table_forms import written

# Each base has two rows. The column under test is added to the second.
BASES = {
    "plan": [["ID", "Name", "Days", "Needs"], [1, "Cut", 2, "Crew"], [2, "Fit", 4, "Crew x2"]],
    "linked": [["ID", "Name", "Days", "After", "Needs"], [1, "Cut", 2, "", "Crew"], [2, "Fit", 4, 1, "Crew"]],
    "blank": [["Name", "Days", "Start"], ["Cut", 2, "2027-03-01"], ["Fit", "", "2027-03-08"]],
    "idle": [["ID", "Name", "Days"], [1, "Cut", 2], [2, "Fit", ""]],
    "effort": [["Name", "Work", "Needs", "Status"], ["Cut", 8, "Crew", ""], ["Fit", 16, "Crew x3", "started"]],
    "begun": [["Name", "Days", "Status"], ["Cut", 2, ""], ["Fit", 4, "started"]],
    "pieces": [["Name", "Time per piece"], ["Cut", 2], ["Fit", 4]],
    "hopeful": [["Name", "Days", "Optimistic"], ["Cut", 2, ""], ["Fit", 4, 3]],
    "wary": [["Name", "Days", "Pessimistic"], ["Cut", 2, ""], ["Fit", 4, 9]],
    "project": [["Project", "Name", "Days"], ["Kiln", "Cut", 2], ["Kiln", "Fit", 4]],
    "bound": [["Name", "Days", "Constraint Type"], ["Cut", 2, "As Soon As Possible"], ["Fit", 4, "Start On or After"]],
    "Smartsheet": [["Task Name", "Duration", "Assigned To"], ["Cut", "2d", "Ann"], ["Fit", "", "Ann"]],
    "people": [["Name", "Pool"], ["Ann", "Crew"], ["Bo", "Crew"]],
    "absent": [["Name", "Pool", "Absent from"], ["Ann", "Crew", ""], ["Bo", "Crew", "2027-03-01"]],
    "Jira": [["Summary", "Issue key", "Assignee"], ["Cut", "K-1", "Ann"], ["Fit", "K-2", "Ann"]],
    "Jira done": [["Summary", "Issue key", "Status"], ["Cut", "K-1", ""], ["Fit", "K-2", "Done"]],
    "Asana": [["Task ID", "Name", "Section/Column", "Assignee"], [1, "Cut", "A", "Ann"], [2, "Fit", "A", "Ann"]],
    "Trello": [["Card ID", "Card Name"], ["a", "Cut"], ["b", "Fit"]],
    "monday": [["Name", "Item ID (auto generated)"], ["Cut", 1], ["Fit", 2]],
}
SOON, PAST = "2027-03-17", "2027-02-17"
KEPT = {
    "plan": {
        "Fixed cost": 80,
        "Actual Work": 3,
        "Work": 8,
        "Hours": 30,
        "Elapsed": "yes",
        "Setup": 1,
        "Predecessors": "1SS+2h",
        "Successors": 1,
        "Machine": "Lathe",
        "Crew size": 2,
        "Needs: Crane": 1,
        "Allocation %": "50%",
        "One crew": "yes",
        "May split": "yes",
        "In one go": "yes",
        "Spans": 1,
        "Project buffer": 2,
        "Mode": "fast",
        "Cost": 5,
        "Budget": 9,
        "Parent": 1,
        "Not before": SOON,
        "Deadline": SOON,
        "Start": SOON,
        "Activity priority": 5,
        "Status": "done",
        "Done": "yes",
        "Active": "no",
        "% Complete": "50%",
        "Actual start": PAST,
        "Actual finish": PAST,
        "WBS": "1.1",
    },
    "linked": {"Same crew as": 1, "Different crew from": 1},
    "blank": {"Finish": SOON, "Due date": SOON, "Milestone": "yes"},
    "idle": {"Time per piece": 3},
    "effort": {"Fewest": 1, "Remaining work": 3, "Duration": 9},
    "begun": {"Remaining duration": 1},
    "pieces": {"Qty": 5},
    "hopeful": {"Pessimistic": 9},
    "wary": {"Optimistic": 3},
    "project": {"Release date": SOON, "Due date": SOON, "Priority": 5, "Aim": "cheapest", "Tentative": "yes"},
    "bound": {"Constraint Date": SOON},
    "Smartsheet": {
        "Start Date": SOON,
        "Predecessors": "1FS +1d",
        "Allocation %": "50%",
        "% Complete": "50%",
        "Status": "Complete",
    },
    "people": {
        **dict.fromkeys(["Rate", "Overtime rate", "Bill rate"], 50),
        "Reserve": "yes",
        "Overtime": "Mon-Fri 2; Sat 8",
        "Also in": "Welders",
        "Week": "Mon-Thu",
        "Hours a day": 6,
        "Hours a week": 30,
        "Joins": SOON,
        "Leaves": SOON,
        "Absent from": SOON,
        "Absences": SOON,
        "Kind": "machine",
    },
    "absent": {"Absent to": SOON, "Hours absent": 4},
    "Jira": {
        "Original estimate": 3600,
        "Remaining Estimate": 3600,
        "Time Spent": 60,
        "Due date": SOON,
        "Resolved": PAST,
        "Custom field (Start date)": SOON,
        "Custom field (Target start)": SOON,
        "Status": "Done",
        "Parent": "K-1",
        "Status Category": "In Progress",
        "Resolution": "Duplicate",
        "Priority": "High",
        "Issue Type": "Milestone",
        "Inward issue link (Blocks)": "K-1",
        "Outward issue link (Gantt Start to Start)": "K-1",
        "Custom field (Epic Link)": "K-1",
        "Assignee Id": "b2",
    },
    "Jira done": {"Updated": PAST},
    "Asana": {
        "Start Date": SOON,
        "Due Date": SOON,
        "Completed At": PAST,
        "Parent task": "Cut",
        "Estimated time": "2:00",
        "Blocked By (Dependencies)": "Cut",
        "Blocking (Dependencies)": "Cut",
        "Actual time": "1h",
        "Priority": "High",
    },
    "Trello": {"Members": "ann", "Start Date": SOON, "Due Date": SOON, "Due Complete": "true", "Archived": "true"},
    "monday": {
        "Person": "Ann",
        "Status": "Done",
        "Date": SOON,
        "Timeline": f"{SOON} - 2027-03-19",
        "Dependent On": "Cut",
        "Timeline - Start": SOON,
        "Duration": 3,
        "Planned Effort": 3,
        "Time Tracking": "01:00:00",
    },
}
NOTED = {
    "plan": [
        *(
            "Constraint Type",
            "Constraint Date",
            "Task Calendar",
            "Leveling Delay",
            "Overtime Work",
        ),
        *(
            "Actual Duration",
            "Baseline Start",
            "Late Finish",
            "Total Slack",
            "Lag",
            "Qty",
            "Effort Driven",
            "Recurring",
        ),
    ],
    "people": ["Calendar", "FTE", "Shift"],
    "Jira": [
        *("Custom field (Story Points)", "Σ Original Estimate", "Log Work", "Outward issue link (Relates)"),
        *("Custom field (Team)", "Fix versions"),
    ],
    "Smartsheet": ["Baseline Finish", "Variance"],
    "Asana": ["Story points", "Recurrence"],
    "Trello": ["Checklist Item Total Count", "Due Reminder"],
    "monday": ["Baseline", "Team"],
}


def with_column(base, header, cell):
    headers, first, second = BASES[base]
    other = {"Assignee Id": "a1", "WBS": 1, "Active": "yes"}.get(header, "")
    return reading_of(written([[*headers, header], [*first, other], [*second, cell]]))


@pytest.mark.parametrize("base", KEPT)
def test_columns_that_are_kept(base):
    without = reading_of(written(BASES[base])).portfolio
    assert [header for header, cell in KEPT[base].items() if with_column(base, header, cell).portfolio == without] == []


@pytest.mark.parametrize("base", NOTED)
def test_columns_that_are_noted(base):
    readings = {header: with_column(base, header, "7 of them") for header in NOTED[base]}
    assert [name for name, reading in readings.items() if not (noted(reading, name) or noted(reading, "7 of"))] == []


def test_no_field_is_missing_from_these_lists():
    cases = [(base, header, cell) for base, columns in KEPT.items() for header, cell in columns.items()]
    read = {
        column.field for case in [*cases, ("people", "Calendar", "Nights")] for column in with_column(*case).columns
    }
    only_words = {"uid", "description", "notes", "email", "first_name", "parent_name"}
    assert {field for fields in FIELDS.values() for field in fields} - read == only_words


def test_a_constraint_is_read_with_its_date():
    rows = [["Name", "Days", "Constraint Type", "Constraint Date"], ["Fit", 4, "Finish No Earlier Than", SOON]]
    assert str(reading_of(written(rows)).portfolio.projects[0].activities[0].not_before) == "2027-03-12"


def test_a_column_about_work_is_named_among_many_others():
    headers = [f"Custom field (Colour {letter})" for letter in "ABCDEFGHIJKLMNOPQRST"] + ["Custom field (Extra days)"]
    reading = reading_of(written([["Summary", "Issue key", *headers], ["Cut", "K-1", *"3" * len(headers)]]))
    assert noted(reading, "may bear on dates or work", "Extra days")
