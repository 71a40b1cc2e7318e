import pytest

from projects.portfolio.errors import Refused
from projects.views.portfolio.grid.pasting import MOST_ROWS, Paste, PastedRow, read_paste

COLUMNS = ["name", "days", "after", "needs", "group"]


def read(text, columns=COLUMNS):
    return read_paste(Paste(text, columns))


def test_without_a_header_cells_follow_the_grids_columns():
    assert read('"Cut\nsteel"\t2\t1\tFitters\r\n\r\n6" pipe\t3\r\n').rows == [
        PastedRow(None, {"name": "Cut steel", "after": "1"}, [{"days": "2", "needs": "Fitters"}]),
        PastedRow(None, {"name": '6" pipe'}, [{"days": "3"}]),
    ]


def test_an_unclosed_quotation_mark_swallows_nothing():
    assert [row.cells["name"] for row in read('"Cut\t2\nWeld\t3').rows] == ['"Cut', "Weld"]


def test_leading_ids_are_told_from_names_that_are_numbers():
    assert read("10\tCut\t2").rows == [PastedRow(10, {"name": "Cut"}, [{"days": "2"}])]
    assert read("10\t2 days").rows == [PastedRow(None, {"name": "10"}, [{"days": "2 days"}])]


def test_a_header_sets_the_columns_and_unread_ones_are_noted():
    pasted = read("Plan\n\nDauer (Std)\tVorgang\tFarbe\tKosten: Stahl\n16\tSägen\trot\t5")
    assert pasted.rows == [PastedRow(1, {"name": "Sägen"}, [{"days": "16 hour", "spends": "Stahl: 5"}])]
    assert pasted.notes == ["Left out: “Farbe”. Import reads more columns."]


def test_further_lines_of_an_activity_are_its_modes():
    rows = read("Name\tMode\tDays\nCut\tslow\t4\nCut\tfast\t2\n\tfaster\t1\nWeld\tslow\t3").rows
    assert [(row.number, [mode["days"] for mode in row.modes]) for row in rows] == [(1, ["4", "2", "1"]), (2, ["3"])]


def test_a_column_keeps_its_gaps():
    assert [row.modes for row in read("1\n\n3\n", ["days"]).rows] == [[{"days": days}] for days in ("1", "", "3")]


@pytest.mark.parametrize(
    ("text", "reason"),
    [("ID\tName\n1\tA\n1\tB", "same ID"), ("ID\tName\nA10\tCut", "Row 1"), ("Cut\n" * (MOST_ROWS + 1), "Use Import")],
    ids=["twins", "letters", "long"],
)
def test_refusals(text, reason):
    with pytest.raises(Refused, match=reason):
        read(text)


def test_columns_of_hours_work_and_shares_go_into_the_cells():
    rows = read("Name\tDays\tHours\tWork\tNeeds\tShare\nA\t1\t2\t\tAna, Crane\t50\nB\t\t\t40\tFitters x2\t\nC\t3").rows
    assert [row.modes for row in rows] == [
        [{"days": "2 hour", "needs": "Ana 50%, Crane 50%"}],
        [{"days": "40 hour work", "needs": "Fitters x2"}],
        [{"days": "3"}],
    ]
    assert read("10\t40 h work").rows[0].cells == {"name": "10"}


def test_shares_that_are_fractions_are_read_as_an_import_reads_them():
    rows = read("Name\tDays\tNeeds\tShare\nA\t1\tAna\t0,25\nB\t1\tBo\t1\nC\t1\tCy\t50%").rows
    assert [row.modes[0]["needs"] for row in rows] == ["Ana 25%", "Bo 100%", "Cy 50%"]
