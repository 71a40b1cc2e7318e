"""Sets a crew aside for an activity whose crew links are broken, and has the work at their other ends make way.

One changed gene seldom mends such a link, so no other operator gets there step by step.
"""

from typing import Any

from optimizer.jit import inline, routine
from optimizer.randomness import Stream, below
from optimizer.records import Records
from optimizer.scheduling.encoding.network import BROKEN_RULE, NEVER, Detail
from optimizer.scheduling.moves.change_crew import any_unit, can_do_without
from optimizer.scheduling.moves.move import Move, no_move
from optimizer.scheduling.state import State


@inline
def wants_mending(detail: Any, index: int, placement: Records, stream: Stream) -> bool:
    if detail is None:
        return False
    activity = detail.activities[index]
    is_linked = activity.end_crew_link > activity.first_crew_link
    return bool(is_linked and placement.violations >= BROKEN_RULE and below(stream, 2))


@routine
def mend_crew_links(detail: Any, state: State, stream: Stream, position: int) -> Move:
    if detail is None:
        return no_move(position)
    activity, placement = detail.activities[state.order[position]], state.placements[state.order[position]]
    crew = placement.crew if activity.is_started else _any_crew(detail, activity, detail.modes[placement.mode], stream)
    placement.avoided, placement.is_strict, placement.keeps_published = ~crew, False, False
    first, end = position, position + 1
    for link in detail.crew_links[activity.first_crew_link : activity.end_crew_link]:
        if link.other >= 0 and state.window[0].first <= state.positions[link.other] < state.window[0].end:
            other, at = state.placements[link.other], state.positions[link.other] + 0
            other.avoided, other.keeps_published = ~crew if link.is_same else crew, False
            other.is_strict = can_do_without(detail, detail.modes[other.mode], other.avoided)
            first, end = min(first, at), max(end, at + 1)
    return Move(first, end, NEVER, False)


@inline
def _any_crew(detail: Detail, activity: Records, mode: Records, stream: Stream) -> int:
    """Without those whom work that has started or finished rules out."""
    place, crew, barred = below(stream, mode.word_count), 0, 0
    for link in detail.crew_links[activity.first_crew_link : activity.end_crew_link]:
        for unit in detail.units[link.first_unit : link.first_unit if link.is_same else link.first_possible]:
            barred |= 1 << (unit & 63)
    for role in range(mode.role_count):
        able = detail.masks[mode.first_mask + role * mode.word_count + place].starters & ~barred
        for _ in range(detail.roles[mode.first_role + role].units):
            crew |= any_unit(stream, able & ~crew)
    return crew
