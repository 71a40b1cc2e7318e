"""Individuals that repeat a plan which is known already: the published one, or one that another search has made."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from optimizer.problem import Previous
from optimizer.records import Records
from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.encoding.network import AT_ONCE, FREE, NEVER, PINNED
from optimizer.scheduling.encoding.variants import crew_size, first_crew
from optimizer.scheduling.evolution.island import Island
from optimizer.scheduling.individual import COST, Individual, decode
from optimizer.scheduling.moves.sorting import order_as, order_by
from optimizer.scheduling.schedules import find_modes

Plan = Sequence[Previous | None]  # by the problem's activity


def published_plan(island: Island, tiers: Records) -> list[Individual]:
    """With every start held, with only those held that no pin needs sooner, and with none. The tiers are those of
    these placements."""
    encoding, activities = island.encoding, island.encoding.network.activities
    if not encoding.problem.is_steady:
        return []
    plan = [encoding.problem.activities[index].previous for index in encoding.sources]
    in_time, individuals = activities["latest"] >= activities["previous_start"], list[Individual]()
    for held in (np.ones(len(plan), bool), *[in_time] * (not in_time.all()), np.zeros(len(plan), bool)):
        placements = _with_modes(island, plan, held, tiers)
        for keeps_crews in (True, False) if encoding.tables else (False,):
            if encoding.tables:
                placements["keeps_published"] = keeps_crews
            individuals += _in_each_order(island, plan, placements)
    return individuals


def other_plan(island: Island, whole_plan: Plan, tiers: Records) -> Individual:
    """As near as genes come. It may be a plan for other people, or for other work."""
    encoding, problem = island.encoding, island.encoding.problem
    plan = [whole_plan[index] for index in encoding.sources]
    published = [problem.activities[index].previous for index in encoding.sources]
    pairs = list(zip(plan, published, strict=True))
    held = np.array([bool(one and old and (one.start, one.begins) >= (old.start, old.begins)) for one, old in pairs])
    placements = _with_modes(island, plan, held, tiers)
    found = list(_in_each_order(island, plan, placements))
    if encoding.tables:
        numbers = encoding.tables.named.numbers
        crews = [{1 << numbers[ref] % 64 for ref in first_crew(one) if ref in numbers} for one in plan]
        placements["avoided"] = np.array([~sum(crew) % 2**64 if crew else 0 for crew in crews], np.uint64).view(
            np.int64
        )
        placements["keeps_published"] = [bool(one and old and one.stints == old.stints) for one, old in pairs]
        placements["handover"] = [AT_ONCE * _hands_over(one) for one in plan] * (1 - placements["keeps_published"])
        for is_strict in (False, True):
            placements["is_strict"] = placements["stays_within_premium"] = is_strict
            found += _in_each_order(island, plan, placements)
    return min(found, key=COST)


def _hands_over(activity: Previous | None) -> bool:
    return bool(activity and {ref for ref, _ in activity.stints} - set(first_crew(activity)))


def _with_modes(island: Island, plan: Plan, held: NDArray[np.bool_], tiers: Records) -> Records:
    encoding = island.encoding
    wanted = np.array([-1 if not one or one.mode is None else one.mode for one in plan])
    sizes = np.array([crew_size(one) for one in plan])
    changes = 1 - encoding.mode_prices  # only leaving these modes counts here
    changes[find_modes(encoding, wanted, held, sizes)] -= 1
    placements = island.affordable_placements(changes)
    placements["tier"] = tiers["tier"]
    if encoding.network.detail:
        modes = encoding.network.detail.modes[["work", "is_thrifty", "least_pay", "usual_price"]][placements["mode"]]
        genes = [_money_genes(encoding, one, *mode) for one, mode in zip(plan, modes.tolist(), strict=True)]
        placements["most_extra"], placements["calls_reserves"], placements["most_premium"] = np.transpose(genes)
    return placements


def _counted_and_started(island: Island) -> list[int]:
    """Where heads are counted, only its place in the order keeps other work from taking started work's people."""
    encoding = island.encoding
    named = set(encoding.tables.named.pools) if encoding.tables else set()
    activities = (encoding.problem.activities[index] for index in encoding.sources)
    return [
        place
        for place, one in enumerate(activities)
        if one.actual and (needs := one.modes[one.actual.mode].needs) and named.isdisjoint(needs)
    ]


def _money_genes(
    encoding: Encoding, activity: Previous | None, work: int, is_thrifty: bool, least_pay: int, usual_price: int
) -> tuple[int, bool, int]:
    """Its most extra minutes, whether it calls on reserves, and its most premium."""
    if not activity:
        return 0, False, 0
    assert encoding.tables
    price = encoding.tables.pay.price
    reserves = sum(minutes for ref, minutes in activity.minutes.items() if encoding.problem.unit(ref).is_reserve)
    if work:
        dear = sum(minutes for ref, minutes in activity.minutes.items() if is_thrifty and price(ref) > usual_price)
        return sum(map(sum, activity.overtime)) + reserves + dear, reserves > 0, 0
    premium = sum(map(price, first_crew(activity))) - least_pay if is_thrifty else 0
    return sum(map(max, activity.overtime)), reserves > 0, min(max(premium, 0), NEVER)


def _in_each_order(island: Island, plan: Plan, placements: Records) -> Iterator[Individual]:
    """Its own order repeats the plan where nothing has changed. Pins may be new, and then have to go first."""
    network = island.encoding.network
    by_sequence = np.array([one.sequence if one else NEVER for one in plan], float)
    by_sequence[_counted_and_started(island)] = -2
    by_start = np.array([one.start if one else network.horizon for one in plan], float)
    is_new = np.array([not one for one in plan])
    orders = [order_by(network, placements, keys) for keys in (by_sequence, by_start)]
    orders.append(order_as(network, is_new, by_sequence))
    is_moved = (placements["tier"] == PINNED) & (is_new | (network.activities["latest"] != by_start))
    if is_moved.any():
        orders.append(order_as(network, is_new & (placements["tier"] == FREE), np.where(is_moved, -1, by_sequence)))
        orders.append(order_by(network, placements, np.minimum(by_start, network.activities["latest"])))
    for order in {order.tobytes(): order for order in orders}.values():
        yield decode(network, island.state, order, placements)
