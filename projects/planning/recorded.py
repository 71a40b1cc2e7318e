"""An activity's hours worked, and how far they have taken it."""

from collections import Counter
from datetime import date

from optimizer.problem import DAY, UnitRef
from projects.planning.bookings import Booking
from projects.planning.index import Index
from projects.planning.pacing import Pacing
from projects.portfolio.document import Activity, Mode, WorkedTotal
from projects.portfolio.lengths import to_minutes
from projects.portfolio.worked import days_in


class Recorded:
    def __init__(self, index: Index, activity: Activity, totals: list[WorkedTotal]) -> None:
        self._index, self._activity, self.totals = index, activity, totals
        self.days = {total.unit: days_in(total.days) for total in totals}  # those with hours, in order
        self._told = {total.unit: {*self.days[total.unit], *days_in(total.idle)} for total in totals}
        self.worked = {day for days in self.days.values() for day in days}
        self.last_day = max(day for days in self._told.values() for day in days)  # with hours or without
        self._minutes: dict[str, dict[date, int]] = {}

    def tells(self, unit: str, day: date) -> bool:
        """Whether the unit's hours on that day are known, even if they are none."""
        return day in self._told.get(unit, ())

    def untold(self, booking: Booking, day: date) -> list[tuple[UnitRef | None, int]]:
        """The booked minutes of those who have not given theirs."""
        return [
            (ref, minutes)
            for ref, minutes in booking.shifts.get(day, ())
            if not self.tells(self._index.unit(ref).name if ref else self._gone(booking, day), day)
        ]

    def last_crew(self, mode: Mode) -> frozenset[UnitRef]:
        """Those who worked on it last, as many as it needs of each pool."""
        index, crew, seated = self._index, set(), Counter[str]()
        latest = sorted((name for name, days in self.days.items() if days), key=lambda name: self.days[name][-1])
        for ref in (refs := index.units_named(latest[::-1])):
            pool = index.pools[index.seat_of(ref, mode, refs)].name
            if seated[pool] < mode.needs.get(pool, 0):
                seated[pool] += 1
                crew.add(ref)
        return frozenset(crew)

    def got_through(
        self, mode: Mode, booking: Booking | None, pacing: Pacing, since: date, *, since_report: bool
    ) -> tuple[int, float]:
        """The minutes in all from that day to its last, and the full-timers that the crew who gave them comes to.

        Whoever has not given their hours for a booked day is assumed to have worked it. A pool with no hours of either
        kind, such as a machine that nobody keeps a timesheet for, is taken to have kept pace with the others.
        """
        index, minutes = self._index, Counter[str]()
        booked_as = {one.unit: one.pool for one in booking.assignments} if booking else {}
        for total in self.totals:
            pool = booked_as.get(total.unit) or self.pool_of(total, mode)
            minutes[pool] += to_minutes(total.since_report if since_report else total.hours)
        for day in (day for day in (booking.shifts if booking else ()) if since <= day <= self.last_day):
            assert booking
            for ref, booked in self.untold(booking, day):
                could = min(booked, pacing.free(ref, day)) if ref and pacing.is_short(ref, day) else booked
                minutes[booked_as.get(index.unit(ref).name, "") if ref else ""] += could
        needs = {pool: count for pool, count in mode.needs.items() if count}
        pools = minutes.keys() if minutes and minutes.keys() <= needs.keys() else needs.keys()
        crew = sum(needs[pool] * mode.shares.get(pool, 100) for pool in pools)
        for name in mode.shares.keys() - needs.keys():  # a pinned unit's own share
            if (ref := index.units_by_name.get(name)) and (pool := index.pools[index.seat_of(ref, mode)].name) in pools:
                crew += mode.shares[name] - mode.shares.get(pool, 100)
        return minutes.total(), crew / 100

    def pace_on(self, day: date, mode: Mode, booking: Booking | None, pacing: Pacing) -> int:
        """The minutes of its length that passed on a day with hours."""
        if booking and booking.paces.get(day):
            return booking.paces[day]
        shares = {
            name: pacing.share_of(ref, mode) for name in self.days if (ref := self._index.units_by_name.get(name))
        }
        paces = (own.get(day, 0) * 100 / shares.get(name, 100) for name, own in self.minutes(booking).items())
        return min(max(round(max(paces)), 1), DAY)

    def pool_of(self, total: WorkedTotal, mode: Mode) -> str:
        ref = self._index.units_by_name.get(total.unit)
        if ref is None or total.pool in mode.needs:
            return total.pool
        return self._index.pools[self._index.seat_of(ref, mode)].name

    def minutes(self, booking: Booking | None) -> dict[str, dict[date, int]]:
        """By unit and day. Where only totals are known, booked days are as booked and the others share the rest."""
        if not self._minutes:
            for total in self.totals:
                ref, shifts = self._index.units_by_name.get(total.unit), booking.shifts if booking else {}
                booked = {day: one for day, crew in shifts.items() for who, one in crew if ref and who == ref}
                self._minutes[total.unit] = self._minutes_of(total, booked)
        return self._minutes

    def _minutes_of(self, total: WorkedTotal, booked: dict[date, int]) -> dict[date, int]:
        report, days = self._activity.progress, self.days[total.unit]
        if report and report.worked:
            minutes = Counter[date]()
            for line in (line for line in report.worked if line.unit == total.unit):
                minutes[line.day] += to_minutes(line.hours)
            return dict(+minutes)
        whole, known = to_minutes(total.hours), {day: booked[day] for day in days if booked.get(day)}
        rest, others = whole - sum(known.values()), len(days) - len(known)
        if len(days) < 2 or (others and rest < others):
            return dict.fromkeys(days, max(whole // (len(days) or 1), 1))
        return {day: known.get(day) or min(rest // others, DAY) for day in days}

    def _gone(self, booking: Booking, day: date) -> str:
        return next((one.unit for one in booking.assignments if not booking.ref_of(one) and day in one.worked), "")
