"""What `crewplan solve` prints."""

from collections import defaultdict
from datetime import date
from typing import Any

import msgspec

from optimizer import Solution, check
from projects.planning.money.figures import Money
from projects.planning.problem import Prepared
from projects.portfolio.outcome import Assignment, Outcome
from projects.portfolio.plan_words import extra_hours_text


def as_json(plan: dict[str, Any]) -> str:
    return msgspec.json.Encoder(decimal_format="number").encode(plan).decode()


def as_text(outcome: Outcome, money: Money) -> str:
    width = max(len(name) for name in ("Project", *(project.name for project in money.projects)))
    lines = [f"{'Project':{width}}  First day   Last day    Delay  Past due"]
    for project in outcome.projects:
        late = f"{project.days_late or '':>10}"
        lines.append(f"{project.name:{width}}  {project.first_day}  {project.last_day}{project.delay:7}{late}".rstrip())
    if priced := [one for one in money.projects if (one.cost, one.income) != (None, None)]:
        lines += ["", f"{'Project':{width}}{'Cost':>16}{'Income':>16}{'Margin':>16}"]
        for one in priced:
            amounts = ("" if amount is None else f"{amount:,}" for amount in (one.cost, one.income, one.margin))
            lines.append((f"{one.name:{width}}" + "".join(f"{text:>16}" for text in amounts)).rstrip())
    if outcome.extra_hours:
        lines += ["", *(extra_hours_text(use, outcome) for use in outcome.extra_hours)]
    verdict = " This is optimal." if outcome.optimal else ""
    lines += [
        "",
        f"Total project delay: {outcome.tpd} working days.{verdict}",
        f"Handovers: {outcome.handovers}. Imbalance: {outcome.imbalance:g}. Add --json for every activity.",
    ]
    return "\n".join(lines)


def by_name(outcome: Outcome, money: Money) -> dict[str, Any]:
    amounts = {project.name: _fields(project, "cost income margin") for project in money.projects}
    return {
        **_fields(outcome, "tpd optimal handovers imbalance"),
        "broken_pins": [_fields(pin, "project activity kind reason") for pin in outcome.broken_pins],
        "overspent": [{"project": owner.name, **_fields(one, "name limit used")} for owner, one in outcome.overspent],
        "extra_hours": [
            {**_fields(outcome.activities[use.activity], "project activity"), **_fields(use, "kind unit hours saves")}
            for use in outcome.extra_hours
        ],
        "projects": [
            _fields(project, "name first_day last_day delay days_late buffer room retainers") | amounts[project.name]
            for project in outcome.projects
        ],
        "activities": [
            {
                **_fields(activity, "project activity number mode first_day last_day state pauses due days_late"),
                "cause": activity.cause.text,
                "assignments": [
                    {
                        **_fields(one, "unit pool first_day last_day handover overtime"),
                        "hours": _known_hours(one, outcome.day_hours),
                    }
                    for one in activity.assignments
                ],
            }
            for activity in outcome.activities
        ],
    }


def _known_hours(assignment: Assignment, day_hours: float) -> dict[date, float]:
    return {day: hours for day, hours in assignment.hours_by_day(day_hours).items() if day not in assignment.guessed}


def _fields(part: object, names: str) -> dict[str, Any]:
    return {name: getattr(part, name) for name in names.split()}


def by_number(prepared: Prepared, solution: Solution) -> dict[str, Any]:
    """The literature's form: everything is numbered from 1 as in the file, and time is periods from 0."""
    check(prepared.problem, solution)
    index, schedule = prepared.index, solution.schedule
    units: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for place, ref, _, _ in solution.assignments:
        units[place][index.pools[ref.pool].name].append(ref.unit + 1)
    rows = zip(index.project_of, index.numbers, schedule.modes, schedule.starts, strict=True)
    return {
        "tpd": schedule.tpd,
        "optimal": schedule.optimal,
        "moves": schedule.moves,
        "activities": [
            {"project": project + 1, "activity": number, "mode": mode + 1, "start": start, "units": dict(units[place])}
            for place, (project, number, mode, start) in enumerate(rows)
        ],
    }
