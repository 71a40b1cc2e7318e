"""Goes with any move where there are maximum lags. Work that was held back for one may no longer need to be."""

from typing import Any

from optimizer.jit import inline
from optimizer.randomness import Stream, below
from optimizer.scheduling.encoding.network import NEVER
from optimizer.scheduling.moves.move import Move
from optimizer.scheduling.state import State
from optimizer.scheduling.timing.windows import GIVES_UP


@inline
def release_holds(detail: Any, state: State, stream: Stream, move: Move) -> Move:
    """None of them; those from the move on; or earlier ones too, that were for the sake of those."""
    if detail is None:
        return move
    if not detail.has_windows or move.first == move.end or (move.is_local and below(stream, 4) == 0):
        return move
    window, first = state.window[0], move.first
    for position in range(first - 1, window.first - 1 if below(stream, 3) else first - 1, -1):
        placement = state.placements[state.order[position]]
        if (placement.held_start or placement.held_end) and state.positions[placement.held_for] >= first:
            first = position
    tries_again = below(stream, 4) > 0  # if not, a window that cannot be kept holds nothing back in vain
    for index in state.order[first : window.end]:
        placement = state.placements[index]
        placement.held_start = placement.held_end = 0
        placement.retries = 0 if tries_again or placement.retries < GIVES_UP else GIVES_UP
    return Move(first, window.end, NEVER, move.is_local)
