"""The constants that kernels compile in. The tuned method's others are in `tuning`."""

from typing import NamedTuple


class MoveShares(NamedTuple):
    reorder: float = 0.014  # of all moves, those that reorder the whole window
    justify: float = 0.7  # of reorderings, like the next two; the rest move projects
    sort: float = 0.15
    tier: float = 0.2  # taken first, where there are pins or urgent work
    crew: float = 0.25  # of an activity's moves, where it is booked by name
    patience: float = 0.2  # of those, the ones that change when it hands over
    mode: float = 0.5  # of its other moves, if it has a choice
    pair: float = 0.2  # of mode moves, those that change a second activity even if the budgets hold without
    patient: float = 0.1  # of moves while something is late or broken, those that are decoded to the end


class MoveLimits(NamedTuple):
    reach: int = 30  # positions by which an activity may shift
    seat_walks: int = 64  # seats times the crews that are tried for a quicker one, once one has been found
    mode_changes: int = 4
    repair_tries: int = 12
    outside_tries: int = 2  # for each of a project's activities, to mend a child's budgets outside its father's stretch
    mending_tries: int = 8  # and then anywhere


MOVE_SHARES, MOVE_LIMITS = MoveShares(), MoveLimits()
