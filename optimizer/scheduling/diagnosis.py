"""Says why there is no schedule. It says "impossible" only with a proof."""

import numpy as np

from optimizer.errors import Culprit, Impossible, NoPlanFound, PlanningError
from optimizer.options import money
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import BROKEN_RULE, NO_ROOM
from optimizer.scheduling.individual import Individual
from optimizer.scheduling.placements import violations_of


def budget_error(encoding: Encoding, project: int, *, is_proven: bool) -> PlanningError:
    problem, network = encoding.problem, encoding.network
    indexes = [b for b in np.unique(network.spends["budget"]).tolist() if problem.budgets[b].project == project]
    names = " and ".join(f"“{problem.budgets[b].name}” ({money(problem.budgets[b].limit)})" for b in indexes)
    subject = f"modes for {problem.projects[project].name} within its budgets {names}"
    culprits = [Culprit("budget", index) for index in indexes]
    if is_proven:
        return Impossible(f"There is no choice of {subject}.", culprits=culprits)
    return NoPlanFound(f"No plan was found in the time allowed: the search found no {subject}.", culprits=culprits)


def no_room_error(encoding: Encoding, index: int) -> Impossible:
    problem = encoding.problem
    in_one_go = " to do it in one go" * problem.activities[index].in_one_go
    pinned = "".join(f" and {problem.unit(ref).name}" for ref in problem.activities[index].pinned_units)
    return Impossible(
        f"{problem.label(index)} cannot be done: what it needs of {_pool_names(encoding, index)}{pinned} is never at "
        f"work together for long enough{in_one_go}, by their weeks, absences, duties and joining and leaving dates.",
        culprits=_culprits(encoding, index),
    )


def _pools(encoding: Encoding, index: int) -> list[int]:
    activity = encoding.problem.activities[index]
    return sorted({pool for mode in encoding.usable[index] for pool in activity.modes[mode].needs})


def _pool_names(encoding: Encoding, index: int) -> str:
    return ", ".join(encoding.problem.pools[pool].name for pool in _pools(encoding, index))


def _culprits(encoding: Encoding, index: int) -> list[Culprit]:
    return [Culprit("activity", index), *(Culprit("pool", pool) for pool in _pools(encoding, index))]


def no_plan_error(encoding: Encoding, best: Individual | None) -> NoPlanFound:
    """Detail what the best attempt still broke, the worst first."""
    if best is None:
        return NoPlanFound("No plan within the budgets was found in the time allowed.")
    problem, violations = encoding.problem, violations_of(best.placements)
    least = BROKEN_RULE if problem.bends_pins else 1
    places = [
        place for place in np.argsort(-(violations // NO_ROOM), kind="stable").tolist() if violations[place] >= least
    ]
    words, culprits = [], []
    for place in places[:5]:
        index = encoding.sources[place]
        culprits += _culprits(encoding, index)
        crew_links = [x for x in problem.precedences if x.crew and index in (x.before, x.after)]
        if violations[place] >= NO_ROOM:
            words.append(f"{problem.label(index)} found no room in {_pool_names(encoding, index)}")
        elif violations[place] < BROKEN_RULE:
            has_window = any(link.max_lag_minutes is not None for link in problem.links_into[index])
            words.append(f"the {'maximum lag' if has_window else 'pin'} of {problem.label(index)} did not hold")
        elif crew_links:
            others = " and ".join({problem.label(link.before + link.after - index): None for link in crew_links})
            words.append(f"{problem.label(index)} found no crew that its link with {others} allows")
        else:
            words.append(f"{problem.label(index)} did not fit with the work that is pinned or under way")
    return NoPlanFound(f"No plan was found in the time allowed: {'; '.join(words)}.", culprits=dict.fromkeys(culprits))
