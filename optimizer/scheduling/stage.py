"""Stage 1: picks modes and dates."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from optimizer.pins import check_pins
from optimizer.problem import Problem
from optimizer.scheduling.annealing.finishing import finish
from optimizer.scheduling.booking.naming.diary import ENTRY
from optimizer.scheduling.construction.known_plans import Plan
from optimizer.scheduling.diagnosis import no_plan_error
from optimizer.scheduling.encoding.encoder import Encoding, Options
from optimizer.scheduling.evolution import published, tuned
from optimizer.scheduling.evolution.island import Exchange, Island, OnProgress
from optimizer.scheduling.horizon import encode_with_room
from optimizer.scheduling.individual import Individual, decode
from optimizer.scheduling.parameters import PACING
from optimizer.scheduling.spans import Spans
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
    spans = Spans(problem) if any(activity.spans for activity in problem.activities) else None
    encoding = encode_with_room(spans.problem if spans else problem, Options(prune=search.method == "tuned"))
    clock.share_among(max(1, min(search.thread_count, MOST_STATE_BYTES // _bytes_a_thread(encoding))))
    if not spans:
        island = Island(encoding, clock, on_progress, should_stop, exchange)
        return _result(island, _search(island, starts))

    # Two short searches find about which days the spans take. Islands keep different days free, and so do not trade.
    found: list[Individual] = []
    for share in PACING.shares_before_spans:
        brief = Island(encoding, Clock(_part_of(clock.search, share)), None, should_stop, None)
        encoding, settled = spans.settle(encoding, _search(brief, starts, found))
        found = [settled]
    encoding, best = spans.settle(
        encoding, _search(Island(encoding, clock, on_progress, should_stop, None), starts, found)
    )
    return spans.add_to(_result(Island(encoding, clock, None, None, None), best))


def _search(island: Island, starts: Sequence[Plan], found: Sequence[Individual] = ()) -> Individual:
    encoding, search = island.encoding, island.clock.search
    if not encoding.sources:
        return decode(encoding.network, island.state, island.state.order, island.state.placements)
    island.offer(found)
    with island.threads:
        if search.method == "tuned":
            tuned.evolve(island, starts)
        else:
            published.evolve(island)
    if island.best is None:
        raise no_plan_error(encoding, None)
    island.best = finish(encoding, island.state, island.best, search.seconds)
    island.poll()
    return island.best


def _result(island: Island, best: Individual) -> Schedule:
    if best.cost.violations > island.most_violations:
        raise no_plan_error(island.encoding, best)
    return island.result(best)


def _part_of(search: Search, share: float) -> Search:
    if search.seconds:
        return replace(search, seconds=search.seconds * share)
    return replace(search, work=max(round((search.work or 0) * share), 1))


def _bytes_a_thread(encoding: Encoding) -> int:
    network, detail = encoding.network, encoding.network.detail
    return max(network.capacity.nbytes + (detail.cells.nbytes + detail.entries * ENTRY.itemsize if detail else 0), 1)
