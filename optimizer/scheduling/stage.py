"""Stage 1: picks modes and dates."""

from collections.abc import Callable, Sequence

from optimizer.pins import check_pins
from optimizer.problem import Problem
from optimizer.scheduling.annealing.ties import break_ties
from optimizer.scheduling.booking.naming.diary import ENTRY
from optimizer.scheduling.construction.known_plans import Plan
from optimizer.scheduling.diagnosis import no_plan_error
from optimizer.scheduling.encoding.encoder import Options
from optimizer.scheduling.evolution import published, tuned
from optimizer.scheduling.evolution.island import Exchange, Island, OnProgress
from optimizer.scheduling.horizon import encode_with_room
from optimizer.scheduling.individual import decode
from optimizer.search import Clock, Search
from optimizer.solution import Schedule

MOST_STATE_BYTES = 768 * 2**20  # each thread has a profile and a diary, so a very large plan gets fewer threads


def schedule(
    problem: Problem,
    search: Search,
    *,
    starts: Sequence[Plan] = (),
    on_progress: OnProgress | None = None,
    should_stop: Callable[[], bool] | None = None,
    exchange: Exchange | None = None,
) -> Schedule:
    """Raises `Impossible` or `NoPlanFound`. The callbacks run on the calling thread.

    When `should_stop` says so, the best schedule so far is returned. `exchange` is given that schedule after
    each generation and every few seconds, and returns other islands' best. `starts` are plans for this
    problem or a like one, which the tuned method begins from; it pays nothing for leaving them.
    """
    clock = Clock(search)
    if not problem.bends_pins:
        check_pins(problem)
    encoding = encode_with_room(problem, Options(prune=search.method == "tuned"))
    detail = encoding.network.detail
    bytes_each = encoding.network.capacity.nbytes + (
        detail.cells.nbytes + detail.entries * ENTRY.itemsize if detail else 0
    )
    clock.share_among(max(1, min(search.thread_count, MOST_STATE_BYTES // max(bytes_each, 1))))
    island = Island(encoding, clock, on_progress, should_stop, exchange)
    if not encoding.sources:
        return island.result(decode(encoding.network, island.state, island.state.order, island.state.placements))
    with island.threads:
        if search.method == "tuned":
            tuned.evolve(island, starts)
        else:
            published.evolve(island)
    if island.best:
        island.best = break_ties(encoding, island.state, island.best, search.seconds)
    island.poll()
    if island.best is None or island.best.cost.violations > island.most_violations:
        raise no_plan_error(encoding, island.best)
    return island.result(island.best)
