"""The worked cases, one for each planning rule, through `crewplan solve`."""

import json
from pathlib import Path

import pytest

from projects.exchange.reading import read_path
from scheduler_site.commands import CommandFailed
from scheduler_site.commands.solve import main
from tests.support.portfolios import solve

FOLDER = Path(__file__).with_name("cases")
CASES = [json.loads(line) for line in (FOLDER / "expected.jsonl").read_text().splitlines()]


@pytest.mark.parametrize("method", ["tuned", "published"])
@pytest.mark.parametrize("case", [case for case in CASES if "last_day" in case], ids=lambda case: case["case"])
def test_a_case_gets_its_plan(case, method):
    outcome = solve(read_path(FOLDER / f"{case['case']}.json").portfolio, method=method)
    assert {project.name: str(project.last_day) for project in outcome.projects} == case["last_day"]
    assert outcome.handovers == case.get("handovers", 0)
    if "days_worked" in case and method == "tuned":
        assert {unit.name: unit.days_worked for unit in outcome.pools[0].units} == case["days_worked"]


@pytest.mark.parametrize("case", [case for case in CASES if "error_names" in case], ids=lambda case: case["case"])
def test_an_impossible_case_is_refused_by_name(case):
    with pytest.raises(CommandFailed) as refusal:
        main([str(FOLDER / f"{case['case']}.json"), "--work", "100"])
    assert [name for name in case["error_names"] if name not in str(refusal.value)] == []


def test_json_names_units_and_dates(capsys):
    main([str(FOLDER / "handover.json"), "--work", "100", "--json"])
    plan = json.loads(capsys.readouterr().out)
    assert (plan["tpd"], plan["optimal"]) == (0, True)
    assert [(one["unit"], one["first_day"], one["last_day"]) for one in plan["activities"][0]["assignments"]] == [
        ("F2", "2027-03-01", "2027-03-02"),
        ("F1", "2027-03-03", "2027-03-04"),
    ]


def test_text_gives_each_finish_and_says_when_the_plan_is_optimal(capsys):
    main([str(FOLDER / "holiday.json"), "--work", "100"])
    printed = capsys.readouterr().out
    assert "Pump     2027-03-01  2027-03-08" in printed
    assert "This is optimal." in printed


@pytest.mark.parametrize("flags", [["--seconds", "0"], ["--seconds", "nan"], ["--threads", "0"], ["--seed", "-1"]])
def test_a_senseless_limit_is_refused(flags, capsys):
    with pytest.raises(SystemExit):
        main([str(FOLDER / "holiday.json"), *flags])
    assert flags[0] in capsys.readouterr().err


def test_an_instance_is_printed_by_number(shared_data, capsys):
    main([str(shared_data / "mista" / "A-1.txt"), "--work", "50000", "--threads", "2", "--json"])
    plan = json.loads(capsys.readouterr().out)
    assert plan["tpd"] == 1
    assert [(row["project"], row["activity"]) for row in plan["activities"]] == [
        (p, a) for p in (1, 2) for a in range(1, 13)
    ]
    assert {pool for row in plan["activities"] for pool in row["units"]} == {"R1", "P1.R2", "P2.R2"}
