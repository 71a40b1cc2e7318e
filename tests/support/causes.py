"""Holds every cause against a plain recount from the outcome and the document."""

import re
from collections import Counter, defaultdict
from datetime import datetime, timedelta

from msgspec.structs import replace

from projects.portfolio.attendance import Attendance
from projects.portfolio.calendars import build_calendar
from projects.portfolio.lengths import is_in_one_go
from tests.support.mixed import units_of

DATE = r"\w{3} \d+ \w{3} \d{4}"
UNIT = r"Pool \d (?:unit \d|leaver)"
UNITS = rf"{UNIT}(?:(?:, | and ){UNIT})*"


def read_day(text):
    return datetime.strptime(text, "%a %d %b %Y").date()


class Recount:
    def __init__(self, document, outcome):
        self.document, self.outcome = document, outcome
        self.office = build_calendar(document.calendar, outcome.status_date)
        self.units = {unit.name: unit for unit in units_of(document)}
        self.rows = {one.id: (project, one) for project in document.projects for one in project.activities}
        attendance = Attendance.between(document, outcome.status_date, outcome.last_day + timedelta(14))
        self.members = {pool: [u.name for u in units if not u.reserve] for pool, units in attendance.members.items()}
        self.overtime = {name: attendance.hours_by_day(attendance.overtime(unit)) for name, unit in self.units.items()}
        self.free = {name: attendance.hours_by_day(attendance.free(unit)) for name, unit in self.units.items()}
        self.duties = {name: attendance.duties(unit) for name, unit in self.units.items()}
        self.booked = defaultdict(Counter)
        for place, planned in enumerate(outcome.activities):
            for one in planned.assignments:
                for when, hours in one.hours_by_day(outcome.day_hours).items():
                    self.booked[one.unit, when][place] += hours

    def others(self, name, when, place):
        return {other: hours for other, hours in self.booked[name, when].items() if other != place}

    def left(self, name, when, place):
        return self.free[name].get(when, 0) - sum(self.others(name, when, place).values())

    def is_clear(self, name, when, place):
        return when in self.free[name] and not self.others(name, when, place)

    def need(self, planned, pool):
        mode = next(mode for mode in self.rows[planned.id][1].modes if mode.name == planned.mode)
        return mode.fewest if planned.is_elastic else mode.needs[pool]

    def check(self):
        for place, planned in enumerate(self.outcome.activities):
            assert (planned.cause.kind == "span") == bool(planned.spans)
            assert not any(self.outcome.activities[other].spans for other in planned.cause.activities)
            if planned.spans:
                continue
            self.check_dates(place, planned)
            self.check_rules(place, planned)
            self.check_help(place, planned)
            self.check_people(f"{planned.cause.text} {planned.cause.pause_text}")
            self.check_day(place, planned)
            self.check_wait(place, planned)
            self.check_pauses(place, planned)
        for project in self.outcome.projects:
            assert self.outcome.activities[project.path[-1]].project == project.name
            assert project.path[len(project.path) - len(project.chain) :] == project.chain
            assert not any(self.outcome.activities[place].spans for place in project.path)
            self.check_chain(project)

    def check_dates(self, place, planned):
        cause, (project, activity) = planned.cause, self.rows[planned.id]
        assert (cause.kind == "progress") == (planned.state != "waiting")
        dates = {"status_date": self.outcome.status_date, "release": project.release, "not_before": activity.not_before}
        if cause.kind == "pin":
            dates["pin"] = activity.pin.first_day
        if cause.kind in dates:
            assert self.office.day(planned.first_day) == self.office.day(dates[cause.kind])
        if cause.kind == "predecessor":
            links = [x for x in self.outcome.links if (x.before, x.after) == (cause.activities[0], place)]
            assert any(x.type[1] == "F" or self.gap(x) <= 1 for x in links)

    def check_rules(self, place, planned):
        cause, text = planned.cause, planned.cause.text
        project = next(one for one in self.outcome.projects if one.name == planned.project)
        if cause.kind == "just_in_time":
            assert project.aim == "just_in_time" and not project.days_late and project.room >= project.buffer
        if "It is done in one go" in text:
            assert is_in_one_go(self.rows[planned.id][1], self.document)
        if found := re.search(rf"a start on ({DATE}) would run into a day off", text):
            days = [
                read_day(found[1]) + timedelta(step)
                for step in range(1, (planned.last_day - planned.first_day).days + 2)
            ]
            assert not all(map(self.office.is_working, days))
        if found := re.search(rf"too few in (Pool \d) have .* to spare on ({DATE})", text):
            hours = max(
                h
                for x in planned.assignments
                if x.pool == found[1]
                for h in x.hours_by_day(self.outcome.day_hours).values()
            )
            able = [
                name for name in self.members[found[1]] if self.left(name, read_day(found[2]), place) > hours - 0.01
            ]
            assert len(able) < self.need(planned, found[1])
        if "It is held back" in text and cause.kind == "max_lag":
            links = [x for x in self.outcome.links if (x.before, x.after) == (place, cause.activities[0])]
            assert any(x.max_lag is not None and self.gap(replace(x, lag=x.max_lag)) >= -3 for x in links)

    def check_help(self, place, planned):
        found = re.search(rf"on ({DATE})[^.]*\. ([^.]*) not called on, since (.*)", planned.cause.text)
        if found:
            when = read_day(re.search(rf"(?:is full|is short[\w ]*?|is not free) on ({DATE})", planned.cause.text)[1])
            for name in re.findall(UNIT, found[2]):
                assert self.units[name].reserve and self.is_clear(name, when, place)
            assert "Overtime" not in found[2] or any(when in days for days in self.overtime.values())
            own = [x for x in self.outcome.activities if x.project == planned.project]
            own += [x for x in self.outcome.projects if x.name == planned.project]
            assert ("misses no due date" in found[3]) == (not any(x.days_late for x in own))

    def gap(self, link):
        """At least this many working days lie between what the link allows and what is planned."""
        before, after = (self.outcome.activities[place] for place in (link.before, link.after))
        edge = before.last_day if link.type[0] == "F" else before.first_day
        if link.elapsed:
            allowed = self.office.end(edge + timedelta(link.lag + 1))
        else:
            allowed = self.office.end(edge) + link.lag + (link.lag < 0 and link.lag_hours is not None)
        return self.office.day(after.last_day if link.type[1] == "F" else after.first_day) - allowed

    def check_people(self, text):
        """A person called away is away."""
        for names, first, last in re.findall(rf"({UNITS}) (?:is|are) away (?:on|from (.*?) to) ({DATE})", text):
            end = read_day(last)
            start = read_day(first if re.fullmatch(DATE, first) else f"{first} {end.year}") if first else end
            name = re.findall(UNIT, names)[-1]
            assert {start, end} <= {x for one in self.units[name].absences for x in (one.first_day, one.last_day)}
            assert not any(start <= when <= end for when in self.free[name])
        for name, when in re.findall(rf"({UNIT}) does not join until ({DATE})", text):
            assert self.units[name].joins == read_day(when)
        for name, when in re.findall(rf"({UNIT}) leaves on ({DATE})", text):
            assert self.units[name].leaves == read_day(when)

    def check_day(self, place, planned):
        cause = planned.cause
        found = re.search(rf"(is full|is short[\w ]*?|is not free) on ({DATE})(.*)", cause.text)
        if not found:
            assert not cause.pool or "that it waits" in cause.text
            return
        when, members = read_day(found[2]), self.members[cause.pool]
        if found[1] == "is full":
            assert (cause.activities or self.outcome.has_spans) and all(
                self.left(name, when, place) < 0.02 for name in members
            )
        elif found[1].startswith("is short"):
            assert sum(self.is_clear(name, when, place) for name in members) < self.need(planned, cause.pool)
        else:
            (name,) = re.findall(rf"({UNIT}), who", cause.text)
            assert name in {one.unit for one in planned.assignments} and not self.is_clear(name, when, place)
            members = [name]
        assert set(cause.activities) <= {other for name in members for other in self.others(name, when, place)}
        for names, where in re.findall(rf"({UNITS}) (?:is|are) (on “|on duty|not at work|not there|away)", found[3]):
            name = re.findall(UNIT, names)[-1]
            assert name in members
            assert self.others(name, when, place) if where == "on “" else when not in self.free[name]
            assert where != "on duty" or self.duties[name]

    def check_wait(self, place, planned):
        found = re.search(r"(Pool \d)(?: is)? short on (?:all|(\d+) of the) (\d+) working days", planned.cause.text)
        if found:
            pool, total, start = found[1], int(found[3]), self.office.day(planned.first_day)
            assert total == planned.cause.days_waited
            days, need = self.office.dates(start - total, start), self.need(planned, pool)
            short = [x for x in days if sum(self.is_clear(name, x, place) for name in self.members[pool]) < need]
            assert len(short) >= int(found[2] or total)

    def check_pauses(self, place, planned):
        for name in re.findall(UNIT, planned.cause.pause_text):
            assert name in {one.unit for one in planned.assignments}
            assert any(not self.is_clear(name, when, place) for when in planned.pauses if when >= self.document.start)

    def check_chain(self, project):
        """Work that sets the finish has no whole working day to spare before the next on the chain."""
        for before, after in zip(project.chain, project.chain[1:], strict=False):
            assert min(self.gap(x) for x in self.outcome.links if (x.before, x.after) == (before, after)) < 1
        assert all(self.outcome.activities[place].state != "done" for place in project.chain)
