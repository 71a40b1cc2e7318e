"""Money on pages about other things. Each tag asks for itself whether the user sees money."""

from decimal import Decimal
from typing import Any

from django import template

from projects.models import Organisation, Plan, User
from projects.planning.money.as_planned import Price
from projects.planning.money.figures import ProjectMoney
from projects.planning.money.wording import amount_text, price_text
from projects.plans.money import books_for, money_for

register = template.Library()

PROJECTS_SHOWN = 50


@register.filter
def amount(value: Decimal | str | None, currency: str | None = None) -> str:
    return amount_text(value, currency) if isinstance(value, Decimal) else "–"


@register.filter
def percent_of(part: Decimal | None, whole: Decimal | None) -> str:
    return f"{part / whole:.0%}".replace("-", "\N{MINUS SIGN}") if part is not None and whole else ""


@register.simple_tag
def currency_for(user: User) -> str | None:
    """None for a user who sees no money, and empty if the firm has named none."""
    return (Organisation.get().currency or "") if user.sees_money else None


@register.simple_tag
def price(user: User, change: Price | None) -> str:
    return price_text(change, Organisation.get().currency) if change and user.sees_money else ""


@register.inclusion_tag("money/parts/margin.html")
def margin_in(user: User, plan: Plan, project: int, held: Plan | None = None) -> dict[str, Any]:
    """With `held`, also what making room for the project costs the others."""
    if not (money := money_for(user, plan, None if held else project)):
        return {}
    context = {"money": money.of(project), "currency": Organisation.get().currency, "is_what_if": plan.is_what_if}
    if held and (before := money_for(user, held)):
        context["others"] = price_text(
            Price.of(money, but=project) - Price.of(before, but=project), Organisation.get().currency
        )
    return context


@register.inclusion_tag("money/parts/side_by_side.html")
def money_side_by_side(user: User, old: Plan | None, new: Plan) -> dict[str, Any]:
    if not (books := books_for(user)):
        return {}
    before, after = books.by(old), books.by(new)
    pairs = [(before.of(one.id) if old else None, one) for one in after.projects]
    changed = [(was, now) for was, now in pairs if _amounts(was) != _amounts(now) and (old or now.cost is not None)]
    prices = Price.of(before) if old else None, Price.of(after)
    labels = {"cost": "Cost", "income": "Income", "margin": "Margin", "cost_of_lateness": "Cost of days late"}
    return {
        "currency": Organisation.get().currency,
        "totals": [
            _row(label, name, *prices)
            for name, label in labels.items()
            if name == "cost" or any(getattr(one, "income" if name == "margin" else name, 0) for one in prices)
        ],
        "projects": [
            (now.id, _row(now.name, name, was, now))
            for was, now in changed[:PROJECTS_SHOWN]
            for name in ["cost" if now.margin is None and (not was or was.margin is None) else "margin"]
        ],
        "more": len(changed[PROJECTS_SHOWN:]),
    }


def _amounts(money: ProjectMoney | None) -> tuple[Decimal | None, ...]:
    return (money.cost, money.income) if money else (None, None)


def _row(label: str, name: str, *sides: object) -> dict[str, Any]:
    old, new = (getattr(side, name, None) for side in sides)
    change = None if old is None or new is None else new - old
    is_good = bool(change) and (change > 0) == (name in ("income", "margin"))  # type: ignore[operator]
    return {"label": label, "name": name, "old": old, "new": new, "change": change, "is_good": is_good}
