"""Stage 2: picks names, or improves on those of stage 1, for one team of pools after another."""

from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from optimizer.assignment import published, tuned
from optimizer.assignment.roster import Team, listed, room_for_lists
from optimizer.assignment.staffing import open_tenures, staff
from optimizer.problem import Problem, UnitRef
from optimizer.randomness import new_stream
from optimizer.search import Search
from optimizer.solution import Assignment, Schedule, Seat, Solution, Tenure

# Stage 2 counts moves, not seconds, so it always repeats. The total keeps the largest portfolios to about a second.
MOVES_A_SEAT = 600
MOST_MOVES = 1_600_000
FEWEST_MOVES = 4_000
MOST_LISTED = 20_000_000  # places in a team's lists, at 16 bytes each
FULL_EFFORT_SECONDS = 3  # a shorter limit lowers that total in proportion


def assign(problem: Problem, schedule: Schedule, search: Search) -> Solution:
    """Uses the search's method, seed and threads. Its limit only matters if it is short."""
    tenures = [*schedule.tenures, *open_tenures(problem, schedule)]
    team_of = {pool: place for place, team in enumerate(problem.teams) for pool in team}
    by_team: dict[int, list[Tenure]] = defaultdict(list)
    for tenure in tenures:
        by_team[team_of[tenure.pool]].append(tenure)
    most_moves = MOST_MOVES * min(1, (search.seconds or FULL_EFFORT_SECONDS) / FULL_EFFORT_SECONDS)
    moves_a_seat = min(MOVES_A_SEAT, most_moves / max(len(tenures), 1))

    def assign_team(place: int) -> list[tuple[Assignment, Seat]]:
        stream = new_stream(np.random.default_rng([search.seed, place]))
        team = Team(problem, schedule, problem.teams[place], by_team[place])
        roster = team.roster()
        if not team.is_named:
            staff(roster, stream, at_random=search.method == "published")
        if room_for_lists(roster) * len(team.refs) > MOST_LISTED:
            pass  # thousands of units, one of which has thousands of posts: the first names stand
        elif search.method == "published":
            published.pass_activities(listed(roster), tuned.WEIGHTS, stream)
        elif len(team.refs) > 1:
            tuned.improve(listed(roster), stream, max(int(moves_a_seat * len(team.tenures)), FEWEST_MOVES))
        owners = zip(team.tenures, roster.owners.tolist(), strict=True)
        return [part for tenure, owner in owners for part in _parts(tenure, team.refs[owner], team, owner)]

    with ThreadPoolExecutor(search.thread_count) as threads:
        teams = threads.map(assign_team, sorted(by_team, key=lambda place: -len(by_team[place])))
        parts = sorted(part for of_team in teams for part in of_team)
    return Solution(schedule, [one for one, _ in parts], [seat for _, seat in parts] if schedule.timings else [])


def as_booked(problem: Problem, schedule: Schedule) -> Solution:
    """With the names of stage 1, which must have booked every pool by name."""
    team = Team(problem, schedule, list(range(len(problem.pools))), schedule.tenures)
    parts = sorted(part for one in schedule.tenures for part in _parts(one, one.unit, team, team.numbers[one.unit]))
    return Solution(schedule, [one for one, _ in parts], [seat for _, seat in parts])


def _parts(tenure: Tenure, ref: UnitRef, team: Team, owner: int) -> Iterator[tuple[Assignment, Seat]]:
    """A tenure is one assignment until its unit has a day with time for projects, and none of it goes to this one."""
    if all(tenure.minutes):
        yield Assignment(tenure.activity, ref, tenure.start, tenure.end), Seat(tenure.pool, tenure.minutes)
        return
    first = last = -1
    free = team.free[owner, tenure.start : tenure.end].tolist()
    for day, (minutes, has_time) in enumerate(zip([*tenure.minutes, 0], [*free, 1], strict=True)):
        if minutes:
            first, last = day if first < 0 else first, day
        elif has_time and first >= 0:
            assignment = Assignment(tenure.activity, ref, tenure.start + first, tenure.start + last + 1)
            yield assignment, Seat(tenure.pool, tenure.minutes[first : last + 1])
            first = -1
