"""`crewplan forecast`: optimises one file, and gives the odds on its dates."""

from typing import Any

from projects.planning.money.as_planned import money_as_planned
from projects.planning.money.figures import Money
from projects.planning.odds import describe_with_odds
from projects.planning.reports import as_json
from projects.portfolio.odds import Odds, chance_text
from projects.portfolio.outcome import Outcome
from scheduler_site.commands import CommandFailed
from scheduler_site.commands.solving import fail_for_shortfalls, file_parser, solving

FIELDS = ("name", "planned", "p50", "p80", "p95", "due", "chance_on_time")
MARGINS = ("margin", "margin_p50", "margin_p80")


def main(argv: list[str]) -> int:
    parser = file_parser("forecast", "Optimise a file, play the plan out many times, and print the odds.")
    parser.add_argument("--json", action="store_true", help="print the odds as JSON, with what puts each date at risk")
    args = parser.parse_args(argv)
    with solving(args) as (prepared, solution, _):
        outcome = describe_with_odds(prepared, solution, seed=args.seed, threads=args.threads)
    if outcome.odds is None:
        raise CommandFailed("The plan has too many people, activities and days to be played out.")
    money = money_as_planned(prepared.index.portfolio, outcome)
    print(as_json(_fields(outcome, outcome.odds, money)) if args.json else _text(outcome, outcome.odds, money))
    fail_for_shortfalls(outcome)
    return 0


def _fields(outcome: Outcome, odds: Odds, money: Money) -> dict[str, Any]:
    projects = []
    margins = {one.name: {name: getattr(one, name) for name in MARGINS} for one in money.projects}
    for project in odds.projects:
        risks = ((outcome.activities[risk.activity], risk) for risk in project.risks)
        named = [{"project": a.project, "activity": a.activity, "days": r.days, "chance": r.chance} for a, r in risks]
        projects.append({**{name: getattr(project, name) for name in FIELDS}, **margins[project.name], "risks": named})
    return {name: getattr(odds, name) for name in ("futures", "spread", "horizon", "replacements")} | {
        "projects": projects
    }


def _text(outcome: Outcome, odds: Odds, money: Money) -> str:
    width = max(len(name) for name in ("Project", *(project.name for project in odds.projects)))
    lines = [f"{'Project':{width}}  Planned     P50         P80         P95          On time  Most at risk from"]
    for project in odds.projects:
        dates = "".join(f"{day or 'unknown'!s:12}" for day in (project.planned, project.p50, project.p80, project.p95))
        chance = "" if project.chance_on_time is None else chance_text(project.chance_on_time)
        worst = (outcome.activities[risk.activity] for risk in project.risks[:1])
        risk = "".join(one.activity + f" ({one.project})" * (one.project != project.name) for one in worst)
        lines.append(f"{project.name:{width}}  {dates}{chance:>8}  {risk}".rstrip())
    margins = [
        f"{one.name}: a margin of {one.margin:,} as planned, {one.margin_p50:,} at P50 and {one.margin_p80:,} at P80."
        for one in money.projects
        if one.margin_p50 is not None
    ]
    lines += ["", *margins] * bool(margins)
    lines += ["", f"From {odds.futures:,} futures, with a spread of {odds.spread:g}% on work that has no range."]
    if any(project.p95 is None for project in odds.projects):
        lines.append(f"An unknown date lies after {odds.horizon}.")
    lines += [
        f"In {chance_text(one.chance)} of futures, {one.unit} leaves with work to do and is taken to be replaced."
        for one in odds.replacements
    ]
    return "\n".join(lines)
