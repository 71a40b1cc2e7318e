"""Gives a plan's finishes their odds."""

from datetime import date
from math import ceil

import numpy as np

import optimizer
from optimizer.forecast.lengths import Doubt
from optimizer.solution import Solution
from projects.planning.describe import describe
from projects.planning.money.overruns import overruns
from projects.planning.problem import Prepared
from projects.portfolio.document import Mode
from projects.portfolio.lengths import is_milestone
from projects.portfolio.odds import USUAL_SPREAD, Odds, ProjectOdds, Replacement, Risk
from projects.portfolio.outcome import Outcome

LEAST_RISK = 0.05  # days
LEAST_CHANCE = 0.05  # of a replacement, below which no date that is shown depends on it


def describe_with_odds(
    prepared: Prepared, solution: Solution, *, futures: int | None = None, seed: int = 1, threads: int | None = None
) -> Outcome:
    """Only a plan that is too large to play out is left without odds."""
    outcome = describe(prepared, solution)
    outcome.odds = odds_of(prepared, solution, outcome, futures=futures, seed=seed, threads=threads)
    return outcome


def odds_of(
    prepared: Prepared,
    solution: Solution,
    outcome: Outcome,
    *,
    futures: int | None = None,
    seed: int = 1,
    threads: int | None = None,
) -> Odds | None:
    index = prepared.index
    spread = USUAL_SPREAD if index.portfolio.spread is None else index.portfolio.spread
    usual, modes = Doubt.usual(1 + spread / 100), zip(index.activities, solution.schedule.modes, strict=True)
    doubts = [_doubt(activity.modes[mode], usual) for activity, mode in modes]
    found = optimizer.play_out(
        prepared.problem, solution, doubts, index.closes_day, futures=futures, seed=seed, threads=threads
    )
    if found is None:
        return None
    places, count = {project.name: place for place, project in enumerate(index.projects)}, len(found.ends)
    done: dict[str, date] = {}
    for activity in (activity for activity in outcome.activities if activity.state == "done"):
        done[activity.project] = max(activity.last_day, done.get(activity.project, date.min))
    # By end: 0 is that of a project with nothing left, and the last stands for all that lie past the horizon.
    dates = [date.min, *index.calendar.dates(0, found.horizon), date.max]
    ordinals = np.array([day.toordinal() for day in dates])
    projects = []
    stretches = {}
    for project in outcome.projects:
        planned = max((project.last_day - index.status_date).days + 1, 1)
        last_days = ordinals[found.ends[:, places[project.name]].clip(max=found.horizon)]
        stretches[project.name] = (last_days - index.status_date.toordinal() + 1).clip(0) / planned
    strays = overruns(index.portfolio, outcome, found, stretches)
    for project in outcome.projects:
        place = places[project.name]
        last_days = np.sort(np.maximum(ordinals[found.ends[:, place]], done.get(project.name, date.min).toordinal()))
        picked = (date.fromordinal(last_days[ceil(percent * count / 100) - 1]) for percent in (5, 50, 80, 95))
        p05, p50, p80, p95 = (None if day == date.max else day for day in picked)
        offered = filter(None, (project.last_day, p80, project.due))
        chances = {day: round(float(np.mean(last_days <= day.toordinal())), 4) for day in offered}
        projects.append(
            ProjectOdds(
                id=project.id,
                name=project.name,
                planned=project.last_day,
                due=project.due,
                p05=p05,
                p50=p50,
                p80=p80,
                p95=p95,
                chance_on_time=chances[project.due] if project.due else None,
                chances=chances,
                overrun=strays[project.name],
                risks=[
                    Risk(activity=risk.activity, days=round(risk.days, 2), chance=round(risk.chance, 4))
                    for risk in found.risks[place]
                    if risk.days >= LEAST_RISK
                ],
            )
        )
    replacements = [
        Replacement(unit=index.unit(ref).name, chance=round(chance, 4))
        for ref, chance in sorted(found.replaced.items(), key=lambda pair: -pair[1])
        if chance >= LEAST_CHANCE
    ]
    return Odds(futures=count, spread=spread, horizon=dates[-2], projects=projects, replacements=replacements)


def _doubt(mode: Mode, usual: Doubt) -> Doubt:
    """A range belongs to the whole length, so what remains of started work strays in the same proportion."""
    if mode.range is None or is_milestone(mode):
        return usual
    estimate = mode.work or mode.hours or mode.days or 1
    return Doubt.between(mode.range[0] / estimate, mode.range[1] / estimate)
