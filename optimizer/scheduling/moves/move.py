from typing import NamedTuple

from optimizer.jit import inline
from optimizer.scheduling.encoding.network import NEVER
from optimizer.scheduling.state import State


class Move(NamedTuple):
    """The positions of the order that an operator has changed."""

    first: int
    end: int  # equal to `first` if it found no move
    decided_at: int  # if nothing has moved once this position is decoded, nothing will
    is_local: bool


@inline
def no_move(position: int) -> Move:
    return Move(position, position, NEVER, True)


@inline
def whole_window(state: State) -> Move:
    return Move(state.window[0].first, state.window[0].end, NEVER, False)
