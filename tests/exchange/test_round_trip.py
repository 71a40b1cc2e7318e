"""A plan that is exported for MS Project and imported again has the same work and dates."""

from datetime import date
from xml.etree.ElementTree import fromstring

import msgspec
import pytest

from projects.exchange.source import Options, Source
from projects.exchange.writers.mspdi.writing import as_mspdi
from projects.portfolio.document import Portfolio
from tests.exchange.fields import facts_of
from tests.exchange.files import hours_by_unit, previewed
from tests.exchange.round_trip import MONDAY, random_office
from tests.support.portfolios import solve


def office(*activities, units=({"name": "Ann"},), **more):
    document = {"crewplan": 2, "start": MONDAY, "pools": [{"name": "Fitters", "units": units, "id": 1}]}
    return msgspec.convert(document | more | {"projects": [{"name": "Pump", "activities": activities}]}, Portfolio)


def job(name, mode, **more):
    return {"name": name, "modes": [{"name": "normal", "needs": {"Fitters": 1}} | mode]} | more


def away(first, last):
    return [{"first_day": date(2027, 3, first), "last_day": date(2027, 3, last)}]


def exported(portfolio, **options):
    outcome = solve(portfolio, work=300)
    return outcome, Source("Plan.xml", as_mspdi("Plan", portfolio, outcome), Options(**options), MONDAY)


def days_of(outcome):
    return [(row.activity, row.first_day, row.last_day) for row in outcome.activities]


@pytest.mark.parametrize("seed", range(25))
def test_the_preview_has_the_plans_work_and_dates(seed):
    outcome, source = exported(random_office(seed))
    _, _, [sums] = previewed(source)
    assert sums.work_hours == pytest.approx(hours_by_unit(outcome).total(), abs=0.1)
    # An elastic crew may end sooner, and so may its members' next work, since other work took some of their time.
    is_elastic = any(row.is_elastic for row in outcome.activities)
    assert all(is_elastic and "sooner" in one.what for one in sums.differences)
    assert sums.differences or sums.unlevelled_finish == max(row.last_day for row in outcome.activities)


PLANS = {
    "slowed": office(job("Build", {"days": 9}), job("Oversee", {"days": 10, "shares": {"Fitters": 10}})),
    "handed over": office(
        job("Fit", {"days": 4}),
        units=[{"name": "Ann", "absences": away(3, 31)}, {"name": "Bo", "absences": away(1, 2)}],
    ),
    "in turn within a day": office(job("Cut", {"hours": 6}), job("Weld", {"hours": 6})),
    "on duty": office(job("Fit", {"days": 3}), duties=[{"name": "Desk", "unit": "Ann", "hours": 2, "id": 1}]),
}


@pytest.mark.parametrize("name", PLANS)
@pytest.mark.parametrize("is_at_home", [False, True])
def test_it_is_planned_the_same_again(name, is_at_home):
    outcome, source = exported(PLANS[name])
    known = msgspec.structs.replace(PLANS[name], projects=[]) if is_at_home else None
    _, merged, [sums] = previewed(source, known)
    again = solve(merged.after, work=300)
    assert (days_of(again), hours_by_unit(again)) == (days_of(outcome), pytest.approx(hours_by_unit(outcome)))
    assert not sums.differences
    if is_at_home:  # duties and absences come back as days off, which are known already
        assert merged.after.pools == known.pools


def test_starts_can_be_freed_again():
    portfolio = office(job("Cut", {"hours": 14}), job("Weld", {"hours": 6}, due="2027-04-01"), job("Fit", {"days": 2}))
    kept, freed = (previewed(exported(portfolio, free_dates=free)[1])[0] for free in (False, True))
    assert any(a.not_before or a.after for a in kept.portfolio.projects[0].activities)
    assert not any(a.not_before or a.after for a in freed.portfolio.projects[0].activities)


def test_the_new_things_are_carried():
    portfolio = office(
        job("Cut", {"hours": 2.5, "shares": {"Fitters": 50}}, due="2027-03-05", priority=3, may_split=True),
        job("Cure", {"days": 2, "elapsed": True, "needs": {}}, after=[{"activity": "Cut", "lag_hours": 3}]),
        job("Strip", {"days": 1}, after=[{"activity": "Cure", "lag": 1, "elapsed": True}]),
        units=[{"name": "Ann", "calendar": "Site", "hours": 6}],
        calendars=[{"name": "Site", "week": ["mon", "tue", "wed", "thu", "fri", "sat"]}],
        calendar={"hours": 7.5},
    )
    source = exported(portfolio)[1]
    wanted = {"Cut.hours": 2.5, "Cut.shares": {"Ann": 50}, "Cut.due": "2027-03-05", "Cut.priority": 2}
    wanted |= {"Cut.may_split": True, "Cure.days": 2, "Cure.elapsed": True, "Cure.link.lag_hours": 3}
    wanted |= {"Strip.link.elapsed": True, "Ann.hours": 6, "Ann.calendar": "Site", "Ann.group": "Fitters"}
    facts = facts_of(previewed(source)[0])
    assert {key: facts.get(key) for key in wanted} == wanted
    assert (facts["calendar.hours"], fromstring(source.data).findtext("{*}CurrencyCode")) == (7.5, "USD")
