"""The past days of work whose crew is elastic. Each member gives their own hours, so it is counted in hours in all."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from optimizer.problem import DAY, UnitRef
from projects.planning.bookings import Booking
from projects.planning.pacing import Pacing
from projects.portfolio.document import Mode

Given = dict[UnitRef, int]  # minutes


class Elastic:
    def __init__(self, pacing: Pacing) -> None:
        self._pacing = pacing
        self.given: dict[int, dict[date, Given]] = defaultdict(dict)  # by place
        self._kept: dict[tuple[int, date], int] = {}

    def booked(self, booking: Booking, day: date) -> Given:
        """What each had time for. One who is away stops nobody else."""
        pacing = self._pacing
        return {
            ref: min(minutes, pacing.spare(ref, day)) if pacing.is_contested(ref, day) else minutes
            for ref, minutes in booking.shifts.get(day, ())
            if ref
        }

    def unbooked(self, mode: Mode, crew: Collection[UnitRef], day: date, *, is_spare: bool) -> Given:
        pace = self._pacing.spare_pace if is_spare else self._pacing.usual_pace
        return {ref: round(pace(mode, [ref], day) * self._pacing.share_of(ref, mode) / 100) for ref in sorted(crew)}

    def give(self, place: int, mode: Mode, day: date, offers: Given, booked: Given, most: int) -> tuple[int, int]:
        """Takes the units' time, up to `most` minutes in all. Returns those minutes, and how long the work ran."""
        crew = sorted((ref for ref in offers if offers[ref]), key=lambda ref: -offers[ref])[: sum(mode.needs.values())]
        given = self.given[place][day] = {}
        if len(crew) < (mode.fewest or 1):
            return 0, 0
        for count, ref in enumerate(reversed(crew)):
            given[ref] = min(offers[ref], (most - sum(given.values())) // (len(crew) - count))
            self._pacing.count(ref, day, given[ref], is_overrun=given[ref] > booked.get(ref, 0))
        longest = max(round(minutes * 100 / self._pacing.share_of(ref, mode)) for ref, minutes in given.items())
        return sum(given.values()), min(longest, DAY)

    def keep(self, place: int, booking: Booking, day: date) -> None:
        """A day that was past when it was published stands, whoever has been deleted and whatever the crew's size."""
        self._kept[place, day] = booking.work_on(day)

    def done_on(self, place: int, day: date) -> int:
        return self._kept.get((place, day)) or sum(self.given[place].get(day, {}).values())
