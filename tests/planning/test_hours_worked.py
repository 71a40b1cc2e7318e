"""Where nobody says how much is left, it is the estimate less the hours worked."""

import random
from datetime import timedelta

import msgspec
import pytest

from projects.planning.index import Index
from projects.planning.progress import ROUNDED_MINUTES, Status, assumptions
from projects.portfolio.document import Progress, Worked
from projects.portfolio.errors import Refused
from projects.portfolio.validation import validate
from projects.portfolio.worked import totals_of
from tests.support.mixed import activities_of, mixed_portfolio
from tests.support.portfolios import day, find, portfolio, solve

POOLS = {"Fitters": ["Oda", "Pim"], "Cranes": [{"name": "Crane", "kind": "machine"}]}
ONE, TWO = {"Fitters": 1}, {"Fitters": 2}


def pump(mode, **more):
    return portfolio({"Pump": [{"name": "Fit", "modes": [{"name": "normal", **mode}], **more}]}, POOLS)


def record(document, today, worked, condensed, **report):
    """`worked` has each unit's hours by day from Monday the 1st."""
    lines = [Worked(unit=unit, day=day(n), hours=h) for unit, days in worked.items() for n, h in days.items()]
    activity, document.start = document.projects[0].activities[0], day(today)
    activity.progress = Progress(**{"state": "started", "first_day": day(0), **report}, worked=lines)
    validate(document)
    if condensed:
        activity.worked_totals, activity.progress.worked = totals_of(activity), []


def hours(outcome, since=0):
    found = {}
    for stint in find(outcome, "Fit").assignments:
        days = {(when - day(0)).days: one for when, one in stint.hours_by_day(8).items() if when >= day(since)}
        found[stint.unit] = found.get(stint.unit, {}) | days
    return {unit: days for unit, days in found.items() if days}


def left(outcome, today):
    return sum(sum(days.values()) for days in hours(outcome, today).values())


@pytest.fixture(params=[False, True], ids=["lines", "totals"])
def condensed(request):
    return request.param


@pytest.mark.parametrize(
    ("mode", "worked", "expected"),
    [
        ({"hours": 40, "needs": ONE}, {"Oda": {0: 8, 1: 3}}, 29),
        ({"days": 5, "needs": TWO}, {"Oda": {0: 8, 1: 8}, "Pim": {0: 8, 1: 2}}, 54),
        ({"days": 5, "needs": ONE, "shares": {"Fitters": 50}}, {"Oda": {0: 4, 1: 8}}, 8),
        ({"work": 60, "needs": TWO}, {"Oda": {0: 8, 1: 8}, "Pim": {1: 4}}, 40),
        ({"work": 60, "fewest": 1, "needs": TWO}, {"Oda": {0: 8, 1: 7}}, 45),
        ({"days": 5, "needs": ONE | {"Cranes": 1}}, {"Oda": {0: 8, 1: 8}}, 48),  # the crane kept pace
    ],
    ids=["one", "two", "share", "work", "elastic", "machine"],
)
def test_what_is_left_is_the_estimate_less_the_hours(mode, worked, expected, condensed):
    record(document := pump(mode), 2, worked, condensed)
    outcome = solve(document)
    assert left(outcome, 2) == expected
    assert left(outcome, 0) - expected == sum(sum(days.values()) for days in worked.values())


def test_no_hours_are_guessed_between_those_worked_and_the_same_person_goes_on(condensed):
    record(document := pump({"hours": 40, "needs": ONE}), 14, {"Pim": {0: 8, 1: 8, 11: 8}}, condensed)
    assert hours(solve(document)) == {"Pim": dict.fromkeys((0, 1, 11, 14, 15), 8)}


def test_days_since_the_last_hours_count_down_as_after_any_report(condensed):
    record(document := pump({"hours": 40, "needs": ONE}), 3, {"Oda": {0: 4}}, condensed)
    assert hours(solve(document)) == {"Oda": {0: 4, 1: 8, 2: 8, 3: 8, 4: 8, 7: 4}}


def test_hours_after_a_report_come_off_what_it_left_and_earlier_ones_do_not(condensed):
    document = pump({"hours": 16, "needs": ONE})
    record(document, 3, {"Oda": {0: 8, 1: 8, 2: 5}}, condensed, remaining_hours=12, as_of=day(2))
    assert left(solve(document), 3) == 7


