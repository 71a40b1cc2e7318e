"""The repairs that answer a move. None has a time limit, so the same move always gets the same answer."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from msgspec import Struct

import optimizer
from projects.planning.describe import describe
from projects.planning.drafts import starting_point
from projects.planning.moves import Move, units_of, with_pins
from projects.planning.odds import odds_of
from projects.planning.possible import repair_possible
from projects.planning.problem import Prepared
from projects.portfolio.document import Portfolio
from projects.portfolio.odds import Odds
from projects.portfolio.outcome import Outcome
from projects.steering.effects import Baseline, baseline_of
from projects.steering.moves import MoveRefused, handed_over
from projects.steering.obstacles import Obstacles, check_result, own_break


class Record(Struct):
    portfolio: Portfolio  # with the moves as pins
    outcome: Outcome
    baseline: Baseline


@dataclass
class Replanner:
    portfolio: Portfolio  # with the moves of the draft that is being steered as pins
    published: Outcome | None
    moves: list[Move]

    def __post_init__(self) -> None:
        self.obstacles = Obstacles(self.portfolio, self.published)
        self.notes: list[str] = []
        self._solved: tuple[Prepared, optimizer.Solution, Outcome] | None = None

    def add(self, move: Move, before: Record, shown: Outcome) -> Record:
        """To an answer that is up to date. `shown` is the plan on which the move was made."""
        return self._add(self.obstacles.admit(move, self.moves, shown), before.outcome, before.baseline)

    def start_afresh(self, move: Move | None, stored: Outcome, shown: Outcome, *, is_current: bool) -> Record:
        """Plans today's data without the moves, so that they are not blamed for other changes, and then with them."""
        self._drop_impossible()
        move = move and self.obstacles.admit(move, self.moves, shown)
        without = stored if is_current else self._plan([], stored)
        baseline = baseline_of(self.portfolio, without, stored)
        if move and self.moves:
            with suppress(MoveRefused):  # if so, an earlier move may be at fault
                return self._add(move, handed_over(without, self.moves), baseline)
        outcome = self._with_those_that_hold(without)
        if move:
            return self._add(move, outcome, baseline)
        return Record(with_pins(self.portfolio, self.moves), outcome, baseline)

    def odds(self, threads: int | None) -> Odds | None:
        """Of the last repair's plan."""
        return odds_of(*self._solved, threads=threads) if self._solved else None

    def _add(self, move: Move, near: Outcome, baseline: Baseline) -> Record:
        moves = [*self.moves, move]
        outcome = self._plan(moves, handed_over(near, [move]))
        check_result(move, near, outcome)
        self.moves = moves
        crew = [stint.unit_id for work in outcome.activities if work.id == move.activity for stint in work.assignments]
        if move.instead_of in crew and (giver := units_of(self.portfolio).get(move.instead_of or 0)):
            self.notes.append(f"{giver.name} is still needed for some of this work.")
        return Record(with_pins(self.portfolio, moves), outcome, baseline)

    def _with_those_that_hold(self, without: Outcome) -> Outcome:
        while self.moves:
            outcome = self._plan(self.moves, handed_over(without, self.moves))
            broken = [(move, pin.reason) for move in self.moves if (pin := own_break(move, outcome))]
            if not broken:
                return outcome
            self._drop(*broken[-1])
        return without

    def _plan(self, moves: Sequence[Move], near: Outcome) -> Outcome:
        start = starting_point(self.obstacles.status, self.published, near)
        prepared, solution = repair_possible(with_pins(self.portfolio, moves), start)
        self._solved = prepared, solution, describe(prepared, solution)
        return self._solved[-1]

    def _drop_impossible(self) -> None:
        for move in list(self.moves):
            try:
                self.obstacles.check(move, self.moves[: self.moves.index(move)])
            except MoveRefused as refusal:
                self._drop(move, str(refusal))

    def _drop(self, move: Move, reason: str) -> None:
        self.moves.remove(move)
        self.notes.append(f"The move of {move.text} no longer holds, and was dropped. {reason}")
