"""What a run works from: the portfolio and the published plan as they were when its turn came."""

from dataclasses import dataclass
from typing import Literal

import msgspec
from django.conf import settings

from optimizer import Problem, Search
from optimizer.problem import Previous
from projects.models import Plan, Run, RunInput
from projects.planning.drafts import starting_point
from projects.planning.holding import hold, is_kept
from projects.planning.index import Index
from projects.planning.moves import with_pins
from projects.planning.problem import Prepared, as_start, prepare
from projects.planning.progress import Status
from projects.planning.what_if import apply_what_if
from projects.plans.answers.known import Known, changes_of
from projects.plans.answers.what_ifs import FITS
from projects.plans.moves import standing_moves, to_keep
from projects.portfolio.document import Portfolio
from projects.portfolio.outcome import LeftOut, Outcome
from projects.storage.snapshot import snapshot

SEED_STEP = 7919  # between islands; far more than any worker has threads
AGAIN_STEP = 31  # between the searches of one what-if


@dataclass(frozen=True)
class Inputs:
    portfolio: Portfolio
    revision: int
    published_id: int | None
    published: Outcome | None  # or whatever is held in its place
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
        portfolio, run.revision = apply_what_if(portfolio, changes_of(run)), revision
    if draft := Plan.objects.filter(pk=run.draft or 0).first():
        moves = standing_moves(draft)
        portfolio, run.moves = with_pins(portfolio, moves), to_keep(moves)
    run.save(update_fields=["started_from", "moves", "revision"])
    RunInput.objects.create(
        run=run, portfolio=msgspec.json.encode(portfolio), revision=revision, published=run.started_from
    )


def _origin(run: Run, without: Plan) -> Plan | None:
    """As a rule, the plan that its baseline started from. New work is fitted round that only if it can be kept."""
    published = without.run.started_from
    if run.purpose not in FITS or (published and is_kept(published.outcome, without.outcome)):
        return published
    return without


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
    return Inputs(portfolio, frozen.revision, frozen.published_id, published, prepared, searched)


def starts_for(run: Run, prepared: Prepared) -> list[list[Previous | None]]:
    """The best plans known for a what-if's data. Each is read and let go in turn, since they can be large."""
    if run.what_if is None or run.purpose in (Run.Purpose.HELD, Run.Purpose.FIT_AROUND):
        return []
    plans = Plan.objects.filter(pk__in=Known(run).starts(changes_of(run)))
    return [as_start(prepared, plan.outcome) for plan in plans.iterator(chunk_size=1)]


def search_for(run: Run, *, seconds: float, island: int = 0, again: int = 0) -> Search:
    method: Literal["tuned", "published"] = "published" if run.method == Run.Method.PUBLISHED else "tuned"
    seed = run.seed + SEED_STEP * island + AGAIN_STEP * again
    return Search(seconds=seconds, threads=settings.SEARCH_THREADS, seed=seed, method=method)
