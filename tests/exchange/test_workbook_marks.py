"""Merged cells, number formats, formulas, and hidden or grouped rows."""

import io
import zipfile
from datetime import date

from tests.exchange.files import noted, problems_of, project_of, reading_of, rows_of, workbook, zipped


def test_merged_cells():
    def merge(book):
        for cells in ("A1:E1", "A3:E3", "A4:A5", "B4:B5", "C6:C7", "E6:E7"):
            book["Plan"].merge_cells(cells)

    rows = [["Pump"], ["Name", "Days", "Needs", "Crew size", "Cost"], ["Shell"]]
    rows += [["Dig", 2, "Diggers", 3], [None, None, "Crane"], ["Pour", 1, "Masons", None, 900], ["Level", 1]]
    reading = reading_of(workbook(merge, Plan=rows))
    [project] = reading.portfolio.projects
    assert [(a.name, a.group, a.modes[0].needs) for a in project.activities] == [
        ("Dig", "Shell", {"Diggers": 3, "Crane": 1}),
        ("Pour", "Shell", {"Masons": 1}),
        ("Level", "Shell", {"Masons": 1}),
    ]
    assert project.budgets == {"Cost": 900} and noted(reading, "counts once", "Cost")


def formatted(rows, **formats):
    def apply(book):
        for cell, code in formats.items():
            book["Plan"][cell].number_format = code

    return workbook(apply, Plan=rows)


def test_units_in_number_formats():
    rows = [["Name", "Duration", "Needs", "Share", "Cost"], ["A", 4, "Ann", 0.25, 5], ["B", 2], ["C", 1]]
    data = formatted(rows, B2=r"0\ \h", B3='[=1]0" week";0" weeks"', B4="#,##0.0_)", D2="0%", E2='0 "€"')
    a, b, c = (activity.modes[0] for activity in project_of(data).activities)
    assert (a.hours, a.shares, a.spends, b.days, c.days) == (4, {"Ann": 25}, {"Cost": 5}, 10, 1)
    assert "“4 shifts” is not a duration" in problems_of(formatted(rows, B2='0 "shifts"'))[0]


def test_formulas_with_no_stored_value():
    rows = [["ID", "Name", "Days", "After", "Not before", "Check"], [1, "Dig", 2, None, date(2027, 3, 1), "=NOW()"]]
    rows += [[2, "Pour", 2, 1], [None, "Total", "=SUM(C2:C3)"]]
    assert rows_of(project_of(workbook(Plan=rows)))[1:] == [("Pour", 2, [("Dig", "FS", 0)])]
    rows[2][2] = "=C2*2"
    [problem] = problems_of(workbook(Plan=rows))
    assert "row 3, column “Days”: The formula “=C2*2” has no stored value" in problem


def test_a_stored_value_stands_unless_it_is_a_placeholder():
    def stored(value):
        with zipfile.ZipFile(io.BytesIO(workbook(Plan=[["Name", "Days"], ["Dig", "=2*3"]]))) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        sheet = parts["xl/worksheets/sheet1.xml"].replace(b"<v />", b"<v></v>").replace(b"<v>", b"<v>" + value)
        return zipped(parts | {"xl/worksheets/sheet1.xml": sheet})

    assert rows_of(project_of(stored(b"6"))) == [("Dig", 6, [])]
    assert "no stored value" in problems_of(stored(b"0"))[0]


def test_what_is_hidden_is_noted():
    def hide(book):
        book["Plan"].row_dimensions[3].hidden = book["Plan"].column_dimensions["B"].hidden = True
        book["Old"].sheet_state = "hidden"

    rows = [["Name", "Days"], ["Dig", 2], ["Pour", 3]]
    reading = reading_of(workbook(hide, Plan=rows, Old=rows))
    assert rows_of(reading.portfolio.projects[0]) == [("Dig", 2, []), ("Pour", 3, [])]
    assert all(noted(reading, "Hidden", name) for name in ("Pour", "Days", "Old"))


def test_grouped_rows_are_an_outline_only_under_a_summary():
    def fold(book):
        book["Plan"].row_dimensions.group(3, 4, hidden=True)

    first, second, third = (date(2027, 3, day) for day in (1, 2, 3))
    rows = [["Task Name", "Duration", "Start", "Finish", "Assigned To"], ["Shell", "3d", first, third, "Ann"]]
    rows += [["Dig", "2d", first, second], ["Pour", "1d", third, third]]
    assert [activity.group for activity in project_of(workbook(fold, Plan=rows)).activities] == ["Shell", "Shell"]
    rows[1][1:4] = ["1d", first, first]
    rows[2][1:4] = ["1d", second, second]
    assert len(project_of(workbook(fold, Plan=rows)).activities) == 3
