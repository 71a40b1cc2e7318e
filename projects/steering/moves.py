from collections.abc import Sequence

from msgspec.structs import replace

from projects.planning.moves import Move, activities_of, units_of, with_pins
from projects.portfolio.document import Portfolio
from projects.portfolio.outcome import Outcome
from projects.portfolio.wording import day_text, quoted


class MoveRefused(Exception):
    """Its message is fit to show to a user. `instead` is a move like it that can hold."""

    def __init__(self, message: str, instead: Move | None = None) -> None:
        super().__init__(message)
        self.instead = instead


def worded(move: Move, portfolio: Portfolio) -> Move:
    units, parts = units_of(portfolio), []
    if move.unit:
        giver = units.get(move.instead_of or 0)
        parts.append(f"{f'from {giver.name} ' if giver else ''}to {units[move.unit].name}")
    if move.first_day:
        parts.append(f"{'on' if parts else 'to'} {day_text(move.first_day)}")
    return replace(move, text=" ".join([quoted(activities_of(portfolio)[move.activity].name), *parts]))


def replaced_pins(portfolio: Portfolio, moves: Sequence[Move]) -> list[str]:
    before, after = activities_of(portfolio), activities_of(with_pins(portfolio, moves))
    found = []
    for key in dict.fromkeys(move.activity for move in moves):
        if (old := before[key].pin) and (new := after[key].pin):
            days = [day_text(old.first_day)] if old.first_day and old.first_day != new.first_day else []
            if gone := [*days, *(name for name in old.units if name not in new.units)]:
                found.append(f"Publishing replaces the pin of {quoted(before[key].name)} to {' and '.join(gone)}.")
    return found


def handed_over(outcome: Outcome, moves: Sequence[Move]) -> Outcome:
    """With each newcomer in the place that they take, so that a repair keeps the rest of the crew."""
    planned = {one.id: one for one in outcome.activities}
    for move in moves:
        if move.instead_of and (work := planned.get(move.activity)):
            crew = [replace(s, unit_id=move.unit) if s.unit_id == move.instead_of else s for s in work.assignments]
            planned[move.activity] = replace(work, assignments=crew)
    return replace(outcome, activities=list(planned.values()))
