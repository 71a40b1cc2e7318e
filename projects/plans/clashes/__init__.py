"""Where a plan no longer fits the live portfolio."""

from datetime import date

from projects.models import Organisation, Plan
from projects.planning.moves import with_pins
from projects.plans.clashes.handing_out import handing_out_clashes
from projects.plans.clashes.links import link_clashes
from projects.plans.clashes.pins import pin_clashes
from projects.plans.clashes.review import Clash, Review
from projects.plans.clashes.staffing import staffing_clashes
from projects.plans.clashes.work import work_clashes
from projects.plans.moves import standing_moves
from projects.portfolio.document import Portfolio
from projects.storage.snapshot import snapshot

__all__ = ["Clash", "clashes", "clashes_with", "is_outdated"]


def is_outdated(plan: Plan) -> bool:
    return plan.revision < Organisation.get().revision


def clashes(plan: Plan) -> list[Clash]:
    """Soonest first. An edit that the plan still satisfies is no clash, and neither is a day that has passed."""
    if not is_outdated(plan):
        return []
    today = max(Organisation.get().today(), plan.status_date)
    return clashes_with(plan, with_pins(snapshot(start=today), standing_moves(plan)), Plan.published())


def clashes_with(plan: Plan, portfolio: Portfolio, published: Plan | None) -> list[Clash]:
    """As of the portfolio's status date. The published plan tells what is assumed of unreported work."""
    review = Review(plan.outcome, plan.portfolio, portfolio, portfolio.start or plan.status_date)
    assumed = plan if plan == published else published  # which has read its record already
    found = [*staffing_clashes(review), *link_clashes(review), *work_clashes(review), *handing_out_clashes(review)]
    found += pin_clashes(review, assumed.outcome if assumed else None)
    return sorted(found, key=lambda clash: clash.day or date.min)
