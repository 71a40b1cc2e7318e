"""The whole firm's money, by project and by month."""

from contextlib import suppress
from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, money_readers
from projects.models import Organisation, Plan, Unit
from projects.planning.money.figures import Money, Period, ProjectMoney
from projects.plans.money import firm_money
from projects.portfolio.wording import listed
from projects.storage.exporting import export_money
from projects.views.common.asking import page_of

PAGE = 50


@money_readers
@require_safe
def overview(request: SignedInRequest) -> HttpResponse:
    money, month = firm_money(), None
    with suppress(ValueError):
        month = date.fromisoformat(request.GET.get("month", "") + "-01")
    current = [one for one in money.projects if one.terms.standing in ("planned", "unplanned")]
    ended = [one for one in reversed(money.projects) if one.terms.standing in ("archived", "deleted") and one.periods]
    rows: list[tuple[ProjectMoney, ProjectMoney | Period]] = [(one, one) for one in (*current, *ended)]
    if month:
        rows = [(one, period) for one, _ in rows for period in one.periods if period.day == month]
    context = {
        **frame(money),
        "total": money.whole,
        "month": month,
        "page": page_of(request, rows, PAGE),
        "months": with_bars(money.periods),
        "without_income": sum(one.whole.cost for one in money.projects if one.income is None),
    }
    return render(request, "money/firm.html", context)


@money_readers
@require_safe
def workbook(request: SignedInRequest) -> HttpResponse:
    return export_money(firm_money())


def frame(money: Money) -> dict[str, Any]:
    """What a page of figures says about them."""
    organisation, plan = Organisation.get(), Plan.published()
    unrated = Unit.objects.filter(pk__in=money.unrated[:1000]).values_list("name", flat=True)
    return {
        "organisation": organisation,
        "this_month": organisation.today().replace(day=1),
        "plan": plan,
        "is_outdated": plan is not None and plan.revision < organisation.revision,
        "has_income": any(one.income is not None for one in money.projects),
        "has_fee": any(one.terms.fee is not None and one.is_known for one in money.projects),
        "unrated": listed(list(unrated)),
    }


def with_bars(periods: list[Period]) -> list[tuple[Period, dict[str, str]]]:
    """With the widths of its cost so far, cost to come and income, all on one scale."""
    most = max([1, *(max(one.spent + one.coming, one.earned) for one in periods)])
    return [
        (one, {name: f"{getattr(one, name) / most:.1%}" for name in ("spent", "coming", "earned")}) for one in periods
    ]
