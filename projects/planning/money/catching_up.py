"""Brings a plan's lines up to date with what has been recorded and reported since, so that nothing counts twice.

Recorded hours replace the line of their unit, work and day. An unfinished activity still takes the hours that it was
planned to take, or those that a later report gives, so its hours to come shrink or grow by the difference.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from datetime import date

import numpy as np

from projects.planning.money.lines import DAYS, HOUR, LINE, Estimate, Lines, Report, Table, is_among, places_in, sums_by


def caught_up(lines: Lines, worked: Table, reports: Mapping[int, Report], today: date) -> Lines:
    """`worked` has all the recorded lines of its work. `reports` has today's, for those activities that have one."""
    keys, now = sorted(lines.estimates), today.toordinal()
    known = np.array(keys, np.int64)
    targets = np.array([*(_target(lines.estimates[key], reports.get(key)) for key in keys), (0, DAYS, 0, 0)])
    first, last, since, wanted = targets.T
    hours, starts = lines.hours.copy(), lines.starts.copy()
    places, own = places_in(known, hours["work"]), places_in(known, worked["work"])
    is_kept = ~is_among(hours, worked) & (first[places] <= hours["day"]) & (hours["day"] <= last[places])

    # Work that was done outside its planned days, and has no hours, is costed as it was published.
    is_done, has_hours = last < DAYS, np.isin(np.arange(len(last)), np.concatenate([places[is_kept], own]))
    is_moved = (is_done & ~has_hours)[places]
    hours["day"][is_moved], is_kept = last[places[is_moved]], is_kept | is_moved
    begun = {key: report.first_day for key, report in reports.items() if report.first_day}
    for at in np.flatnonzero(np.isin(starts["work"], known[first[:-1] > 0])).tolist():
        day = begun.get(int(starts["work"][at]))
        starts["day"][at] = min(day.toordinal(), now - 1) if day else max(starts["day"][at], now)

    counted = sums_by(places, hours["hours"] * (is_kept & (hours["day"] >= since[places])), len(keys))
    counted += sums_by(own, worked["hours"] * (worked["day"] >= since[own]), len(keys))
    missing = np.where(is_done[:-1], 0, wanted[:-1] - counted)
    added: list[tuple[int, ...]] = []
    for place, rows, recorded in _uneven(missing, places, own):
        if missing[place] > 0:
            added += _more(hours[rows], is_kept[rows].tolist(), worked[recorded], int(missing[place]), now)
        else:
            _fewer(hours, [at for at in rows if is_kept[at] and hours["day"][at] >= now], -int(missing[place]))
    kept = Lines(hours.compress(is_kept & (hours["hours"] > 0)), starts, {})
    return Lines.joined([kept, Lines(np.array(added, LINE), starts[:0], {})])


def without(lines: Lines, works: Collection[int], ended: Collection[int], today: date) -> Lines:
    """Less the work that has been deleted, and what is to come of projects that have ended."""

    def rest(table: Table) -> Table:
        is_off = np.isin(table["project"], list(ended)) & (table["day"] >= today.toordinal())
        return table.compress(~is_off & ~np.isin(table["work"], list(works)))

    return Lines(rest(lines.hours), rest(lines.starts), lines.estimates) if works or ended else lines


def _target(estimate: Estimate, report: Report | None) -> tuple[int, int, int, int]:
    """The first and last day on which planned lines stand, and the hours that it takes from a third day on."""
    since = (estimate.report.left_on or date.min).toordinal()
    if report is None or report == estimate.report:
        return 0, DAYS, since, estimate.hours
    first = (report.first_day or report.as_of or date.min).toordinal()
    if report.last_day:
        return first, report.last_day.toordinal(), 0, 0
    if not report.left_on:
        return first, DAYS, since, estimate.hours
    left = (report.remaining_days or 0) * estimate.per_day + (report.remaining_hours or 0) * estimate.per_hour
    return first, DAYS, report.left_on.toordinal(), round(left * HOUR)


def _uneven(missing: np.ndarray, *tables: np.ndarray) -> list[tuple[int, list[int], list[int]]]:
    """Each activity whose hours do not add up, with its rows in the two tables."""
    found = {place: (place, list[int](), list[int]()) for place in np.flatnonzero(missing).tolist()}
    for side, places in enumerate(tables):
        rows = np.flatnonzero(np.append(missing, 0)[places])
        for row, place in zip(rows.tolist(), places[rows].tolist(), strict=True):
            found[place][1:][side].append(row)
    return [one for one in found.values() if one[1]]


def _more(planned: Table, is_kept: list[bool], worked: Table, hours: int, today: int) -> list[tuple[int, ...]]:
    """On its last day, for those who fell short of the plan or else for all of its crew, in proportion."""
    rows = planned.tolist()
    recorded = {(unit, day): amount for _, _, unit, _, day, amount, _ in worked.tolist()}
    short, usual = Counter[tuple[int, int]](), Counter[tuple[int, int]]()
    for (_, _, unit, pool, day, amount, _), stands in zip(rows, is_kept, strict=True):
        usual[unit, pool] += amount
        short[unit, pool] += 0 if stands else amount - recorded.get((unit, day), 0)
    weights, day, lines = +short or usual, max(today, *(row[4] for row in rows)), []
    whole = weights.total()
    for (unit, pool), weight in (+weights).items():
        part = hours * weight // whole
        lines.append((*rows[0][:2], unit, pool, day, part, 0))
        hours, whole = hours - part, whole - weight
    return lines


def _fewer(lines: Table, rows: list[int], hours: int) -> None:
    """Off the last of these lines."""
    days, amounts, overtime = lines["day"], lines["hours"], lines["overtime"]
    for at in sorted(rows, key=days.__getitem__, reverse=True):
        if not (cut := min(int(amounts[at]), hours)):
            return
        amounts[at], overtime[at], hours = amounts[at] - cut, max(overtime[at] - cut, 0), hours - cut
