"""Moves of rows. Each names its rows and their new neighbours, so it leaves alone what others have moved meanwhile."""

from collections.abc import Collection, Sequence
from itertools import groupby
from typing import Annotated

from msgspec import Meta, Struct

from projects.exchange.limits import MAX_ACTIVITIES
from projects.models import Project
from projects.views.portfolio.grid.typed import Key

NEIGHBOURS = 20

Keys = Annotated[list[Key], Meta(max_length=MAX_ACTIVITIES)]


class Move(Struct, omit_defaults=True):
    ids: Keys = []
    new: Keys = []  # the numbers of rows that the same save adds
    beside: Keys = []  # ids, the nearest first, in case some are gone; with none, the rows go to the top or the end
    below: bool = False  # whether the rows go below that neighbour, or above it


Moves = Annotated[list[Move], Meta(max_length=MAX_ACTIVITIES)]


class Order:
    """A project's rows from the top, as they are under the lock."""

    def __init__(self, project: Project) -> None:
        self._numbers = dict(project.activities.values_list("pk", "number"))
        self._ids = {number: pk for pk, number in self._numbers.items()}
        self.numbers = list(self._numbers.values())
        self.moves_back: list[Move] = []

    def apply(self, moves: Sequence[Move], new: Sequence[int] = ()) -> list[int] | None:
        """Gives the numbers in their new order, or None if no row moves."""
        added = dict.fromkeys(number for number in new if number not in self._ids)
        self.numbers += added
        for move in moves:
            stored = [self._numbers[pk] for pk in move.ids if pk in self._numbers]
            before, back = self.numbers, self._as_they_are(stored, below=not move.below) if stored else None
            self._put(dict.fromkeys([*stored, *(number for number in move.new if number in added)]), move)
            if back and self.numbers != before:
                self.moves_back.insert(0, back)
        return self.numbers if moves else None

    def places_of(self, ids: Collection[int]) -> list[Move]:
        """The moves that put these rows back where they are now, once they have been deleted and restored."""
        moves, above = [], list[int]()
        for is_gone, run in groupby((self._ids[number] for number in self.numbers), ids.__contains__):
            if is_gone:
                moves.append(Move(list(run), beside=above[: -NEIGHBOURS - 1 : -1], below=True))
            else:
                above += run
        return moves

    def neighbours(self, pk: int) -> tuple[int | None, int | None]:
        ids = [None, *(self._ids[number] for number in self.numbers), None]
        place = ids.index(pk)
        return ids[place - 1], ids[place + 1]

    def __contains__(self, pk: int) -> bool:
        return pk in self._numbers

    def _put(self, rows: Collection[int], move: Move) -> None:
        others = [number for number in self.numbers if number not in rows]
        known = (self._numbers[pk] for pk in move.beside if pk in self._numbers)
        neighbour = next((number for number in known if number not in rows), None)
        if neighbour is not None:
            place = others.index(neighbour) + move.below
        elif not move.beside:
            place = 0 if move.below else len(others)
        else:
            return
        self.numbers = [*others[:place], *rows, *others[place:]]

    def _as_they_are(self, rows: list[int], *, below: bool) -> Move:
        place = self.numbers.index(rows[0] if below else rows[-1])
        side = self.numbers[:place][::-1] if below else self.numbers[place + 1 :]
        beside = [self._ids[number] for number in side if number in self._ids][:NEIGHBOURS]
        return Move([self._ids[number] for number in rows], beside=beside, below=below)
