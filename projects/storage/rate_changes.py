"""Notes each change of rate, however it came about, so that it holds from today and rewrites no history."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Exists, Q

from projects.models import BillRate, Mode, Organisation, Pool, Project, RatePeriod, Unit
from projects.planning.money.tariff import History, Tariff
from projects.portfolio.money import MONEY_KEYS
from projects.storage.tariffs import noted_tariff, with_typed_rates
from projects.storage.worked import price_unrated


class Holder(NamedTuple):
    """Of rates: a unit, or a project and a pool."""

    unit_id: int | None = None
    project_id: int | None = None
    pool_id: int | None = None


def note_rates(organisation: Organisation) -> None:
    """Called after any edit, since a unit's rates also change with its pool, by imports and by restoring."""
    has_money = Organisation.objects.filter(_any_money()).exists()
    if has_money != organisation.has_money:
        Organisation.objects.update(has_money=has_money)
    if not (has_money or organisation.has_money):
        return
    noted = noted_tariff()
    old, new = dict(histories(noted)), histories(with_typed_rates(noted, organisation.today()))
    if changed := {holder: history for holder, history in new if history != old.get(holder)}:
        save_histories(changed)
        price_unrated([holder.unit_id for holder in changed if holder.unit_id])
        for project in {holder.project_id for holder in changed} - {None}:
            price_unrated(project=project)


def histories(tariff: Tariff) -> Iterator[tuple[Holder, History]]:
    yield from ((Holder(unit), history) for unit, history in tariff.units.items())
    yield from ((Holder(None, *key), history) for key, history in tariff.agreed.items())


def save_histories(changed: dict[Holder, History]) -> None:
    stored = RatePeriod.objects.values_list("pk", *Holder._fields)
    RatePeriod.objects.filter(pk__in=[pk for pk, *holder in stored if Holder(*holder) in changed]).delete()
    RatePeriod.objects.bulk_create(
        RatePeriod(**holder._asdict(), since=since, **rates._asdict())
        for holder, history in changed.items()
        for since, rates in history
    )


def _any_money() -> Q:
    found = Q(Exists(BillRate.objects.all()))
    for model in (Pool, Unit, Project, Mode):
        empty = {field.name: None for field in model._meta.fields if field.name in MONEY_KEYS}
        found |= Q(Exists(model.objects.exclude(**empty)))
    return found