@pytest.mark.parametrize("last", [8, 11])
def test_work_whose_hours_reach_the_estimate_is_assumed_done(last, condensed):
    record(document := pump({"hours": 16, "needs": ONE}), 4, {"Oda": {0: 8, 1: last, 2: 0}}, condensed)
    fit = find(solve(document), "Fit")
    assert (fit.state, fit.assumed, fit.last_day) == ("done", True, day(1))
    assert assumptions(document, None)[0].text == "Done on Tue 2 Mar 2027, as the hours worked leave nothing to do."


def test_days_that_are_not_confirmed_count_as_published_through_re_plans(condensed):
    document = pump({"days": 10, "needs": TWO})
    published = solve(document)
    record(document, 4, {"Oda": {1: 4, 3: 0}}, condensed)
    for _ in range(2):
        published = solve(document, published)
        assert left(published, 4) == 160 - 32 - 20
        assert {unit: {n: h for n, h in days.items() if n < 4} for unit, days in hours(published).items()} == {
            "Oda": {0: 8, 1: 4, 2: 8},
            "Pim": dict.fromkeys(range(4), 8),
        }


def test_a_few_early_hours_do_not_make_the_days_before_its_booking_count(condensed):
    document = pump({"days": 2, "needs": ONE}, not_before=day(14))
    published = solve(document)
    record(document, 4, {"Oda": {0: 2}}, condensed)
    assert left(solve(document, published), 4) == 14


def test_hours_on_the_status_date_take_that_day_from_other_work(condensed):
    document = pump({"hours": 16, "needs": {"Cranes": 1}})
    other = msgspec.structs.replace(document.projects[0].activities[0], name="Lift", id=99)
    document.projects[0].activities.append(other)
    record(document, 0, {"Crane": {0: 8}}, condensed)
    outcome = solve(document)
    assert (hours(outcome), find(outcome, "Lift").first_day) == ({"Crane": {0: 8, 1: 8}}, day(2))


@pytest.mark.parametrize("seed", [*range(8), 83])
def test_confirming_any_days_as_published_leaves_what_was_assumed(seed):
    document, rng = mixed_portfolio(seed), random.Random(seed)
    published = solve(document, work=200)
    document.start += timedelta(rng.randint(2, 9))

    def hours_to_come():
        status = Status(Index(document), published)
        left = {place: past.actual for place, past in status.past.items() if not past.last_day}
        whole = status.index.day_minutes
        return {place: x.remaining_work or x.remaining_minutes or x.remaining * whole for place, x in left.items()}

    assumed, planned = hours_to_come(), {one.id: one for one in published.activities}
    for activity in (one for one in activities_of(document) if not one.progress and one.id in planned):
        work = planned[activity.id]
        days = [(one.unit, *each) for one in work.assignments for each in one.hours_by_day(published.day_hours).items()]
        lines = [Worked(unit=u, day=d, hours=h) for u, d, h in days if d < document.start and rng.random() < 0.7]
        if lines and not work.elapsed:
            activity.progress = Progress(state="started", first_day=work.first_day, worked=lines)
            activity.worked_totals, activity.progress.worked = totals_of(activity), []
    assert hours_to_come() == pytest.approx(assumed, abs=ROUNDED_MINUTES)
    solve(document, published, work=200, bend=True)  # the checker passes it


def test_hours_do_not_shorten_a_span_or_elapsed_time():
    record(document := pump({"days": 5, "elapsed": True, "needs": ONE}), 2, {"Oda": {0: 1}}, False)
    assert find(solve(document), "Fit").last_day == day(4)
    document = pump({"days": 0, "needs": ONE, "shares": {"Fitters": 10}}, spans=True)
    document.projects[0].activities.append(pump({"days": 5}).projects[0].activities[0])
    document.projects[0].activities[1].name, document.projects[0].activities[1].id = "Wait", 99
    record(document, 0, {"Oda": {0: 8}}, False)
    assert find(solve(document), "Fit").last_day == day(4)


@pytest.mark.parametrize(
    ("worked", "report", "words"),
    [
        (
            {"Oda": {0: -1}},
            {},
            "“Fit” in “Pump”, worked by “Oda” on 2027-03-01: hours must be from 0 to 24, and not -1",
        ),
        ({"Oda": {0: 25}}, {}, "and not 25"),
        ({"Oda": {3: 1}}, {}, "after the status date, 2027-03-03"),
        ({"Odda": {0: 1}}, {}, "there is no such unit"),
        ({"Oda": {0: 1}}, {"state": "waiting"}, "work with hours has started"),
    ],
)
def test_bad_hours_are_refused_with_their_place(worked, report, words):
    with pytest.raises(Refused, match=words):
        record(pump({"days": 5, "needs": ONE}), 2, worked, False, **report)
