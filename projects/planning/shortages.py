"""Says who is missing for an activity, and where they are: on one day, through a long wait, and in its pauses."""

from collections import Counter
from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from optimizer.explanations.workload import Need, Supply, Workload
from optimizer.problem import UnitRef
from projects.planning.leave import Leave, leave_of
from projects.planning.problem import Prepared
from projects.portfolio.outcome import Cause
from projects.portfolio.wording import counted, day_text, listed

MOST_NAMES = 3
LONG_WAIT = 3  # working days; a shorter one is told by its last day alone
LONG_LEAVE = 10  # working days of a wait; leave that takes fewer comes first only if they are half of the shortage


def other_name(prepared: Prepared, place: int, other: int) -> str:
    """Of another activity; with its project only if that is another too."""
    if prepared.index.project_of[place] == prepared.index.project_of[other]:
        return f"“{prepared.index.activities[other].name}”"
    return prepared.problem.label(other)


class Shortages:
    def __init__(self, prepared: Prepared, workload: Workload) -> None:
        self.prepared, self.index, self.workload = prepared, prepared.index, workload
        self._leave_of = cache(lambda ref: leave_of(self.index, workload, ref))
        self._leave_in = cache(self._all_leave)
        self._missing = cache(self._missing_on)

    def of_day(self, place: int, need: Need, day: int) -> Cause:
        """A pool is full only if other work has every hour that it has for projects."""
        workload, when = self.workload, day_text(self.index.calendar.date(day))
        pool = self.index.pools[workload.pool_of(place, need.supply)].name
        rows, (left, has_time) = workload.rows_of(need.supply), workload.left_for(place, need, day)
        is_busy = ~has_time & (workload.free[rows, day] > 0)
        busy = rows[is_busy].tolist()
        others = sorted({other for row in busy for other in workload.work_on(row, day)} - {place})
        work = _some([other_name(self.prepared, place, other) for other in others[:MOST_NAMES]], len(others))
        lacks, days_off = self._missing(need.supply, day)
        part = " for part of the day" if len(busy) == 1 else " for some or all of the day"
        on_work = f"on {work}{part * bool(left[is_busy].any())}"
        if isinstance(need.supply, UnitRef):
            tie = "is pinned to it" if need.supply in workload.problem.activities[place].pinned_units else "does it"
            where = f"is {on_work}" if busy else self._whereabouts(need.supply, day)
            text = f"{self.index.unit(need.supply).name}, who {tie}, is not free on {when}, and {where}."
        elif busy and not left.any():
            text = f"{pool} is full on {when} with {work}{', while ' * bool(lacks)}{_joined(lacks)}."
        else:
            names = _some([self.index.unit(workload.refs[row]).name for row in busy[:MOST_NAMES]], len(busy))
            reasons = [*lacks, *days_off, *[f"{names} {'are' if busy[1:] else 'is'} {on_work}"] * bool(busy)]
            has_reserves = any(workload.problem.unit(one.unit).is_reserve for one in workload.crews[place])
            wanted = f" of the {need.units} that it needs" * (need.units > 1 and not has_reserves)
            text = f"{pool} is short{wanted} on {when}: {_joined(reasons) or 'too few are left in it'}."
        if day >= workload.schedule.starts[place]:
            text = f"An earlier start would be broken off. {text}"
        is_staffed = workload.with_time(need.supply, 0)[day] >= need.units
        others = [other for other in others if other not in self.index.spans]
        return Cause(kind="pool" if is_staffed else "absence", text=text, pool=pool, activities=others)

    def unused_help(self, need: Need, day: int) -> str:
        """The reserves and the overtime that there were on a day of shortage, as the subject of a sentence."""
        refs = [] if isinstance(need.supply, UnitRef) else self.workload.idle_reserves(need.supply, day)
        names = listed([self.index.unit(ref).name for ref in refs], MOST_NAMES)
        overtime = self.workload.has_overtime_left(need.supply, day)
        if not refs:
            return "Overtime is" * overtime
        reserves = f"reserve{'s' * bool(refs[1:])} {names} {'are' if overtime or refs[1:] else 'is'}"
        return f"Overtime and the {reserves}" if overtime else f"The {reserves}"

    def of_wait(self, place: int, days: range) -> tuple[Cause, Leave | None] | None:
        """The leave that takes most of a long wait, or else the pool that is short most often and who has it."""
        workload, span = self.workload, slice(days.start, days.stop)
        is_working = workload.is_working[span]
        if (total := int(is_working.sum())) < LONG_WAIT:
            return None
        needs = workload.needs(place)
        if any(link.crew == "same" for link in workload.problem.links_into[place]):
            needs = needs + workload.first_crew(place)
        shorts = [is_working & (workload.with_time(need.supply, need.minutes)[span] < need.units) for need in needs]
        counts = [int(short.sum()) for short in shorts]
        if (most := max(counts, default=0)) < LONG_WAIT:
            return None
        taken = [self._longest_leave(need, days, short) for need, short in zip(needs, shorts, strict=True)]
        (lost, leave), need = max(zip(taken, needs, strict=True), key=lambda pair: pair[0][0])
        if leave and lost >= max(LONG_WAIT, min(LONG_LEAVE, most / 2)):
            pool, name = self.index.pools[workload.pool_of(place, need.supply)].name, self.index.unit(leave.ref).name
            lack = f"it without {name}" if isinstance(need.supply, UnitRef) else f"{pool} short"
            text = f"{name} {leave.text}, which leaves {lack} {_on_days(lost, total)}."
            return Cause(kind="absence", text=text, pool=pool), leave
        supply = needs[counts.index(most)].supply
        pool = self.index.pools[workload.pool_of(place, supply)].name
        if isinstance(supply, UnitRef):
            text = f"{self.index.unit(supply).name} is not free {_on_days(most, total)}."
            return Cause(kind="pool", text=text, pool=pool), None
        project = workload.busiest_project(supply, days)
        rival = "" if project is None else f", and works mainly on {self.index.projects[project].name}"
        text = f"{pool} is short {_on_days(most, total)}{rival}."
        return Cause(kind="pool" if rival else "absence", text=text, pool=pool), None

    def of_pauses(self, place: int) -> str:
        """For whom, or for what work, it pauses on the most days."""
        workload, reasons = self.workload, Counter[str]()
        for day in (day for day in workload.schedule.pauses[place] if workload.is_working[day]):
            crew = [one for one in workload.crews[place] if one.start < day]
            last = max((min(one.end, day) for one in crew), default=0)
            found = {}
            for ref in (one.unit for one in crew if one.end >= last):
                name, row = self.index.unit(ref).name, workload.rows[ref]
                if not workload.free[row, day]:
                    found[f"{name} {self._whereabouts(ref, day)}"] = 1
            for ref in () if found else (one.unit for one in crew if one.end >= last):
                for other in workload.work_on(workload.rows[ref], day):
                    found[f"{self.index.unit(ref).name} is on {other_name(self.prepared, place, other)}"] = 1
            reasons.update(found)
        return f"It pauses while {_joined([reason for reason, _ in reasons.most_common(2)])}." if reasons else ""

    def _longest_leave(self, need: Need, days: range, short: NDArray[np.bool_]) -> tuple[int, Leave | None]:
        """With the short days on which it counts: too few are at work, or one more with time would be enough."""
        leave, spans = self._leave_in(need.supply)
        if not leave:
            return 0, None
        at_work, free = (self.workload.with_time(need.supply, m)[days.start : days.stop] for m in (0, need.minutes))
        counts = np.append(0, np.cumsum(short & ((at_work < need.units) | (free + 1 >= need.units))))
        within = counts[np.clip(spans, days.start, days.stop) - days.start]
        lost = within[:, 1] - within[:, 0]
        return int(lost.max()), leave[lost.argmax()]

    def _all_leave(self, supply: Supply) -> tuple[list[Leave], NDArray[np.int64]]:
        refs = [self.workload.refs[row] for row in self.workload.rows_of(supply)]
        leave = [one for ref in refs for one in self._leave_of(ref)]
        return leave, np.array([(one.days.start, one.days.stop) for one in leave])

    def _missing_on(self, supply: Supply, day: int) -> tuple[list[str], list[str]]:
        """Those with no hours for projects: for a reason that could be changed, and for a day off."""
        workload, rows = self.workload, self.workload.rows_of(supply)
        groups: dict[str, list[str]] = {}
        for row in rows[workload.free[rows, day] == 0].tolist():
            ref = workload.refs[row]
            if workload.lengths[row, day] >= 0 or any(day in one.days for one in self._leave_of(ref)):
                groups.setdefault(self._whereabouts(ref, day), []).append(self.index.unit(ref).name)
        days_off = {_DAY_OFF: groups.pop(_DAY_OFF)} if _DAY_OFF in groups else {}
        if len(groups) > MOST_NAMES:
            groups = {"is away or on duty": [name for names in groups.values() for name in names]}
        return [*_clauses(groups)], [*_clauses(days_off)]

    def _whereabouts(self, ref: UnitRef, day: int) -> str:
        """Of a unit with no hours for projects."""
        if leave := next((one for one in self._leave_of(ref) if day in one.days), None):
            return leave.text
        pacing, when = self.prepared.status.pacing, self.index.calendar.date(day)
        if pacing.is_at_work(ref, when):
            return "is on work that is reported done"
        duties = [f"“{name}”" for name in dict.fromkeys(pacing.duties_on(ref, when))]
        return f"is on duty for {listed(duties, MOST_NAMES)}" if duties else _DAY_OFF


_DAY_OFF = "is not at work"
_PLURALS = {"is": "are", "does": "do", "leaves": "leave"}


def _clauses(groups: dict[str, list[str]]) -> Iterator[str]:
    for where, names in groups.items():
        verb, rest = where.split(" ", 1)
        yield f"{listed(names, MOST_NAMES)} {_PLURALS[verb] if names[1:] else verb} {rest}"


def _joined(clauses: list[str]) -> str:
    return ", and ".join(filter(None, [", ".join(clauses[:-1]), *clauses[-1:]]))


def _some(first: list[str], count: int) -> str:
    """Like `listed`, without naming all of a long list first."""
    return f"{', '.join(first)} and {count - len(first):,} more" if count > len(first) else listed(first)


def _on_days(days: int, total: int) -> str:
    return f"on {'all' if days == total else f'{days:,} of the'} {counted(total, 'working day')} that it waits"
