"""What each activity could do at all, whatever the others do. Where the answer is nothing, it says why."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal

from optimizer.demands import fill_seats, sizes_of, staying_members
from optimizer.errors import Culprit, Impossible
from optimizer.problem import Activity, Problem, UnitRef


def money(hundredths: int) -> str:
    return f"{Decimal(hundredths).scaleb(-2):,}".removesuffix(".00")


def earliest_start(problem: Problem, activity: Activity) -> int:
    """By the status date, its project's release and its own "not before" date."""
    if activity.actual:
        return activity.actual.resumes
    return max(0, problem.projects[activity.project].release, activity.not_before or 0)


def usable_modes(problem: Problem) -> list[list[int]]:
    """For each activity, the modes that its pins, the pools' sizes and the budgets allow.

    Where pins bend, a pinned mode that might fail comes with the others.
    """
    members = staying_members(problem)
    usable = [staffable_modes(problem, index, members) for index in range(len(problem.activities))]
    thrifty: set[int] = set()  # projects whose budgets may not stretch to their pinned modes
    while True:
        try:
            return _affordable_modes(problem, usable)
        except Impossible as error:
            project = project_at_fault(problem, error.culprits)
            if not problem.bends_pins or project is None or project in thrifty:
                raise
            thrifty.add(project)
            for index, activity in enumerate(problem.activities):
                if activity.project == project and not activity.actual:
                    usable[index] = _staffable(problem, index, members, keeps_mode=False, keeps_units=False)


def project_at_fault(problem: Problem, culprits: list[Culprit]) -> int | None:
    for kind, place in culprits:
        if kind != "pool":
            return (problem.activities[place] if kind == "activity" else problem.budgets[place]).project
    return None


def staffable_modes(problem: Problem, index: int, members: list[list[UnitRef]]) -> list[int]:
    """`members` are the units of each pool that have working days left."""
    activity = problem.activities[index]
    if not problem.bends_pins or (activity.pinned_mode is None and not activity.pinned_units):
        return _staffable(problem, index, members, keeps_mode=True, keeps_units=True)
    needs = {} if activity.pinned_mode is None else activity.modes[activity.pinned_mode].needs
    is_safe = all(problem.unit(ref).leaves is None for pool in needs for ref in members[pool])
    for keeps_mode, keeps_units in ((is_safe, True), (is_safe, False)):
        with suppress(Impossible):
            return _staffable(problem, index, members, keeps_mode=keeps_mode, keeps_units=keeps_units)
    return _staffable(problem, index, members, keeps_mode=False, keeps_units=False)


def _staffable(
    problem: Problem, index: int, members: list[list[UnitRef]], *, keeps_mode: bool, keeps_units: bool
) -> list[int]:
    activity = problem.activities[index]
    fixed = activity.actual.mode if activity.actual else activity.pinned_mode if keeps_mode else None
    modes = list(range(len(activity.modes))) if fixed is None else [fixed]
    if activity.is_finished:
        return modes
    pinned = activity.pinned_units if keeps_units and not activity.spans else ()
    obstacles = [obstacle(problem, activity, mode, members, pinned) for mode in modes]
    if all(obstacles):
        if len(activity.modes) > 1:
            obstacles = [f"in mode “{activity.modes[m].name}” {why}" for m, why in zip(modes, obstacles, strict=True)]
        how = " in its pinned mode" if fixed is not None and not activity.actual else ""
        short = {p for m in modes for p, units in activity.modes[m].needs.items() if units > len(members[p])}
        culprits = [Culprit("activity", index), *(Culprit("pool", pool) for pool in sorted(short))]
        raise Impossible(f"{problem.label(index)} cannot be done{how}: {'; '.join(obstacles)}.", culprits=culprits)
    return [mode for mode, why in zip(modes, obstacles, strict=True) if not why]


def obstacle(
    problem: Problem, activity: Activity, mode: int, members: list[list[UnitRef]], pinned: Sequence[UnitRef]
) -> str:
    """Why the mode cannot be staffed, or nothing."""
    needs = activity.modes[mode].needs if activity.days_to_work(mode) else {}
    least = dict.fromkeys(needs, sizes_of(activity, mode).start) if activity.modes[mode].work else needs
    for pool, units in least.items():
        if units > (size := len(members[pool])):
            return f"it needs {units} of {problem.pools[pool].name}, which has {size or 'none'} able to work"
    if problem.has_skills and any(len(members[pool]) < sum(least.values()) for pool in least):
        seated = fill_seats(problem, least, (ref for pool in least for ref in members[pool]))
        if len(seated) < sum(least.values()):
            pools = " and ".join(problem.pools[pool].name for pool in least)
            return f"it needs {sum(least.values())} at once, and {pools} can give only {len(seated)} between them"
    for ref in pinned:
        if ref not in members[ref.pool]:
            return f"it is pinned to {problem.unit(ref).name}, who has no working days left"
    seated = fill_seats(problem, needs, pinned) if pinned else {}
    for ref in (ref for ref in pinned if ref not in seated):
        pool = next((pool for pool in problem.pools_of(ref) if pool in needs), ref.pool)
        names = ", ".join(problem.unit(other).name for other in pinned if pool in problem.pools_of(other))
        return f"it is pinned to {names} but needs {needs.get(pool) or 'none'} of {problem.pools[pool].name}"
    return ""


def _affordable_modes(problem: Problem, usable: list[list[int]]) -> list[list[int]]:
    """Drops each mode that breaks a budget even with all other work at its cheapest."""
    while True:
        cheapest = [_least_spends(activity, modes) for activity, modes in zip(problem.activities, usable, strict=True)]
        least: Counter[int] = Counter()
        for spends in cheapest:
            least.update(spends)
        spare = [budget.limit - least[index] for index, budget in enumerate(problem.budgets)]
        for index, budget in enumerate(problem.budgets):
            if spare[index] < 0:
                raise Impossible(
                    f"The budget “{budget.name}” of {problem.projects[budget.project].name} is {money(budget.limit)}, "
                    f"but the cheapest modes that can be used spend {money(least[index])}.",
                    culprits=[Culprit("budget", index)],
                )
        kept = [
            [m for m in modes if all(x - low.get(b, 0) <= spare[b] for b, x in activity.modes[m].spends.items())]
            for activity, modes, low in zip(problem.activities, usable, cheapest, strict=True)
        ]
        if kept == usable:
            return usable
        if [] in kept:
            index = kept.index([])
            names = {problem.budgets[b].name for mode in problem.activities[index].modes for b in mode.spends}
            raise Impossible(
                f"Every mode of {problem.label(index)} breaks a budget: {', '.join(sorted(names))}.",
                culprits=[Culprit("activity", index)],
            )
        usable = kept


def _least_spends(activity: Activity, modes: list[int]) -> dict[int, int]:
    least = dict(activity.modes[modes[0]].spends)
    for mode in modes[1:]:
        spends = activity.modes[mode].spends
        least = {budget: min(amount, spends[budget]) for budget, amount in least.items() if budget in spends}
    return least
