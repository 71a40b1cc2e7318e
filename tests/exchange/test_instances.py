from datetime import date

import pytest

from projects.exchange import limits
from projects.exchange.reading import read_path
from tests.exchange.files import MISTA, PSPLIB, problems_of, project_of, reading_of, rows_of, zipped


def test_a_single_project():
    project = project_of(PSPLIB)
    assert rows_of(project)[3] == ("Job 4", 0, [("Job 2", "FS", 0), ("Job 3", "FS", 0)])
    assert [(mode.days, mode.needs, mode.spends) for mode in project.activities[1].modes] == [
        (4, {"P1.R1": 2}, {"N1": 5}),
        (9, {"P1.R1": 1}, {"N1": 1}),
    ]
    assert project.budgets == {"N1": 7}


def test_a_mista_instance_in_a_zip():
    files = {"set/A.txt": MISTA, "set/j/small.mm": PSPLIB, "set/README.txt": "Hello", "__MACOSX/set/._A.txt": MISTA}
    portfolio = reading_of(zipped(files)).portfolio
    assert [(pool.name, pool.project, len(pool.units)) for pool in portfolio.pools] == [
        ("R1", None, 4),
        ("P1.R2", "P1", 3),
        ("P2.R2", "P2", 3),
    ]
    assert [project.release for project in portfolio.projects] == [date(2027, 2, 22), date(2027, 3, 2)]


def test_a_mista_instance_beside_its_files(tmp_path):
    (tmp_path / "j").mkdir()
    (tmp_path / "j/small.mm").write_text(PSPLIB)
    (tmp_path / "A.txt").write_text(MISTA.replace("/", "\\"))
    assert [project.name for project in read_path(tmp_path / "A.txt").portfolio.projects] == ["P1", "P2"]


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (MISTA, "Put it in a zip"),
        (zipped({"A.txt": MISTA}), "no file “j/small.mm”"),
        (zipped({"A.txt": MISTA, "B.txt": MISTA}), "“A.txt” and “B.txt”"),
        (zipped({"A.txt": MISTA.replace("4 -1 -1", "4 -1 9"), "j/small.mm": PSPLIB}), "N1 is a budget shared"),
        (PSPLIB.replace("  3      1     3 ", "  3      1     x "), "line 17 has “x”"),
        (PSPLIB.replace("         2     9       1    0    1\n", ""), "line 16 should give mode 2 of job 2"),
        (PSPLIB[: PSPLIB.index("RESOURCEAV")], "RESOURCEAVAILABILITIES is missing"),
    ],
    ids=range(7),
)
def test_faults(content, problem):
    assert problem in problems_of(content)[0]


@pytest.mark.parametrize("things", ["modes", "cells", "links"])
def test_a_file_that_is_listed_twice_counts_twice(monkeypatch, things):
    activities = project_of(PSPLIB).activities
    modes = sum(len(activity.modes) for activity in activities)
    once = {"modes": modes, "cells": 3 * modes, "links": sum(len(activity.after) for activity in activities)}[things]
    monkeypatch.setattr(limits, f"MAX_{things.upper()}", once)
    assert f"more than {once} {things}" in problems_of(zipped({"A.txt": MISTA, "j/small.mm": PSPLIB}))[0]
