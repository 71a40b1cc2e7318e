"""The rates of every day: today's as they are typed, and earlier ones as they were noted."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from django.db.models import Q
from django.db.models.functions import Coalesce

from projects.models import BillRate, RatePeriod, Unit
from projects.planning.money.tariff import History, Tariff, with_rates
from projects.portfolio.rates import UnitRates


def noted_tariff(units: Collection[int] | None = None, projects: Collection[int] = ()) -> Tariff:
    """Of all, or of these units and projects."""
    rows = RatePeriod.objects.filter(Q() if units is None else Q(unit_id__in=units) | Q(project_id__in=projects))
    own, agreed = defaultdict[int, History](list), defaultdict[tuple[int, int], History](list)
    for unit, project, pool, since, *rates in rows.values_list(
        "unit_id", "project_id", "pool_id", "since", *UnitRates._fields
    ):
        (own[unit] if unit else agreed[project, pool]).append((since, UnitRates(*rates)))
    return Tariff(dict(own), dict(agreed))


def with_typed_rates(
    noted: Tariff, today: date, units: Collection[int] | None = None, projects: Collection[int] = ()
) -> Tariff:
    """They differ from the noted ones only within an edit. A unit that has been deleted keeps its last."""
    rate = Coalesce("rate", "pool__rate")
    own = Unit.objects.filter(Q() if units is None else Q(pk__in=units)).values_list(
        "pk", rate, Coalesce("overtime_rate", rate), Coalesce("bill_rate", "pool__bill_rate")
    )
    typed = {pk: with_rates(noted.units.get(pk, []), UnitRates(*rates), today) for pk, *rates in own}
    rows = BillRate.objects.filter(Q() if units is None else Q(project__in=projects))
    agreed = dict.fromkeys(noted.agreed) | {(a, b): rate for a, b, rate in rows.values_list("project", "pool", "rate")}
    histories = {
        key: with_rates(noted.agreed.get(key, []), UnitRates(bill_rate=rate), today) for key, rate in agreed.items()
    }
    return Tariff(noted.units | {pk: history for pk, history in typed.items() if history}, histories)
