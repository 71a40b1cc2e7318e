"""One project cannot stop the rest: a project that is impossible is left out, with those that wait for it."""

from collections.abc import Callable, Sequence

import optimizer
from optimizer.errors import PlanningError
from optimizer.options import project_at_fault
from projects.planning.problem import Prepared, prepare
from projects.portfolio.document import Portfolio
from projects.portfolio.outcome import Culprit, LeftOut, Outcome


def solve_possible(
    portfolio: Portfolio, published: Outcome | None, search: optimizer.Search, *, steady: bool = True
) -> tuple[Prepared, optimizer.Solution]:
    """Both stages in this process, as a run does them: pins bend, and impossible projects are left out."""

    def solve(problem: optimizer.Problem) -> optimizer.Solution:
        return optimizer.assign(problem, optimizer.schedule(problem, search), search)

    return _possible(portfolio, published, solve, steady=steady)


def repair_possible(portfolio: Portfolio, plan: Outcome) -> tuple[Prepared, optimizer.Solution]:
    """Likewise, but with the least change to `plan` that makes it hold, which is the same every time."""
    return _possible(portfolio, plan, optimizer.repair, steady=True)


def _possible(
    portfolio: Portfolio,
    published: Outcome | None,
    solve: Callable[[optimizer.Problem], optimizer.Solution],
    *,
    steady: bool,
) -> tuple[Prepared, optimizer.Solution]:
    left_out: list[LeftOut] = []
    while True:
        prepared = prepare(portfolio, published, steady=steady, bend_pins=True, left_out=left_out)
        try:
            return prepared, solve(prepared.problem)
        except PlanningError as error:
            if not (left_out := leaving_out(prepared, error)):
                raise


def leaving_out(prepared: Prepared, error: PlanningError) -> list[LeftOut]:
    """All that must now be left out. It is empty if no one project is at fault, or no work would remain."""
    problem, index = prepared.problem, prepared.index
    if (at_fault := project_at_fault(problem, error.culprits)) is None:
        return []
    reasons, grown = {at_fault: (str(error), culprits_of(prepared, error))}, True
    while grown:
        grown = False
        for link in (link for links in problem.links_into for link in links):
            before, after = problem.activities[link.before], problem.activities[link.after]
            is_awaited = before.actual is None or (link.from_end and not before.is_finished)
            if is_awaited and before.project in reasons and after.project not in reasons:
                reason = f"{problem.label(link.after)} waits for {problem.label(link.before)}, which is left out."
                culprit = Culprit(kind="activity", id=index.activities[link.after].id, name=after.name)
                reasons[after.project], grown = (reason, [culprit]), True
    if all(activity.is_finished or activity.project in reasons for activity in problem.activities):
        return []
    added = (
        LeftOut(project=index.projects[place].name, project_id=index.projects[place].id, reason=why, culprits=culprits)
        for place, (why, culprits) in reasons.items()
    )
    return [*prepared.left_out, *added]


def culprits_of(prepared: Prepared, error: PlanningError) -> list[Culprit]:
    index, culprits = prepared.index, []
    for kind, place in error.culprits:
        if kind == "budget":
            budget = prepared.problem.budgets[place]
            culprits.append(Culprit(kind=kind, id=index.projects[budget.project].id, name=budget.name))
        else:
            part = index.activities[place] if kind == "activity" else index.pools[place]
            culprits.append(Culprit(kind=kind, id=part.id, name=part.name))
    return culprits


def failure_of(prepared: Prepared, error: PlanningError) -> tuple[str, list[Culprit]]:
    """When nothing can be planned: the reasons for what was left out on the way, and the last one."""
    earlier: Sequence[LeftOut] = prepared.left_out
    culprits = [*(culprit for one in earlier for culprit in one.culprits), *culprits_of(prepared, error)]
    return " ".join([*(one.reason for one in earlier[:5]), str(error)]), list(dict.fromkeys(culprits))
