"""Changes whether an activity calls on reserves, and its overtime. More is offered only while work is late."""

from typing import Any

from optimizer.jit import inline
from optimizer.randomness import Stream, below, uniform
from optimizer.records import Records
from optimizer.scheduling.encoding.network import NEVER, Network
from optimizer.scheduling.moves.move import Move, no_move
from optimizer.scheduling.moves.parameters import Shares
from optimizer.scheduling.state import State


@inline
def wants_other_extra(detail: Any, placement: Records, is_late: bool, shares: Shares, stream: Stream) -> bool:
    if detail is None:
        return False
    may_change = detail.modes[placement.mode].has_extras and (is_late or placement.extra > 0)
    return bool(may_change and uniform(stream) < shares.extra)


@inline
def change_extra(detail: Any, network: Network, state: State, is_late: bool, stream: Stream, position: int) -> Move:
    if detail is None:
        return no_move(position)
    placement = state.placements[state.order[position]]
    if placement.extra > 0 and (not is_late or below(stream, 2)):
        if placement.calls_reserves and below(stream, 2):
            placement.calls_reserves = False
        else:
            placement.most_extra = below(stream, min(placement.extra, placement.most_extra) + 0) * below(stream, 2)
        return Move(position, position + 1, position, True)
    calls_reserves = below(stream, 2) > 0
    _offer(detail, placement, calls_reserves)
    if below(stream, 3):
        return Move(position, position + 1, position, True)
    # A whole day is often saved only by several activities together.
    project, end = network.activities[state.order[position]].project, state.window[0].end
    for index in state.order[position:end]:
        if network.activities[index].project == project and below(stream, 2):
            _offer(detail, state.placements[index], calls_reserves)
    return Move(position, end, NEVER, False)


@inline
def _offer(detail: Any, placement: Records, calls_reserves: bool) -> None:
    placement.calls_reserves |= calls_reserves
    if not calls_reserves or detail.modes[placement.mode].work:
        placement.most_extra = NEVER
