"""The worked cases of re-planning, hours, the shop floor and money, through `solve`. Answers are model-labelled."""

import json
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path

import pytest

from scheduler_site.commands import CommandFailed
from scheduler_site.commands.solve import main

CASES = [
    (folder / case.pop("file"), case)
    for folder in (Path(__file__).with_name(name) for name in ("living", "hours", "floor", "money"))
    for case in map(json.loads, (folder / "expected.jsonl").read_text().splitlines())
]


def summary(plan):
    rows, hours, projects = {row["activity"]: row for row in plan["activities"]}, Counter(), defaultdict(set)
    overtime = Counter()
    for row in plan["activities"]:
        for one in row["assignments"]:
            overtime[one["unit"]] += sum(one["overtime"].values())
            hours[one["unit"]] += sum(one["hours"].values())
            projects[one["unit"]].add(row["project"])
    return {
        "starts": {name: row["first_day"] for name, row in rows.items()},
        "ends": {name: row["last_day"] for name, row in rows.items()},
        "modes": {name: row["mode"] for name, row in rows.items()},
        "who": {name: sorted({one["unit"] for one in row["assignments"]}) for name, row in rows.items()},
        "hours": Counter({unit: round(total, 1) for unit, total in hours.items()}),
        "overtime": overtime,
        **{key: {one["name"]: one[key] for one in plan["projects"]} for key in ("delay", "cost", "income", "margin")},
        "finish": max(row["last_day"] for row in rows.values()),
        "handovers": plan["handovers"],
        "projects_each": max(map(len, projects.values()), default=0),
        "broken_pins": sorted(pin["activity"] for pin in plan["broken_pins"]),
    }


@pytest.mark.parametrize(("path", "wanted"), CASES, ids=[path.stem for path, _ in CASES])
def test_a_case_gets_its_plan(path, wanted, capsys):
    seed = str(1 + len(path.stem) % 2)  # so that the cases do not all lean on one
    with suppress(CommandFailed):
        main([str(path), "--work", "6000", "--threads", "1", "--seed", seed, "--json"])
    got, wanted = summary(json.loads(capsys.readouterr().out)), {"broken_pins": [], **wanted}
    assert got["finish"] <= wanted.pop("by", got["finish"])
    for key, value in wanted.items():
        assert ({name: got[key][name] for name in value} if isinstance(value, dict) else got[key]) == value


def test_solve_prints_a_plan_that_breaks_a_pin_and_then_fails_with_the_reason(capsys):
    with pytest.raises(
        CommandFailed, match=r"breaks 1 pin.\n“Build” \(Pump\): It is pinned to Wed 3 Mar.*“Design” finishes"
    ):
        main([str(Path(__file__).with_name("living") / "pin-overtaken.json"), "--work", "500"])
    assert "Pump     2027-02-22  2027-03-09" in capsys.readouterr().out


def solved(name, capsys):
    with suppress(CommandFailed):
        main([str(Path(__file__).parent / f"{name}.json"), "--work", "2000", "--threads", "1", "--json"])
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        (
            "hours/rota-passes-over",
            "Oda is away from Mon 1 Mar to Fri 5 Mar 2027, which leaves Fitters short on all 5 working days that it "
            "waits. Fitters is short on Fri 5 Mar 2027: Oda is not there, and Pim is on duty for “Support”.",
        ),
        (
            "living/same-after-done",
            "Pim is away from Mon 1 Mar to Wed 3 Mar 2027, which leaves it without Pim on all 3 working days that it "
            "waits. It waits for the same people as “Measure”. Pim, who does it, is not free on Wed 3 Mar 2027.",
        ),
    ],
)
def test_a_cause_says_why_a_colleague_cannot_do_it(name, cause, capsys):
    assert solved(name, capsys)["activities"][-1]["cause"] == cause


def test_a_broken_pin_says_who_is_missing_on_the_pinned_day(capsys):
    (pin,) = solved("living/pin-fewest-broken", capsys)["broken_pins"]
    assert pin["reason"].startswith("It is pinned to Mon 1 Mar 2027, when Oda is not available, but starts on Tue 9")
