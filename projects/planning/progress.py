"""What has happened by the status date: what was reported, and what is assumed of due work with no report."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from math import ceil

from optimizer.errors import Culprit, Impossible
from optimizer.moments import happened, link_bound, moment_at, office_minutes
from optimizer.problem import DAY, Actual, Precedence, Problem, UnitRef
from optimizer.size import MOST_BOOKINGS
from projects.planning.actuals import Actuals
from projects.planning.bookings import Booking
from projects.planning.elastic import Elastic
from projects.planning.index import Index
from projects.planning.pacing import Pacing
from projects.portfolio.document import Portfolio, Progress, State
from projects.portfolio.lengths import hours_text, is_milestone, to_hours
from projects.portfolio.outcome import Outcome
from projects.portfolio.wording import counted, day_text

ROUNDED_MINUTES = 5  # a share's hours are rounded on each day, so this little is no work that is left


@dataclass(frozen=True)
class Assumption:
    activity_id: int | None
    project: str
    activity: str
    state: State
    text: str
    first_day: date | None = None
    last_day: date | None = None


@dataclass(frozen=True)
class Past:
    """A started or finished activity. `last_day` is None until it is finished."""

    actual: Actual
    first_day: date
    last_day: date | None
    assumed: bool = False


@dataclass(frozen=True)
class Countdown:
    """What a report left of started work, less the days since."""

    actual: Actual
    since: date
    paces: dict[date, int]
    left: int  # 0 if it ran out, on the last of those days. For an elastic crew, minutes in all
    from_hours: bool = False  # hours worked tell how it went until `since`


def assumptions(portfolio: Portfolio, published: Outcome | None) -> list[Assumption]:
    index = Index(portfolio)
    check_size(index)
    return Status(index, published).assumptions


class Status(Actuals):
    """Only hours that were booked or follow from a report are assumed, and only those that could have been worked."""

    def __init__(self, index: Index, published: Outcome | None) -> None:
        super().__init__(index, published)
        self.pacing = Pacing(index)
        self.elastic = Elastic(self.pacing)
        office = None if index.office is index.calendar else index.office
        self._clock = Problem(index.calendar, [], [], day_minutes=index.day_minutes, office=office)  # for its moments
        self.past: dict[int, Past] = {}
        self._published = published
        self._on_plan: set[int] = set()  # work that is assumed to have gone just as published
        self._paces: dict[int, dict[date, int]] = {}
        self._notes: dict[int, Assumption] = {}
        # These come first, since work that runs over takes its people from what was booked next.
        self._countdowns = {
            place: self._count_down(place, report)
            for place, report in enumerate(activity.progress for activity in index.activities)
            if report and report.state == "started" and not index.activities[place].spans
        }
        if any(self.bookings) or any(activity.progress for activity in index.activities):
            for place in index.order:
                if place not in index.spans and (past := self._past_of(place)):
                    self.past[place] = past

    @property
    def assumptions(self) -> list[Assumption]:
        notes = ((self._notes[place], self.past.get(place)) for place in sorted(self._notes))
        return [replace(one, first_day=past.first_day, last_day=past.last_day) if past else one for one, past in notes]

    def paces(self, place: int) -> dict[date, int]:
        """The minutes that started or finished work ran on each day, up to the status date or to its end."""
        if place not in self._paces:
            self._paces[place] = self._reported_paces(place)
        return self._paces[place]

    def followed(self, place: int) -> Booking | None:
        """The booking that tells who worked when, unless a report says that it went otherwise."""
        past = self.past[place]
        return self._followed(place, past.actual, past.first_day, past.last_day)

    def guessed_days(self, place: int) -> list[date]:
        """Those that a report adds to a booking, without saying that work was done on them."""
        booking, countdown = self.followed(place), self._countdowns.get(place)
        if not booking or not self.index.activities[place].progress or self.has_hours(place):
            return []
        return [day for day in self.paces(place) if not (booking.covers(day) or (countdown and day in countdown.paces))]

    def has_hours(self, place: int) -> bool:
        return place in self.recorded and bool(self.recorded[place].worked)

    def counted_days(self, place: int) -> dict[date, int]:
        """Those since its report or its last hours worked, on which it is assumed to have gone on."""
        return self._countdowns[place].paces if place in self._countdowns else {}

    def _past_of(self, place: int) -> Past | None:
        report, booking = self.index.activities[place].progress, self.bookings[place]
        if report and report.state != "waiting":
            return self._reported(place, report)
        if not booking or booking.first_day >= self.index.status_date:
            return None
        if report and (report.as_of is None or report.as_of >= booking.first_day):
            return None
        return self._assumed(place, booking)

    def _count_down(self, place: int, report: Progress) -> Countdown:
        (first_day, as_of), pacing = self._days_of(report), self.pacing
        actual = self._actual(place, first_day, report)
        mode, booking = self.index.activities[place].modes[actual.mode], self._followed(place, actual, first_day, None)
        remaining = None if (report.remaining_days, report.remaining_hours) == (None, None) else report
        left, since = self._length(place, actual, remaining), as_of if remaining else first_day
        paces: dict[date, int] = {}
        if is_elastic := self._is_elastic(place, actual):
            left = self._work(place, actual, remaining)
        recorded = self.recorded.get(place) if any(mode.needs.values()) and not mode.elapsed else None
        if from_hours := bool(recorded and recorded.last_day >= since):
            assert recorded
            work, crew = recorded.got_through(mode, booking, pacing, since, since_report=bool(remaining))
            crew = self._full_timers(place, actual) if mode.work else crew
            whole = self._work(place, actual, remaining) if mode.work else left * crew
            left = max(ceil(round((whole - work) / (1 if is_elastic else crew), 1)), 0)
            left *= left > ROUNDED_MINUTES
            as_of = since = recorded.last_day + timedelta(1)
        for day in pacing.days(since, self._assumed_until(place)):
            if left <= 0:
                break
            if from_hours and booking and day < booking.first_day:  # a few early hours are no sign of more
                continue
            is_booked = booking is not None and booking.covers(day)
            if is_elastic:
                work, pace = self._elastic_day(place, actual, booking if is_booked else None, day, day >= as_of, left)
                paces, left = paces | ({day: pace} if work else {}), left - work
                continue
            booked = pacing.booked_pace(booking, day) if booking and is_booked else 0
            pace = booked
            if not is_booked or (booking and day == booking.last_day):  # the rest of its last day is room too
                pace = max(booked, (pacing.spare_pace if day >= as_of else pacing.usual_pace)(mode, actual.crew, day))
            if pace := min(pace, left):
                paces[day], left = pace, left - pace
                for ref in () if mode.elapsed else booking.crew_on(day) if booking and is_booked else actual.crew:
                    pacing.count(ref, day, round(pace * pacing.share_of(ref, mode) / 100), is_overrun=pace > booked)
        return Countdown(actual, since, paces, left, from_hours)

    def _elastic_day(
        self, place: int, actual: Actual, booking: Booking | None, day: date, is_spare: bool, left: int
    ) -> tuple[int, int]:
        mode = self.index.activities[place].modes[actual.mode]
        offers = booked = self.elastic.booked(booking, day) if booking else {}
        if not booking or day == booking.last_day:
            more = self.elastic.unbooked(mode, booked.keys() or actual.crew, day, is_spare=is_spare)
            offers = {ref: max(minutes, booked.get(ref, 0)) for ref, minutes in more.items()}
        if not offers and not booking:  # nobody is named, so the crew is taken to be the usual one
            pace = self.pacing.usual_pace(mode, (), day)
            work = min(round(pace * self._full_timers(place, actual)), left)
            return work, ceil(work / self._full_timers(place, actual))
        return self.elastic.give(place, mode, day, offers, booked, left)

    def _reported(self, place: int, report: Progress) -> Past:
        index, booking, (first_day, as_of) = self.index, self.bookings[place], self._days_of(report)
        countdown = self._countdowns.get(place)
        actual = countdown.actual if countdown else self._actual(place, first_day, report)
        length = self._length(place, actual, None)
        is_used_up = False
        if countdown and countdown.from_hours:
            as_of, is_used_up = countdown.since, bool(length) and not (countdown.left or countdown.paces)
        if not countdown or not length or not (countdown.left or countdown.paces):
            last_day = report.last_day or (max(first_day, as_of - timedelta(1)) if length else first_day)
            if is_used_up:
                last_day = max(first_day, max(self.recorded[place].worked, default=last_day))
                self._note(place, "done", f"Done on {day_text(last_day)}, as the hours worked leave nothing to do.")
            end = max(self.calendar.end(last_day), actual.start) if length else actual.start
            ends = length + actual.begins if last_day == first_day and 0 < length < index.day_minutes else None
            ends = booking.ends if booking and booking.last_day == last_day else ends
            return Past(replace(actual, end=end, ends=ends), first_day, last_day, assumed=is_used_up)
        if not (left := countdown.left):
            day = max(countdown.paces)
            minute = countdown.paces[day] + actual.begins * (day == first_day)
            ends = None if minute == index.day_minutes else minute
            if booking and day == booking.last_day and countdown.paces[day] == booking.paces.get(day):
                ends = booking.ends
            done = replace(actual, end=self.calendar.end(day), ends=ends)
            finish = happened(self._clock, done)[1]
            if as_of <= day and all(self._allows(link, finish) for link in index.links_into[place] if link.to_end):
                self._note(place, "done", f"Done on {day_text(day)}, when its reported days ran out.")
                return Past(done, first_day, day, assumed=True)
            left = min(length, index.day_minutes)
            words = "one day" if left == index.day_minutes else hours_text(to_hours(left))
            self._note(place, "started", f"It was due to be done but is still under way, so {words} is left.")
        resumes = max(0, actual.start, self.calendar.day(countdown.since))
        with_left = self._with_work_left if countdown.left and self._is_elastic(place, actual) else self._with_left
        return Past(replace(with_left(place, actual, left), resumes=resumes), first_day, None)

    def _reported_paces(self, place: int) -> dict[date, int]:
        past, booking, countdown = self.past[place], self.followed(place), self._countdowns.get(place)
        actual, mode = past.actual, self.index.activities[place].modes[past.actual.mode]
        if is_milestone(mode):
            return {}
        end = past.last_day + timedelta(1) if past.last_day else self._assumed_until(place)
        counted_down, paces = countdown.paces if countdown else {}, {}
        until = date.max if countdown and countdown.left else max(counted_down, default=date.min)
        recorded = None if mode.elapsed else self.recorded.get(place)
        if recorded and not past.last_day:
            end = max(end, recorded.last_day + timedelta(1))
        for day in self.pacing.days(past.first_day, end):
            if countdown and countdown.since <= day <= until:
                paces[day] = counted_down.get(day, 0)
            elif recorded and day in recorded.worked:
                paces[day] = recorded.pace_on(day, mode, booking, self.pacing)
            elif recorded and (recorded.worked or day <= recorded.last_day):
                paces[day] = booking.paces.get(day, 0) if booking and recorded.untold(booking, day) else 0
            elif booking and booking.covers(day):
                paces[day] = booking.paces.get(day, 0)
            else:
                crews = [[ref] for ref in actual.crew if self._is_elastic(place, actual)] or [[*actual.crew]]
                paces[day] = max(self.pacing.usual_pace(mode, crew, day) for crew in crews)
                if day == past.last_day and paces[day] and actual.ends is not None:
                    paces[day] = max(actual.ends - actual.begins * (past.first_day == day), 1)
        return {day: pace for day, pace in paces.items() if pace}

    def _assumed_until(self, place: int) -> date:
        booking = self.bookings[place]
        return min(self.index.status_date, booking.until if booking else date.max)

    def _followed(self, place: int, actual: Actual, first_day: date, last_day: date | None) -> Booking | None:
        booking = self.bookings[place]
        if not booking or booking.mode not in (actual.mode, None) or not actual.crew <= booking.units:
            return None
        return booking if any(first_day <= day <= (last_day or date.max) for day in booking.paces) else None

    def _assumed(self, place: int, booking: Booking) -> Past | None:
        index, actual = self.index, self._actual(place, booking.first_day, None)
        is_point, today = is_milestone(index.activities[place].modes[actual.mode]), index.status_date
        last_day = min(booking.last_day, booking.until)
        end = actual.start if is_point else max(actual.start, self.calendar.end(last_day))
        done = replace(actual, end=end, ends=booking.ends)
        moments = happened(self._clock, done)
        late = [
            link
            for link in index.links_into[place]
            if not (self._is_as_published(link) or self._allows(link, moments[link.to_end]))
        ]
        # Work that was already under way is held only by what has since turned out to be behind.
        binding = late if booking.state == "waiting" else [link for link in late if self._has_slipped(link)]
        holds = [link for link in binding if is_point or not link.to_end]
        booked = {} if is_point else {day: pace for day, pace in booking.paces.items() if day < today}
        is_elastic = self._is_elastic(place, actual) and bool(booking.shifts)
        open_days = {} if holds and booking.state == "waiting" else self._allowed(booked, holds)
        if is_elastic:
            paces = self._possible_apart(place, actual, booking, open_days)
            lost = [day for day in booked if self.elastic.done_on(place, day) != booking.work_on(day)]
        else:
            paces = self._possible(booking, booked, open_days)
            lost = [day for day in booked if paces.get(day) != booked[day]]
        hitch = self._hitch(booking, holds, lost, is_point)
        if hitch and not paces:
            self._note(place, "waiting", f"It was due to start on {day_text(booking.first_day)}, but {hitch}.")
            return None
        self._paces[place] = paces
        if not late and not hitch:
            self._on_plan.add(place)
        waits_to_end = any(link.to_end for link in (binding if booking.state == "done" else late))
        if booking.last_day < today and not hitch and (is_point or not waits_to_end):
            self._note(place, "done", f"Done as planned on {day_text(booking.last_day)}.")
            return Past(done, booking.first_day, booking.last_day, assumed=True)
        first_day = min(paces) if hitch and booking.first_day not in paces else booking.first_day
        left = sum(booking.paces.values()) + booking.beyond - sum(paces.values()) + self._growth(place, actual)
        least = min(self._length(place, actual, None), index.day_minutes) or index.day_minutes
        actual = self._with_left(place, self._actual(place, first_day, None), left if left > 0 else least)
        minutes = actual.remaining_minutes
        words = hours_text(to_hours(minutes)) if minutes else counted(actual.remaining, "day")
        if is_elastic:
            undone = (booking.work_on(day) - self.elastic.done_on(place, day) for day in booking.shifts)
            work = sum(undone) + booking.beyond
            actual = self._with_work_left(place, actual, work) if work > 0 else self._with_left(place, actual, least)
            words = f"{hours_text(to_hours(actual.remaining_work or 0))} of work"
        how, why = ("", f", as {hitch}") if hitch else (" as planned", "")
        self._note(place, "started", f"Started{how} on {day_text(first_day)}, with {words} left{why}.")
        return Past(actual, first_day, None, assumed=True)

    def _allowed(self, booked: dict[date, int], holds: list[Precedence]) -> dict[date, int]:
        """Those of the days that these links leave open."""
        evenings = {day: self.calendar.day(day) * DAY + self.index.day_minutes - 1 for day in booked if holds}
        return {day: pace for day, pace in booked.items() if all(self._allows(link, evenings[day]) for link in holds)}

    def _possible_apart(self, place: int, actual: Actual, booking: Booking, days: dict[date, int]) -> dict[date, int]:
        """Like `_possible`, for an elastic crew."""
        mode, paces = self.index.activities[place].modes[actual.mode], {}
        for day, booked in days.items():
            offers = self.elastic.booked(booking, day)
            if day < booking.since and all(
                offers.get(ref) == minutes for ref, minutes in booking.shifts.get(day, ()) if ref
            ):
                self.elastic.keep(place, booking, day)
                paces[day] = booked
            elif pace := self.elastic.give(place, mode, day, offers, offers, booking.work_on(day))[1]:
                paces[day] = booked if self.elastic.done_on(place, day) == booking.work_on(day) else pace
        return paces

    def _possible(self, booking: Booking, booked: dict[date, int], days: dict[date, int]) -> dict[date, int]:
        """What could be worked of these booked days. It takes that time from their units."""
        pacing, paces = self.pacing, {}
        if booking.elapsed and any(not pacing.free(ref, day) for ref, day in self._contested(booking, [*booked][:1])):
            return {}  # it never pauses, but somebody has to start it
        if booking.elapsed and booking.deleted_on(booking.first_day):
            return {}
        for day in days:
            if pace := pacing.booked_pace(booking, day):
                paces[day] = pace
                for ref, minutes in booking.shifts.get(day, ()):
                    if ref and pacing.is_contested(ref, day):
                        pacing.count(ref, day, round(minutes * pace / booked[day]))
        return paces

    def _contested(self, booking: Booking, days: list[date]) -> list[tuple[UnitRef, date]]:
        return [
            (ref, day) for day in days for ref in sorted(booking.crew_on(day)) if self.pacing.is_contested(ref, day)
        ]

    def _hitch(self, booking: Booking, holds: list[Precedence], lost: list[date], is_point: bool) -> str:
        """Why not all that was booked can have been done, or nothing."""
        if holds and (lost or is_point or booking.state == "waiting"):
            return f"“{self.index.activities[holds[0].before].name}” was behind"
        if lost and (name := booking.deleted_on(lost[0])):
            return f"{name} has been deleted"
        for ref, day in self._contested(booking, lost[:1]):
            unit = self.index.unit(ref)
            if unit.leaves and unit.leaves < day:
                return f"{unit.name} left on {day_text(unit.leaves)}"
            why = "away" if self.pacing.is_short(ref, day) else "still on other work"
            return f"{unit.name} was {why} on {day_text(day)}"
        return ""

    def _has_slipped(self, link: Precedence) -> bool:
        """Whether the predecessor was booked ahead of its successor, and is now known to be later than that."""
        before, after, past = self.bookings[link.before], self.bookings[link.after], self.past.get(link.before)
        if not before or not after:
            report = self.index.activities[link.before].progress  # is news only if it came after the booking
            return bool(after and report and report.as_of and report.as_of > after.until)
        was = before.last_day if link.from_end else before.first_day
        now = past and (past.last_day if link.from_end else past.first_day)
        return was <= (after.last_day if link.to_end else after.first_day) and (not now or now > was)

    @cached_property
    def _published_links(self) -> set[tuple[object, ...]]:
        if not self._published:
            return set()
        ids = [activity.id for activity in self._published.activities]
        return {(ids[x.before], ids[x.after], x.type, x.lag, x.lag_hours, x.elapsed) for x in self._published.links}

    def _is_as_published(self, link: Precedence) -> bool:
        """Then it holds, with no need to work that out again from dates."""
        before, after = (self.index.activities[place].id for place in (link.before, link.after))
        hours = None if link.lag_minutes is None else to_hours(link.lag_minutes)
        key = before, after, link.type, link.lag, hours, link.elapsed
        return link.before in self._on_plan and key in self._published_links

    def _allows(self, link: Precedence, moment: int) -> bool:
        """Whether what is known of the predecessor lets its successor start or end at that moment."""
        booking, clock = self.bookings[link.before], self._clock
        if not (past := self.past.get(link.before)):
            # If it is not due yet, a lead put its successor first, and the published plan still stands.
            return booking is not None and booking.first_day >= self.index.status_date
        actual = past.actual
        known = happened(clock, actual)[link.from_end]
        if actual.end == actual.start:
            known = min(known, self.calendar.day(past.first_day) * DAY)
        elif link.from_end and actual.end is None:
            if past.assumed and booking and self._is_going_to_plan(link.before, booking):
                return True
            left = actual.remaining_minutes or actual.remaining * clock.day_minutes
            known = moment_at(clock, office_minutes(clock, actual.resumes * DAY) + left, closing=True)
        return link_bound(clock, link, known) <= moment

    def _is_going_to_plan(self, place: int, booking: Booking) -> bool:
        today = self.index.status_date
        booked = sum(pace for day, pace in booking.paces.items() if day < today)
        return booking.last_day >= today and sum(self.paces(place).values()) == booked

    def _note(self, place: int, state: State, text: str) -> None:
        activity, project = self.index.activities[place], self.index.projects[self.index.project_of[place]]
        self._notes[place] = Assumption(activity.id, project.name, activity.name, state, text)


def check_size(index: Index) -> None:
    """A plan lists each day of reported work too, for each of its crew."""
    sizes = {
        place: max(index.calendar.end(last) - index.calendar.day(first), 0) * max(len(report.units), 1)
        for place, report in enumerate(activity.progress for activity in index.activities)
        if report and (first := report.first_day) and (last := report.last_day or index.status_date)
    }
    if (total := sum(sizes.values())) > MOST_BOOKINGS:
        largest = max(sizes, key=sizes.__getitem__)
        name, project = index.activities[largest].name, index.projects[index.project_of[largest]].name
        raise Impossible(
            f"The reported work comes to {total:,} days of people and machines, and the limit on a plan is "
            f"{MOST_BOOKINGS:,}. The largest part is “{name}” ({project}). Archive the projects that are finished.",
            culprits=[Culprit("activity", largest)],
        )
