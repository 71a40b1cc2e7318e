"""Only what could have happened is assumed."""

import random
from collections import Counter
from copy import deepcopy
from datetime import timedelta

import pytest

from optimizer import PlanningError, Search
from projects.planning.assumed import write_assumed
from projects.planning.progress import assumptions
from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Absence, Progress, forget_ids
from projects.portfolio.validation import validate
from tests.support.mixed import activities_of, live_a_while, mixed_portfolio, units_of
from tests.support.portfolios import day, find, plan_possible, portfolio, solve, task

FITTER, WELDER = {"Fitters": 1}, {"Welders": 1}


@pytest.fixture
def pump():
    """Ann cuts from Monday to Wednesday, and Wu then welds until Friday."""
    rows = [task("Cut", 3, FITTER), task("Weld", 2, WELDER, ["Cut"]), task("Ship", 0, after=["Weld"])]
    document = portfolio({"Pump": rows}, {"Fitters": ["Ann"], "Welders": ["Wu"]})
    return document, solve(document)


def ill(document, first, last, hours=None):
    units_of(document)[0].absences.append(Absence(first_day=day(first), last_day=day(last), hours=hours))


def hours(outcome, name):
    stints = find(outcome, name).assignments
    return {(when - day(0)).days: one for stint in stints for when, one in stint.hours_by_day(8).items()}


@pytest.mark.parametrize("published_on", [[], [2], [1, 4, 7]])
def test_work_on_sick_days_was_not_done_and_nor_was_what_follows(pump, published_on):
    document, published = pump
    for offset in published_on:
        document.start = day(offset)
        published = solve(document, published)
    ill(document, 0, 4)
    document.start = day(7)
    cut, weld, ship = assumptions(document, published)
    assert cut.text == "It was due to start on Mon 1 Mar 2027, but Ann was away on Mon 1 Mar 2027."
    assert (weld.state, ship.state, "“Cut” was behind" in weld.text) == ("waiting", "waiting", True)
    outcome = solve(document, published)
    assert (hours(outcome, "Cut"), hours(outcome, "Weld")) == ({7: 8, 8: 8, 9: 8}, {10: 8, 11: 8})


@pytest.mark.parametrize(
    ("absence", "today", "cut"),
    [
        ((0, 1), 2, {2: 8, 3: 8, 4: 8}),
        ((0, 0), 2, {1: 8, 2: 8, 3: 8}),
        ((1, 1), 4, {0: 8, 2: 8, 4: 8}),
        ((1, 1, 3), 2, {0: 8, 1: 5, 2: 8, 3: 3}),
    ],
)
def test_hours_that_an_absence_took_are_still_to_do(pump, absence, today, cut):
    document, published = pump
    ill(document, *absence)
    document.start = day(today)
    outcome = solve(document, published)
    assert hours(outcome, "Cut") == cut
    assert hours(solve(document, outcome), "Cut") == cut


def test_a_leaver_did_no_work_after_leaving(pump):
    document, published = pump
    document.pools[0].units.append(deepcopy(units_of(document)[0]))
    document.pools[0].units[0].leaves, document.start = day(0), day(7)
    document.pools[0].units[1].name, document.pools[0].units[1].id = "Bo", 99
    assert assumptions(document, published)[0].text.endswith("with 2 days left, as Ann left on Mon 1 Mar 2027.")
    assert hours(solve(document, published), "Cut") == {0: 8, 7: 8, 8: 8}


def test_a_new_week_does_not_rewrite_the_past(pump):
    document, published = pump
    units_of(document)[0].week, document.start = ["thu", "fri"], day(7)
    assert {one.state for one in assumptions(document, published)} == {"done"}


def test_reported_days_do_not_count_down_during_an_absence(pump):
    document, published = pump
    activities_of(document)[0].progress = Progress(state="started", first_day=day(0), remaining_days=2, as_of=day(1))
    ill(document, 1, 4)
    document.start = day(7)
    assert hours(solve(document, published), "Cut") == {0: 8, 7: 8, 8: 8}


def test_work_that_is_reported_done_has_no_hours_on_an_absence(pump):
    document, published = pump
    activities_of(document)[0].progress = Progress(state="done", first_day=day(0), last_day=day(2))
    ill(document, 1, 1)
    document.start = day(7)
    outcome = solve(document, published)
    assert (hours(outcome, "Cut"), find(outcome, "Weld").state) == ({0: 8, 2: 8}, "done")


def test_someone_who_reports_an_overrun_did_not_also_do_their_next_job():
    rows = [task("Cut", 3, FITTER, priority=9), task("Oil", 2, FITTER)]
    document = portfolio({"Pump": rows}, {"Fitters": ["Ann"]})
    published = solve(document)
    activities_of(document)[0].progress = Progress(state="started", first_day=day(0), remaining_days=2, as_of=day(3))
    document.start = day(7)
    outcome = solve(document, published)
    assert ([*hours(outcome, "Cut")], [*hours(outcome, "Oil")]) == ([0, 1, 2, 3, 4], [7, 8])


def test_work_that_is_assumed_under_way_takes_its_edited_length(pump):
    document, published = pump
    activities_of(document)[0].modes[0].days, document.start = 5, day(2)
    assert [*hours(solve(document, published), "Cut")] == [0, 1, 2, 3, 4]


def hours_on_absences(document, outcome):
    units, booked = {unit.name: unit for unit in units_of(document)}, Counter()
    for stint in (stint for activity in outcome.activities for stint in activity.assignments):
        booked.update({(stint.unit, when): one for when, one in stint.hours_by_day(outcome.day_hours).items()})
    for (name, when), total in booked.items():
        unit = units[name]
        is_away = any(one.first_day <= when <= one.last_day for one in unit.absences) or when > (unit.leaves or when)
        if is_away and total > Attendance(document, [when]).at_work(unit)[0] / 60 + 0.05:
            yield name, when, total


@pytest.mark.parametrize("seed", range(10))
def test_no_plan_has_hours_on_an_absence(seed):
    document, rng, search = mixed_portfolio(seed), random.Random(seed), Search(work=200, threads=1)
    published = plan_possible(document, None, search)
    for _ in range(4):
        live_a_while(document, published, rng)
        for unit in rng.choices(units_of(document), k=2):
            first = document.start - timedelta(rng.randint(1, 12))
            last, part = first + timedelta(rng.randint(0, 3)), rng.choice([None, None, 3])
            unit.absences.append(Absence(first_day=first, last_day=last, hours=part))
        if rng.random() < 0.3:  # it leaves the published plan, and comes back with what was assumed
            write_assumed(document, published, document.start, {one.id for one in published.activities})
            published = None
        try:
            published = plan_possible(document, published, search)
        except PlanningError:  # everybody has left
            return
        assert not [*hours_on_absences(document, published)]


@pytest.mark.parametrize("seed", range(10, 20))
def test_a_document_with_assumed_progress_has_the_past_of_its_plan(seed):
    document = mixed_portfolio(seed)
    published = solve(document, work=200)
    document.start += timedelta(9)
    exported = deepcopy(document)
    write_assumed(exported, published, document.start, {one.id for one in published.activities})
    forget_ids(exported)
    validate(exported)

    def past(found):
        return [(one.activity, one.state, one.first_day, one.last_day) for one in found if one.state != "waiting"]

    assert past(assumptions(exported, None)) == past(assumptions(document, published))
