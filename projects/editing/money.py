"""Who may edit money, a project's bill rates, and correcting a rate for the past."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from projects.editing.errors import Conflict
from projects.editing.rights import require
from projects.editing.values import clean
from projects.models import BillRate, ClosedMonth, HoursWorked, Pool, Project, Unit, User
from projects.portfolio.money import MONEY_KEYS
from projects.portfolio.rates import UnitRates
from projects.portfolio.wording import counted, listed, quoted
from projects.storage.history import changing
from projects.storage.rate_changes import Holder, histories, save_histories
from projects.storage.tariffs import noted_tariff
from projects.storage.worked import reprice

NO_RIGHT = "Only admins can see and edit money, unless an admin lets planners do so."


def within_rights(user: User, values: Mapping[str, Any]) -> Mapping[str, Any]:
    """Whoever may not see money reads it as null, so sending that back leaves it as it is."""
    if MONEY_KEYS.isdisjoint(values) or user.may_see_money:
        return values
    require(all(values.get(key) is None for key in MONEY_KEYS), NO_RIGHT)
    return {key: value for key, value in values.items() if key not in MONEY_KEYS}


def set_bill_rates(user: User, project: Project, given: Mapping[int, Decimal]) -> bool:
    """By pool id, in place of all that it has. Returns whether they changed."""
    pools, rates = Pool.objects.in_bulk(list(given)), {}
    for pk, rate in given.items():
        if pk not in pools or pools[pk].project_id not in (None, project.pk):
            raise ValidationError({"bill_rates": f"This project can use no pool with the id {pk}."})
        try:
            rates[pk] = clean(BillRate, "rate", rate)
        except ValidationError as error:
            raise ValidationError({"bill_rates": f"{pools[pk]}: {error.messages[0]}"}) from None
    if rates == dict(project.bill_rates.values_list("pool", "rate")):
        return False
    with changing(user, f"Changed project “{project}”: bill rates"):
        project.bill_rates.all().delete()
        BillRate.objects.bulk_create(BillRate(project=project, pool_id=pk, rate=rate) for pk, rate in rates.items())
    return True


class RateChange(NamedTuple):
    holder: Holder
    name: str
    day: date
    old: UnitRates
    new: UnitRates

    @property
    def key(self) -> str:
        return "-".join(str(part or 0) for part in (*self.holder, self.day.toordinal()))

    @property
    def differences(self) -> list[tuple[str, Decimal | None, Decimal | None]]:
        """Overtime is left out where it only follows the cost rate."""
        follows = all(side.overtime_rate == side.rate for side in (self.old, self.new))
        labels = ("Cost rate", "" if follows else "Overtime rate", "Bill rate")
        return [one for one in zip(labels, self.old, self.new, strict=True) if one[0] and one[1] != one[2]]


def rate_changes() -> list[RateChange]:
    """The newest first."""
    units, projects, pools = (dict(model.objects.values_list("pk", "name")) for model in (Unit, Project, Pool))

    def changes() -> Iterator[RateChange]:
        for holder, history in histories(noted_tariff()):
            parts = units.get(holder.unit_id or 0), pools.get(holder.pool_id or 0), projects.get(holder.project_id or 0)
            if name := parts[0] or (parts[1] and parts[2] and f"{parts[1]} on {parts[2]}"):
                yield from (RateChange(holder, name, day, old, new) for (_, old), (day, new) in pairwise(history))

    return sorted(changes(), key=lambda change: (-change.day.toordinal(), change.name))


def backdate_rates(user: User, keys: Collection[str]) -> list[str]:
    """Makes these changes hold for as long as the rates before them did, which were mistakes. Returns notes."""
    require(user.is_admin, "Only admins can correct earlier rates.")
    with changing(user) as event:
        chosen = [change for change in rate_changes() if change.key in keys]
        if not chosen or len(chosen) < len(set(keys)):
            raise Conflict("Tick one or more of the changes that are listed.")
        closed = sum(_backdate(change) for change in chosen)
        event.summary = f"Corrected the earlier rates of {listed([quoted(change.name) for change in chosen])}"
    return [f"{counted(closed, 'entry', 'entries')} of hours in closed months kept the old rates."] * bool(closed)


def _backdate(change: RateChange) -> int:
    """Returns how many lines a closed month has kept as they were."""
    holder, whole = change.holder, dict(histories(noted_tariff()))
    history = whole[holder]
    place = next(place for place, (since, _) in enumerate(history) if since == change.day)
    (since, old), new = history[place - 1], history[place][1]
    save_histories({holder: [*history[: place - 1], (since, new), *history[place + 1 :]]})
    lines = HoursWorked.objects.filter(day__range=(since, change.day))
    if holder.unit_id:
        lines = lines.filter(unit_id=holder.unit_id)
    else:
        lines = lines.filter(project_id=holder.project_id or 0, pool_name=Pool.objects.get(pk=holder.pool_id or 0).name)
    wrong = {name: was for name, was, now in zip(UnitRates._fields, old, new, strict=True) if was != now}
    closed, found, kept = set(ClosedMonth.objects.values_list("month", flat=True)), [], 0
    for line in lines:
        # Before a project had a bill rate of its own, its lines had their units'.
        names = [name for name, was in wrong.items() if getattr(line, name) == was or (was is None and holder.pool_id)]
        if names and line.month in closed:
            kept += 1
        elif names:
            for name in names:  # which bill rate holds is worked out afresh
                setattr(line, name, None if name == "bill_rate" else getattr(new, name))
            found.append(line)
    reprice(found)
    return kept
