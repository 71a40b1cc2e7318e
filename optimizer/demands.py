"""What a mode asks of units: for how long, how many, and who could fill its seats."""

from collections.abc import Iterable, Mapping

from optimizer.problem import DAY, WHOLE, Activity, Precedence, Problem, Unit, UnitRef


def sizes_of(activity: Activity, mode: int) -> range:
    """The crews that may share a mode's work. For any other mode, the one size is 0."""
    chosen = activity.modes[mode]
    if not chosen.work:
        return range(1)
    if activity.actual and activity.actual.size and not _shares_what_is_left(activity):
        return range(activity.actual.size, activity.actual.size + 1)
    most = sum(chosen.needs.values())
    return range(chosen.fewest or most, most + 1)


def needs_of(activity: Activity, mode: int, size: int) -> dict[int, int]:
    if not activity.days_to_work(mode):
        return {}
    return {pool: size or units for pool, units in activity.modes[mode].needs.items() if units}


def full_length(problem: Problem, activity: Activity, mode: int, size: int = 0) -> int:
    """The minutes that it runs at full pace from start to end. Without a size, work has its largest crew."""
    chosen = activity.modes[mode]
    if not chosen.work:
        return chosen.days * problem.day_minutes if chosen.minutes is None else chosen.minutes
    ((pool, units),) = chosen.needs.items()
    pinned = [ref for ref in activity.pinned_units if pool in problem.pools_of(ref)][: size or units]
    crew = sum(chosen.share_of(pool, ref) for ref in pinned) + ((size or units) - len(pinned)) * chosen.share_of(pool)
    return -(-chosen.work * WHOLE // crew)


def length_of(problem: Problem, activity: Activity, mode: int, size: int = 0) -> int:
    """The minutes that it has still to run."""
    if not (actual := activity.actual):
        return full_length(problem, activity, mode, size)
    if _shares_what_is_left(activity):
        ((pool, units),) = activity.modes[mode].needs.items()
        return -(-(actual.remaining_work or 0) * WHOLE // ((size or units) * activity.modes[mode].share_of(pool)))
    return actual.remaining * problem.day_minutes if actual.remaining_minutes is None else actual.remaining_minutes


def _shares_what_is_left(activity: Activity) -> bool:
    actual = activity.actual
    return bool(actual and actual.remaining_work and activity.modes[actual.mode].is_elastic)


def longest_day(problem: Problem, ref: UnitRef) -> int:
    """With overtime."""
    timetable = problem.unit(ref).timetable
    return min(timetable.longest + timetable.most_overtime, DAY) if timetable else problem.day_minutes


def staying_members(problem: Problem) -> list[list[UnitRef]]:
    """By pool, the members that have working days left."""
    return [[ref for ref in members if _ever_works(problem, problem.unit(ref))] for members in problem.members]


def _ever_works(problem: Problem, unit: Unit) -> bool:
    stays = unit.leaves is None or unit.leaves > max(unit.joins, 0)
    if unit.timetable:
        return stays and unit.timetable.longest > 0
    return stays and (unit.week is None or bool(unit.week & problem.calendar.week))


def fill_seats(problem: Problem, needs: Mapping[int, int], units: Iterable[UnitRef]) -> dict[UnitRef, int]:
    """Seats as many as can be, earlier units first, and gives each one's pool. A unit may move over for a later one."""
    seated: dict[int, list[UnitRef]] = {pool: [] for pool in needs}
    vacant = sum(needs.values())

    def seat(ref: UnitRef, tried: set[int]) -> bool:
        pools = [pool for pool in problem.pools_of(ref) if pool in needs and pool not in tried]
        for pool in pools:
            if len(seated[pool]) < needs[pool]:
                seated[pool].append(ref)
                return True
        tried.update(pools)
        for pool in pools:
            for place, other in enumerate(seated[pool]):
                if problem.unit(other).also_in and seat(other, tried):
                    seated[pool][place] = ref
                    return True
        return False

    for ref in dict.fromkeys(units):
        if not vacant:
            break
        vacant -= seat(ref, set())
    return {ref: pool for pool, refs in seated.items() for ref in refs}


def binds_crews(problem: Problem, link: Precedence) -> bool:
    """Once the successor has started, its people are who they are."""
    return link.crew is not None and problem.activities[link.after].actual is None


def bound_activities(problem: Problem) -> set[int]:
    """Those at either end of a link that binds crews."""
    return {end for link in problem.precedences if binds_crews(problem, link) for end in (link.before, link.after)}


def common_crew(
    problem: Problem, before: Mapping[int, int], after: Mapping[int, int], members: list[list[UnitRef]]
) -> int:
    """How many units two activities of the same crew share, given their needs: as many as could be on both."""
    both: list[UnitRef] = []
    for ref in dict.fromkeys(ref for pool in after for ref in members[pool]):
        if len(both) == min(sum(before.values()), sum(after.values())):
            break
        if all(len(fill_seats(problem, needs, [*both, ref])) > len(both) for needs in (before, after)):
            both.append(ref)
    return len(both)
