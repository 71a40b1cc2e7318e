"""Small files, each with one thing that an import can get wrong. Their answers are model-labelled."""

import json
from pathlib import Path

import pytest

from projects.planning.problem import critical_paths
from tests.exchange.files import hours_by_unit, previewed, problems_of, source_of
from tests.support.portfolios import solve

FOLDER = Path(__file__).parent / "situations"
CASES = {case.pop("file"): case for case in map(json.loads, (FOLDER / "expected.jsonl").read_text().splitlines())}
ASKS = "uncached-formulas.xlsx"


def planned(portfolio):
    outcome = solve(portfolio, work=300)
    rows = {row.activity: row for row in outcome.activities}
    return {
        "finish": str(max(row.last_day for row in rows.values())),
        "starts": {name: str(row.first_day) for name, row in rows.items()},
        "ends": {name: str(row.last_day) for name, row in rows.items()},
        "modes": {name: row.mode for name, row in rows.items()},
        "hours": hours_by_unit(outcome),
    }


def shown(merged, sums):
    [project] = merged.projects
    return {
        "activities": len(project.activities),
        "links": sum(len(activity.after) for activity in project.activities),
        "critical_path": critical_paths(merged.after)[project.name],
        "work_hours": sums[0].work_hours,
        "unlevelled_finish": str(sums[0].unlevelled_finish),
    }


def test_formulas_with_no_stored_value_are_named():
    assert "formula" in problems_of((FOLDER / ASKS).read_bytes())[0]


@pytest.mark.parametrize("name", [name for name in CASES if name != ASKS])
def test_a_situation(name, request):
    if name.startswith("p6") or name.endswith(".xer"):
        request.getfixturevalue("one_java")
    reading, merged, sums = previewed(source_of((FOLDER / name).read_bytes(), name))
    for key, wanted in CASES[name].items():
        if key == "notes_name":
            assert all(word.lower() in " ".join(reading.notes).lower() for word in wanted)
        elif key != "or_asks":  # which allows a question instead, and none is needed
            # `crewplan solve` plans the file as it is read, and the application as it is merged.
            for got in (
                [shown(merged, sums)]
                if key == "preview"
                else [planned(reading.portfolio)[key], planned(merged.after)[key]]
            ):
                assert ({part: got[part] for part in wanted} if isinstance(wanted, dict) else got) == wanted
