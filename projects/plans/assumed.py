"""Assumed progress is read from the published plan. Work that leaves that plan takes its own along."""

from datetime import date

from projects.models import AssumedProgress, Plan
from projects.planning.assumed import write_assumed
from projects.storage.assumed import save_assumed


def keep_assumed(previous: Plan | None, plan: Plan, today: date) -> None:
    """For a plan that is being published, and has its rows. The caller holds the lock."""
    held = plan.activities.values("activity_id")
    AssumedProgress.objects.filter(activity_id__in=held).delete()
    leaving = previous and set(previous.activities.exclude(activity_id__in=held).values_list("activity_id", flat=True))
    if not previous or not leaving:
        return
    # Its own portfolio still has work that was deleted since. Later reports and absences count when this is read.
    portfolio, as_of = previous.portfolio, max(today, plan.status_date, previous.status_date)
    units = {unit.name: unit.id for pool in portfolio.pools for unit in pool.units}
    save_assumed(write_assumed(portfolio, previous.outcome, as_of, leaving), units)
