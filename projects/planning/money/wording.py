from decimal import Decimal

from projects.planning.money.as_planned import Price


def amount_text(amount: Decimal, currency: str | None = None) -> str:
    return f"{currency}\N{NO-BREAK SPACE}" * bool(currency) + f"{amount:,.2f}".replace("-", "\N{MINUS SIGN}")


def price_text(change: Price, currency: str | None) -> str:
    """Of the difference between two plans."""

    def by(amount: Decimal, more: str, less: str) -> str:
        return f"{amount_text(abs(amount), currency)} {more if amount > 0 else less}"

    text = f"It costs {by(change.cost, 'more', 'less')}" if change.cost else "The cost stays the same"
    if change.income:
        text += f", and it earns {by(change.income, 'more', 'less')}"
    lateness = f" Days late cost {by(change.cost_of_lateness, 'more', 'less')}." * bool(change.cost_of_lateness)
    return f"{text}.{lateness}"
