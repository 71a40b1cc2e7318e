"""Shorthand that keeps the demo's activities to a line or two each."""

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from projects.portfolio.document import Activity, Crew, LinkType, Mode, Precedence, Progress

Days = Callable[[int], date]  # the date so many working days from today, or from the next working day

DESIGNERS = "Design engineers"
CONTROLS = "Controls engineers"
BUYERS = "Buyers"
MACHINISTS = "Machinists"
MILLS = "CNC mills"
WELDERS = "Welders"
FITTERS = "Fitters"
ELECTRICIANS = "Electricians"
BOOTH = "Paint booth"
TEST_BAY = "Test bay"
RIGGERS = "Quayside riggers"
# Skills that people have beside their trade.
CHECKERS = "Drawing checkers"
INSPECTORS = "Weld inspectors"
ROBOTS = "Robot programmers"

SUBCONTRACTING = "Subcontracting (£)"
MATERIALS = "Materials (£)"


def mode(name: str, days: int, *pools: str, hire: int = 0, buy: int = 0) -> Mode:
    """A pool is named once for each unit needed."""
    spends = {budget: Decimal(amount) for budget, amount in ((SUBCONTRACTING, hire), (MATERIALS, buy)) if amount}
    return Mode(name=name, days=days, needs={pool: pools.count(pool) for pool in pools}, spends=spends)


def takes(days: int, *pools: str, buy: int = 0, range: tuple[float, float] | None = None) -> Mode:
    return replace(mode("normal", days, *pools, buy=buy), range=range)


def hours(length: float, *pools: str, buy: int = 0) -> Mode:
    return replace(takes(0, *pools, buy=buy), days=None, hours=length)


def part_time(days: int, pool: str, share: float) -> Mode:
    return replace(takes(days, pool), shares={pool: share})


def shared_by(pool: str, *, work: float, fewest: int, most: int, buy: int = 0) -> Mode:
    return replace(takes(0, *[pool] * most, buy=buy), days=None, work=work, fewest=fewest)


def elapsed(days: int) -> Mode:
    return replace(takes(days), elapsed=True)


def link(
    number: int, type: LinkType = "FS", lag: int = 0, project: str | None = None, crew: Crew | None = None
) -> Precedence:
    return Precedence(activity=number, type=type, lag=lag, project=project, crew=crew)


def delivered(order: int, days: int) -> Precedence:
    """Suppliers quote calendar days."""
    return Precedence(activity=order, lag=days, elapsed=True)


def within(number: int, days: int) -> Precedence:
    return Precedence(activity=number, max_lag=days)


def work(
    number: int,
    name: str,
    after: list[int | Precedence],
    *modes: Mode,
    not_before: date | None = None,
    progress: Progress | None = None,
    due: date | None = None,
    may_split: bool = False,
    one_crew: bool | None = None,
    in_one_go: bool | None = None,
    spans: Iterable[int] = (),
) -> Activity:
    """Without a mode, a milestone."""
    return Activity(
        number=number,
        name=name,
        after=[link(each) if isinstance(each, int) else each for each in after],
        modes=list(modes) or [takes(0)],
        not_before=not_before,
        progress=progress,
        due=due,
        may_split=may_split,
        one_crew=one_crew,
        in_one_go=in_one_go,
        spans=[*spans] or False,
    )


def phases(**groups: list[Activity]) -> list[Activity]:
    for group, activities in groups.items():
        for activity in activities:
            activity.group = group.capitalize()
    return [activity for activities in groups.values() for activity in activities]


def budgets(*, hire: int, buy: int) -> dict[str, Decimal]:
    return {SUBCONTRACTING: Decimal(hire), MATERIALS: Decimal(buy)}
