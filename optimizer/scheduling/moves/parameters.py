"""The operators' parameters. Kernels compile the limits in."""

from typing import NamedTuple


class Shares(NamedTuple):
    """How often each operator is picked."""

    reorder: float = 0.014  # of all moves, those that reorder the whole window
    justify: float = 0.7  # of reorderings, like the next two; the rest move projects
    sort: float = 0.15
    tier: float = 0.2  # taken first, where there are pins or urgent work
    skip_unchanged: float = 0.0  # of the activities that cost nothing, those that get no move
    extra: float = 0.25  # of an activity's moves, where it has reserves, overtime or dearer people, or could
    overtake: float = 0.0  # of its other moves, where it is booked by name
    crew: float = 0.25  # of the rest
    handover: float = 0.2  # of those, the ones that change when it hands over
    starts_first: float = 0.05  # and that take the first crew in place of the quickest, or the reverse
    mode: float = 0.5  # of its other moves, if it has a choice
    pair: float = 0.2  # of mode moves, those that change a second activity even if the budgets hold without
    to_the_end: float = 0.1  # of moves while something is late or broken, those that are never given up early


class Limits(NamedTuple):
    reach: int = 30  # positions by which an activity may shift
    overtaking: int = 200  # and by which it may overtake
    mode_changes: int = 4  # in one move
    repair_tries: int = 12  # at other modes that bring the budgets back
    outside_tries: int = 2  # for each of a project's activities, to mend a child's budgets outside its father's stretch
    mending_tries: int = 8  # and then anywhere


LIMITS = Limits()
