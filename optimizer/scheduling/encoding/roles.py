"""The tables of roles, and of the masks of who may fill them."""

from array import array
from typing import NamedTuple

from optimizer.errors import Culprit, Impossible
from optimizer.problem import Problem
from optimizer.records import Index, Int, Long, record
from optimizer.scheduling.encoding.units import Role
from optimizer.scheduling.encoding.variants import Variant

MOST_MASKS = 16_000_000  # of 16 bytes: one for each need of a mode and each word of the units that the mode may take
MASK = record(starters="i8", stand_ins="i8")  # the latter include the former


class RoleRow(NamedTuple):
    units: Int
    share: Int
    pool: Int
    least_price: Long = 0  # in its pool
    first_longest: Index = 0  # where its pool's days begin in the detail's `longest`


class RoleRanges(NamedTuple):
    first_role: int
    role_count: int
    first_word: int
    word_count: int
    first_mask: int
    seats: int
    has_overlap: bool


class RoleTable:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.roles: list[RoleRow] = []
        self.masks = array("q")  # the fields of one after another
        self.words: list[int] = []
        self._known: dict[tuple[Role, ...], RoleRanges] = {}  # many modes have the same needs
        self._last: dict[tuple[Role, ...], RoleRanges] = {}

    def ranges_of(self, variant: Variant, roles: tuple[Role, ...]) -> RoleRanges:
        ranges = self._known.get(roles) or self._last.get(roles) or self._add(variant, roles)
        if variant.pinned or self._problem.activities[variant.activity].actual:
            self._last = {roles: ranges}  # its masks are its own, and only its held twin comes next with the same
        else:
            self._known[roles] = ranges
        return ranges

    def _add(self, variant: Variant, roles: tuple[Role, ...]) -> RoleRanges:
        starters = everyone = 0
        for role in roles:
            starters, everyone = starters | role.starters, everyone | role.stand_ins
        words = _words_of(everyone)
        if len(self.masks) // 2 + (len(roles) + 1) * len(words) > MOST_MASKS:
            raise Impossible(
                "The modes have too many needs, among too many people and machines, to be booked by name. "
                f"The limit on a plan was reached at {self._problem.label(variant.activity)}.",
                culprits=[Culprit("activity", variant.activity)],
            )
        ranges = RoleRanges(
            first_role=len(self.roles),
            role_count=len(roles),
            first_word=len(self.words),
            word_count=len(words),
            first_mask=len(self.masks) // 2,
            seats=sum(role.units for role in roles),
            has_overlap=sum(role.starters.bit_count() for role in roles) > starters.bit_count(),
        )
        self.roles += [RoleRow(role.units, role.share, role.pool) for role in roles]
        self.words += words
        for first, later in [*((role.starters, role.stand_ins) for role in roles), (starters, everyone)]:
            self.masks.frombytes(_in_words(first, later, words))
        return ranges


def _words_of(mask: int) -> list[int]:
    return [place for place, word in enumerate(_split(mask, -(-mask.bit_length() // 64))) if word]


def _in_words(starters: int, stand_ins: int, words: list[int]) -> bytes:
    """A role's two masks, side by side for each of these words."""
    if not words:
        return b""
    first, later = _split(starters, words[-1] + 1), _split(stand_ins, words[-1] + 1)
    return array("Q", [half for word in words for half in (first[word], later[word])]).tobytes()


def _split(mask: int, count: int) -> memoryview:
    return memoryview(mask.to_bytes(8 * count, "little")).cast("Q")
