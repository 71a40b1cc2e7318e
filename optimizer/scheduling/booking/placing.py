"""Finds an activity's place in a detailed network: by the clock, by counting heads, by name, or by both of those."""

from optimizer.jit import expanded, inline
from optimizer.moments import end_day, moment_at, office_minutes
from optimizer.office import day_of
from optimizer.problem import DAY
from optimizer.records import Records
from optimizer.scheduling.booking.books import Books
from optimizer.scheduling.booking.counting.fitting import first_room
from optimizer.scheduling.booking.naming.crew_links import broken_crew_links, list_candidates
from optimizer.scheduling.booking.naming.elastic import share_out
from optimizer.scheduling.booking.naming.fitting import fit
from optimizer.scheduling.booking.naming.paying import premium_of
from optimizer.scheduling.booking.naming.seating import recall_best_crew
from optimizer.scheduling.booking.request import (
    NOBODY,
    Booking,
    Policy,
    Request,
    failed,
    unbroken,
    wants_published_crew,
)
from optimizer.scheduling.encoding.network import AT_ONCE, BROKEN_RULE, NEVER, Detail, Network
from optimizer.scheduling.placements import Partial
from optimizer.scheduling.timing.links import Earliest

BY_GENES, WITHOUT_GENES, WITHOUT_CREW_LINKS = 0, 1, 2  # the attempts at a crew, each made if the last found no room


@expanded
def find_booking(network: Network, detail: Detail, books: Books, partial: Partial, earliest: Earliest) -> Booking:
    """It notes the units' days in the journal, past the mark, but takes none."""
    placement, mark = partial.placements[partial.order[partial.position]], books.diary.marks[partial.position] + 0
    mode, counted = detail.modes[placement.mode], network.modes[placement.mode]
    if max(earliest.start, earliest.end) >= network.horizon * DAY or mark + mode.seats + 1 >= detail.entries:
        return failed(mark, NOBODY)
    if mode.seats:
        return _by_name(network, detail, books, partial, earliest, mark)
    if counted.end_counted == counted.first_need:
        booking = _by_the_clock(detail, mode, earliest, mark)
        is_one_go = detail.activities[partial.order[partial.position]].in_one_go and not mode.is_elapsed
        while is_one_go and booking.finish < network.horizon * DAY and _is_broken_up(detail, mode, booking):
            booking = _by_the_clock(detail, mode, Earliest((day_of(booking.begin) + 1) * DAY, earliest.end), mark)
        return booking
    day = first_room(network, books.profile, counted, max(end_day(earliest.start), end_day(earliest.end) - mode.days))
    return failed(mark, NOBODY) if day < 0 else unbroken(day * DAY, (day + mode.days - 1) * DAY + mode.longest, mark)


@inline
def _by_the_clock(detail: Detail, mode: Records, earliest: Earliest, mark: int) -> Booking:
    if mode.is_elapsed or not mode.minutes:
        begin = max(earliest.start, earliest.end - mode.minutes)
        return unbroken(begin, begin + mode.minutes, mark)
    office = detail.office
    since = max(office_minutes(office, earliest.start), office_minutes(office, earliest.end) - mode.minutes)
    since += moment_at(office, since + mode.minutes, True) < earliest.end  # that end lies outside working hours
    return unbroken(moment_at(office, since, False), moment_at(office, since + mode.minutes, True), mark)


@inline
def _is_broken_up(detail: Detail, mode: Records, booking: Booking) -> bool:
    first, end = day_of(booking.begin), end_day(booking.finish)
    if mode.minutes <= detail.office.day_minutes:
        return end > first + 1
    is_open = detail.office.office_day(end) - detail.office.office_day(first) == end - first
    return bool(end > detail.run_ends[first] or not is_open)


@expanded
def _by_name(
    network: Network, detail: Detail, books: Books, partial: Partial, earliest: Earliest, mark: int
) -> Booking:
    index, diary = partial.order[partial.position] + 0, books.diary
    activity, placement = detail.activities[index], partial.placements[index]
    mode, has_crew_links = detail.modes[placement.mode], activity.end_crew_link > activity.first_crew_link
    start, attempt, premium = _first_start_to_try(mode, earliest), BY_GENES, placement.most_premium + 0
    while True:
        policy = _policy(placement, mode, attempt, premium)
        request = Request(index, activity, mode, policy, start, earliest.end, mark)
        list_candidates(network, detail, diary, partial, request)
        booking = share_out(detail, diary, request) if mode.work else fit(network, detail, books, partial, request)
        if policy.most_premium < mode.most_premium and _must_pay_more(network, detail, placement, request, booking):
            premium = min(max(2 * premium, mode.least_premium), mode.most_premium + 0)
        elif booking.finish != NEVER:
            break
        elif attempt == (WITHOUT_CREW_LINKS if has_crew_links else WITHOUT_GENES):
            return booking
        else:
            attempt += 1
    recall_best_crew(diary, mode)
    strangers = 0
    if mode.is_thrifty and (mode.work or not activity.is_started):
        placement.premium = premium_of(detail, diary, mode)
    for place in range(mode.word_count):
        placement.crew |= diary.candidates[place].taken
        strangers |= diary.candidates[place].taken & ~diary.candidates[place].preferred
    if strangers and activity.end_published > activity.first_published:
        placement.price += detail.prices.crew
    if has_crew_links and (attempt == WITHOUT_CREW_LINKS or activity.is_started):
        last_day = day_of(booking.finish - 1)
        placement.violations += BROKEN_RULE * broken_crew_links(network, detail, diary, partial, request, last_day)
    return booking


@inline
def _must_pay_more(network: Network, detail: Detail, placement: Records, request: Request, booking: Booking) -> bool:
    """Whether the crews that a thrifty activity could afford are none, or so slow that it would be late."""
    if request.mode.work or request.activity.is_started or wants_published_crew(request):
        return False
    if booking.finish == NEVER:
        return True
    activity, end = network.activities[request.place], min(end_day(booking.finish), network.horizon)
    is_late = end > min(request.activity.due, request.activity.project_due)
    is_late |= detail.office.office_day(end) + activity.tail > network.projects[activity.project].due
    return bool(is_late and not placement.stays_within_premium)


@inline
def _first_start_to_try(mode: Records, earliest: Earliest) -> int:
    if mode.is_elapsed:
        return int(max(earliest.start, earliest.end - mode.minutes))
    if earliest.end > earliest.start:  # pauses may stretch it, but seldom by more than this
        return int(max(earliest.start, (day_of(earliest.end) - 4 * mode.days - 16) * DAY))
    return earliest.start


@inline
def _policy(placement: Records, mode: Records, attempt: int, premium: int) -> Policy:
    by_genes = attempt == BY_GENES
    return Policy(
        avoided=placement.avoided,
        is_strict=by_genes and placement.is_strict > 0,
        handover=placement.handover + 0 if by_genes else AT_ONCE,
        starts_first=by_genes and placement.starts_first > 0,
        keeps_published=by_genes and placement.keeps_published > 0,
        stays_as_it_starts=by_genes and placement.stays_as_it_starts > 0,
        most_extra=placement.most_extra + 0,
        most_premium=premium if by_genes and mode.is_thrifty else NEVER,
        may_use_reserves=placement.calls_reserves > 0 or mode.needs_reserves > 0 or not by_genes,
        obeys_crew_links=attempt != WITHOUT_CREW_LINKS,
    )
