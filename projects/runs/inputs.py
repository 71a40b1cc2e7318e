"""What a run works from: the portfolio and the published plan as they were when its turn came."""

from dataclasses import dataclass
from typing import Literal

import msgspec
from django.conf import settings

from optimizer import Problem, Search
from projects.models import Plan, Run, RunInput
from projects.planning.drafts import starting_point
from projects.planning.holding import hold
from projects.planning.index import Index
from projects.planning.moves import with_pins
from projects.planning.problem import Prepared, prepare
from projects.planning.progress import Status
from projects.planning.what_if import apply_what_if
from projects.plans.answers.what_ifs import FITS, changes_of
from projects.plans.clashes import clashes_with
from projects.plans.moves import standing_moves, to_keep
from projects.portfolio.document import Portfolio
from projects.portfolio.outcome import LeftOut
from projects.storage.snapshot import snapshot

SEED_STEP = 7919  # between islands; far more than any worker has threads


@dataclass(frozen=True)
class Inputs:
    portfolio: Portfolio
    revision: int
    published_id: int | None
    prepared: Prepared
    searched: Problem  # the prepared one, or a stricter one where nothing may move


def freeze_inputs(run: Run, revision: int) -> None:
    """The caller holds `history.locked()`. A run that begins again without an impossible project keeps its inputs."""
    if RunInput.objects.filter(run=run).exists():
        return
    if without := Plan.objects.filter(run=run.baseline_id or 0).first():
        portfolio, revision, run.started_from = without.portfolio, without.revision, _origin(run, without)
    else:
        portfolio, run.started_from = snapshot(start=run.status_date), Plan.published()
    if run.what_if is not None:
        portfolio = apply_what_if(portfolio, changes_of(run))
    if draft := Plan.objects.filter(pk=run.draft or 0).first():
        moves = standing_moves(draft)
        portfolio, run.moves = with_pins(portfolio, moves), to_keep(moves)
    run.save(update_fields=["started_from", "moves"])
    RunInput.objects.create(
        run=run, portfolio=msgspec.json.encode(portfolio), revision=revision, published=run.started_from
    )


def _origin(run: Run, without: Plan) -> Plan | None:
    """As a rule, the plan that its baseline started from. New work is fitted round that only if it can be kept."""
    published = without.run.started_from
    if run.purpose not in FITS:
        return run.started_from or published
    return published if published and _can_be_kept(published, without) else without


def _can_be_kept(published: Plan, re_plan: Plan) -> bool:
    """Work can also fall behind with no edit, as an old report's days run out."""
    today, states = re_plan.status_date, {work.id: work.state for work in re_plan.outcome.activities}
    is_behind = any(
        (work.first_day < today and state == "waiting") or (work.last_day < today and state == "started")
        for work in published.outcome.activities
        if (state := states.get(work.id))
    )
    is_edited = published.revision != re_plan.revision
    return not (is_behind or (is_edited and clashes_with(published, re_plan.portfolio, published)))


def load_inputs(run: Run) -> Inputs | None:
    """None once the run has ended."""
    frozen = RunInput.objects.select_related("published").filter(run=run).first()
    if frozen is None:
        return None
    portfolio = msgspec.json.decode(frozen.portfolio, type=Portfolio)
    published = frozen.published.outcome if frozen.published else None
    if draft := Plan.objects.filter(pk=run.draft or 0).first():
        published = starting_point(Status(Index(portfolio), published), published, draft.outcome)
    left_out = msgspec.convert(frozen.left_out, list[LeftOut])
    prepared = prepare(portfolio, published, steady=run.steady, bend_pins=True, left_out=left_out)
    searched = hold(prepared) if run.purpose == Run.Purpose.FIT_AROUND else prepared.problem
    return Inputs(portfolio, frozen.revision, frozen.published_id, prepared, searched)


def search_for(run: Run, *, seconds: float, island: int = 0) -> Search:
    method: Literal["tuned", "published"] = "published" if run.method == Run.Method.PUBLISHED else "tuned"
    return Search(seconds=seconds, threads=settings.SEARCH_THREADS, seed=run.seed + SEED_STEP * island, method=method)
