"""Parts of a plan as pages, clashes, the API and exports give them."""

from projects.portfolio.document import Portfolio, Precedence
from projects.portfolio.lengths import hours_text
from projects.portfolio.outcome import ExtraHours, Link, Outcome, PlannedActivity, PoolLoad
from projects.portfolio.wording import counted, day_text, listed, quoted


def lag_text(link: Link | Precedence) -> str:
    """Such as +2, -4h or +3ed. Empty if there is no lag."""
    if link.lag_hours is not None:
        return f"{link.lag_hours:+.10g}{'e' * link.elapsed}h" if link.lag_hours else ""
    return f"{link.lag:+}{'ed' * link.elapsed}" if link.lag else ""


def link_text(link: Link | Precedence) -> str:
    if link.max_lag_hours is not None:
        return f"{link.type}{lag_text(link)} max {link.max_lag_hours:.10g}{'e' * link.elapsed}h"
    return link.type + lag_text(link) + f" max {link.max_lag}{'ed' * link.elapsed}" * (link.max_lag is not None)


def saved_dates(use: ExtraHours) -> list[str]:
    return [f"{quoted(one.activity or one.project)}, due {day_text(one.due)}" for one in use.saves]


def extra_hours_text(use: ExtraHours, outcome: Outcome) -> str:
    work, how = outcome.activities[use.activity], "as a reserve" if use.kind == "reserve" else "of overtime"
    saves = f", for {listed(saved_dates(use))}" * bool(use.saves)
    return f"{use.unit} works {hours_text(use.total)} {how} on {quoted(work.activity)} ({work.project}){saves}."


def shared_work(portfolio: Portfolio) -> dict[int | None, float]:
    """The hours in all of each mode that is given as work, by its id."""
    modes = (mode for project in portfolio.projects for activity in project.activities for mode in activity.modes)
    return {mode.id: mode.work for mode in modes if mode.work}


def planned_length(work: PlannedActivity, shared: dict[int | None, float]) -> str:
    if work.spans:
        return "as long as what it spans"
    if not work.days:
        return "a milestone"
    if work.mode_id in shared:
        return f"{hours_text(shared[work.mode_id])} of work"
    if work.hours is None or (work.elapsed and work.hours == work.days * 24):
        return counted(work.days, "elapsed day" if work.elapsed else "working day")
    return hours_text(work.hours) + " elapsed" * work.elapsed


def counts_hours(outcome: Outcome) -> bool:
    """Whether anyone works or has other than whole days. If not, nobody need be shown an hour."""
    whole = {outcome.day_hours}
    return any(pool.booked_hours for pool in outcome.pools) or any(
        stint.hours and set(stint.hours) != whole for work in outcome.activities for stint in work.assignments
    )


def pool_hours(pool: PoolLoad, day_hours: float) -> tuple[list[float], list[float]]:
    """Booked, and at work, on each of the outcome's days."""
    return (
        pool.booked_hours or [count * day_hours for count in pool.booked],
        pool.hours_at_work or [count * day_hours for count in pool.at_work],
    )
