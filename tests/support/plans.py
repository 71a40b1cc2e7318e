import msgspec
from django.utils import timezone

import optimizer
from projects.models import Organisation, Plan, Run
from projects.planning.what_if import apply_what_if
from projects.plans import publishing
from projects.plans.saving import save_plan
from projects.storage.snapshot import snapshot
from tests.support.portfolios import plan_possible


def make_plan(*, publish=True, steady=True, status_date=None, what_if=None, with_odds=False):
    """Plans what is in the test database with the real optimiser, in this process and with a repeatable result."""
    portfolio = snapshot(start=status_date)
    if what_if is not None:
        portfolio = apply_what_if(portfolio, what_if)
    published = Plan.published()
    search = optimizer.Search(work=300, threads=1)
    outcome = plan_possible(portfolio, published and published.outcome, search, steady=steady, with_odds=with_odds)
    run = Run.objects.create(
        seconds=1,
        steady=steady,
        status_date=portfolio.start,
        what_if=msgspec.to_builtins(what_if),
        status=Run.Status.DONE,
        progress=1,
        best_delay=outcome.tpd,
        started_at=timezone.now(),
        finished_at=timezone.now(),
    )
    plan = save_plan(run, portfolio, outcome, Organisation.get().revision)
    if publish and what_if is None:
        publishing.publish(plan, None, reviewed=True)
    return plan
