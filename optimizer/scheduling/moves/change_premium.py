"""Changes how much more than its cheapest crew a thrifty activity may pay, so as not to wait for that crew."""

from typing import Any

from optimizer.jit import inline
from optimizer.randomness import Stream, below, uniform
from optimizer.records import Records
from optimizer.scheduling.encoding.network import NEVER
from optimizer.scheduling.moves.move import Move, no_move
from optimizer.scheduling.moves.parameters import Shares
from optimizer.scheduling.state import State


@inline
def wants_other_premium(detail: Any, placement: Records, is_late: bool, shares: Shares, stream: Stream) -> bool:
    if detail is None:
        return False
    # Even on time, a short job may do well to leave the cheapest crew to a long one.
    share = shares.extra if is_late or placement.premium else shares.extra / 4
    return bool(detail.modes[placement.mode].is_thrifty and uniform(stream) < share)


@inline
def change_premium(detail: Any, state: State, stream: Stream, position: int) -> Move:
    if detail is None:
        return no_move(position)
    placement = state.placements[state.order[position]]
    mode = detail.modes[placement.mode]
    placement.stays_within_premium = below(stream, 2)
    if placement.premium and (mode.work or below(stream, 3)):
        placement.most_premium = (placement.premium - 1) * below(stream, 2)
    elif mode.work or below(stream, 4) == 0:  # an elastic crew's dearer members are extra, as reserves are
        placement.most_premium = 0
    elif placement.premium < mode.most_premium and below(stream, 3):
        placement.most_premium = placement.premium + 1 + below(stream, mode.most_premium - placement.premium)
    else:
        placement.most_premium = NEVER
    return Move(position, position + 1, position, True)
