"""One future of a rehearsed course, in plain Python: a fresh diary in dictionaries, and the problem's own calendar."""

from collections import Counter

import numpy as np

from optimizer.forecast.diary import COLLEAGUES, DAYS_AHEAD
from optimizer.forecast.tables import NEVER
from optimizer.moments import link_bound, moment_at, office_minutes
from optimizer.problem import DAY, WHOLE, Precedence


class Future:
    def __init__(self, problem, course, factors):
        self.problem, self.course = problem, course
        self.days = course.days.reshape(-1, course.horizon).tolist()
        self.seats, self.leaves = course.seats.view(np.recarray), course.leaves.tolist()
        self.holders = course.seats["unit"].tolist()
        self.booked, self.opens, self.turns = Counter(), Counter(), Counter()
        self.begins, self.finishes = {}, {}
        for leg in course.legs.view(np.recarray):
            self.play(leg, leg.minutes and max(int(leg.minutes * float(factors[leg.job]) + 0.5), 1))

    def bound(self, job, to_end):
        bounds = [job["earliest_end"] if to_end else 0]
        for lag, before, from_end, is_to_end, elapsed in self.course.links[
            job["first_link"] : job["end_link"]
        ].tolist():
            if is_to_end == to_end:
                link = Precedence(0, 0, "SF"[from_end] + "SF"[to_end], lag_minutes=lag, elapsed=bool(elapsed))
                bounds.append(link_bound(self.problem, link, (self.finishes if from_end else self.begins)[before]))
        return int(max(bounds))

    def play(self, leg, minutes):
        job, problem, seats = self.course.jobs[leg.job], self.problem, range(leg.first_seat, leg.end_seat)
        end, lead = self.bound(job, True), int(job["lead"])
        if not leg.is_first:
            bounds = [self.finishes[leg.job]]
        elif leg.is_elapsed or not minutes:
            bounds = [self.bound(job, False), end - lead]
        else:
            bounds = [self.bound(job, False), moment_at(problem, office_minutes(problem, end) - lead, closing=True)]
        begin = int(max(*bounds, leg.earliest, *(min(self.turns[self.holders[at]], leg.begin) for at in seats)))
        if seats and not (leg.is_elapsed and (leg.is_begun or leg.is_loose)):
            begin, finish = self.work(leg, seats, begin, minutes)
        if leg.is_elapsed or not minutes:
            finish = begin + minutes
            self.hold(seats, begin, finish)
        elif not seats:
            since = office_minutes(problem, begin)
            begin, finish = moment_at(problem, since, closing=False), moment_at(problem, since + minutes, closing=True)
        for at in seats:
            if self.seats[at].share == WHOLE and not leg.is_early:
                self.turns[self.holders[at]] = max(self.turns[self.holders[at]], finish)
        self.begins.setdefault(leg.job, begin)
        self.finishes[leg.job] = max(finish, end) if leg.is_last else finish

    def room(self, leg, unit, share, day, offset):
        length, free = self.days[unit][day]
        if not leg.is_loose:
            free, offset = free - self.booked[unit, day], max(offset, self.opens[unit, day] * (share == WHOLE))
        is_awaited = leg.is_elapsed and share == WHOLE and self.turns[unit] > (day + 1) * DAY
        return 0 if day >= self.leaves[unit] or is_awaited else max(min(length - offset, free * WHOLE // share), 0)

    def work(self, leg, seats, moment, left):
        (day, offset), begin = divmod(moment, DAY), None
        while True:
            is_on_plan = begin is not None and begin <= leg.begin
            for at in seats if day >= ((leg.finish - 1) // DAY if is_on_plan else leg.begin // DAY) else ():
                if not self.room(leg, self.holders[at], int(self.seats[at].share), day, offset):
                    self.relieve(leg, seats, at, day, offset, left, leg.is_begun or begin is not None)
                if not self.room(leg, self.holders[at], int(self.seats[at].share), day, offset):
                    break
            crew = [(self.holders[at], int(self.seats[at].share)) for at in seats]
            offset = max([offset, *(self.opens[u, day] for u, share in crew if share == WHOLE and not leg.is_loose)])
            pace = min(left, *(self.room(leg, unit, share, day, offset) for unit, share in crew))
            fits_in_a_day = left <= min(self.days[unit][day][0] for unit, _ in crew)
            if leg.in_one_go and begin is None and offset and pace < left and fits_in_a_day:
                pace = 0
            if pace:
                begin = day * DAY + offset if begin is None else begin
                if leg.is_elapsed:
                    return begin, None
                for unit, share in crew:
                    self.book(unit, share, day, offset, pace)
                if pace == left:
                    return begin, day * DAY + offset + pace
            day, offset, left = day + 1, 0, left - pace

    def relieve(self, leg, seats, at, day, offset, left, is_begun):
        seat, unit, whole = self.seats[at], self.holders[at], self.course.office.day_minutes
        share, has_left = int(seat.share), day >= self.leaves[unit]
        is_kept = seat.is_named or (is_begun and self.course.jobs[leg.job]["one_crew"])
        if not has_left and (is_kept or 0 < self.days[unit][day][0] <= offset):
            return
        members = self.course.members.tolist()
        asked = (members[seat.place : seat.end_member] + members[seat.first_member : seat.place])[:COLLEAGUES]
        others = [one for one in asked if one not in [self.holders[other] for other in seats]]
        days = min(left // whole + 1, DAYS_AHEAD)

        def time(one):
            return sum(self.room(leg, one, share, day + ahead, offset * (not ahead)) for ahead in range(days))

        least = time(unit) + (whole // 2 if is_begun and not has_left else 0)
        better = [one for one in others if self.room(leg, one, share, day, offset) and time(one) > least]
        if better:
            self.holders[at] = next((one for one in better if time(one) > (days - 1) * whole), max(better, key=time))
        elif has_left and all(day >= self.leaves[one] for one in others):
            self.leaves[unit] = NEVER

    def hold(self, seats, begin, finish):
        for day in range(begin // DAY, -(-finish // DAY)):
            for unit, share in ((self.holders[at], int(self.seats[at].share)) for at in seats):
                (length, free), offset = self.days[unit][day], max(begin - day * DAY, 0)
                if (pace := min(min(length, finish - day * DAY) - offset, free * WHOLE // share)) > 0:
                    self.book(unit, share, day, offset, pace)

    def book(self, unit, share, day, offset, pace):
        self.booked[unit, day] += pace * share // WHOLE
        if share == WHOLE:
            self.opens[unit, day] = max(self.opens[unit, day], offset + pace)
