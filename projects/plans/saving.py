from collections.abc import Sequence

import msgspec
from django.db import transaction
from django.utils import timezone

from projects.models import Plan, PlanRecord, Run, User
from projects.models.plans import pack
from projects.planning.money.as_planned import price_of
from projects.plans.lines import pack_lines
from projects.plans.retention import delete_expired_plans
from projects.plans.rows import drop_spare_rows, write_rows
from projects.portfolio.document import Portfolio
from projects.portfolio.money import has_money
from projects.portfolio.outcome import Outcome


@transaction.atomic
def save_plan(run: Run, portfolio: Portfolio, outcome: Outcome, revision: int) -> Plan:
    plan = Plan.objects.create(
        run=run,
        revision=revision,
        is_what_if=run.what_if is not None,
        status_date=outcome.status_date,
        last_day=outcome.last_day,
        tpd=outcome.tpd,
        late_projects=sum(project.days_late > 0 for project in outcome.projects),
        handovers=outcome.handovers,
        imbalance=outcome.imbalance,
        optimal=outcome.optimal,
        day_hours=outcome.day_hours,
        broken_pins=len(outcome.broken_pins),
        left_out=len(outcome.left_out),
        overspent=len(outcome.overspent),
        price=msgspec.to_builtins(price_of(portfolio, outcome)) if run.what_if is not None else None,
    )
    lines = pack_lines(portfolio, outcome) if run.what_if is None and has_money(portfolio) else None
    PlanRecord.objects.create(plan=plan, portfolio=pack(portfolio), outcome=pack(outcome), lines=lines)
    write_rows(plan, outcome)
    drop_spare_rows()
    delete_expired_plans()
    return plan


def save_draft(user: User, portfolio: Portfolio, outcome: Outcome, revision: int, moves: Sequence[object] = ()) -> Plan:
    """For a plan that is ready, and so needs no search."""
    run = Run.objects.create(
        created_by=user,
        seconds=0,
        status_date=outcome.status_date,
        moves=list(moves),
        status=Run.Status.DONE,
        progress=1,
        best_delay=outcome.tpd,
        started_at=timezone.now(),
        finished_at=timezone.now(),
    )
    return save_plan(run, portfolio, outcome, revision)
