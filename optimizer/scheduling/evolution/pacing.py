"""Fits the genetic algorithm to its limit: more time buys both more individuals and more search for each."""

from typing import NamedTuple

import numpy as np

from optimizer.scheduling.encoding.network import Network
from optimizer.scheduling.parameters import PACING, ROLLING
from optimizer.search import Search


class Round(NamedTuple):
    until: float  # a fraction of the limit
    moves: int  # for each child
    survivors: int


class Pace(NamedTuple):
    rolls: bool
    individuals: int
    generations: list[float]  # the fraction of the limit at which each ends
    rounds: list[Round]  # of mixing


def restarts_of(search: Search, begun: float) -> list[float]:
    """The seconds at which the short searches before a long one end. They are there for a stop to fall back on."""
    ends, end = [], begun + PACING.first_restart_seconds
    while search.seconds and end <= search.seconds / 4:
        ends.append(end)
        end *= PACING.restart_factor
    return ends


def rolls_in(network: Network) -> bool:
    return len(network.activities) > ROLLING.most_at_once and len(np.unique(network.activities["project"])) > 1


def effort_for(search: Search, seconds: float, network: Network) -> float:
    """The moves for each activity. A rough speed will do, since it sets only counts: the clock ends each step."""
    activities, slowness = len(network.activities), PACING.naming_cost if network.detail else 1
    moves_a_second = 2.4e8 / ((500 if rolls_in(network) else activities) + 60) / slowness
    return (search.work or seconds * search.thread_count * moves_a_second) / activities


def pace_for(search: Search, seconds: float, network: Network) -> Pace:
    activities, slowness = len(network.activities), PACING.naming_cost if network.detail else 1
    rolls, effort = rolls_in(network), effort_for(search, seconds, network)
    if rolls:  # a rolling horizon packs afresh, so it needs far more moves, and mixing would have nothing to carry over
        individuals = max(round(effort**0.5 / 25), search.thread_count)
        return Pace(True, individuals, _generations(effort / individuals / 200, PACING.rolling_ends), [])

    scale = (effort / PACING.usual_effort) ** 0.3
    usual = PACING.usual_named_individuals if network.detail else PACING.usual_individuals
    individuals = max(round(min(usual * scale, effort / 30, PACING.most_mixed)), search.thread_count)
    generations = _generations(effort / individuals / 5, PACING.breeding_ends)
    ends = np.linspace(generations[-1], PACING.mixing_ends, PACING.mixing_rounds + 1)[1:]
    moves = activities * PACING.usual_child_effort * scale * np.geomspace(1, 3, PACING.mixing_rounds)
    moves = moves.clip(1, 10_000_000 / (activities + 100) / slowness)  # nothing interrupts a child, so it must be brief
    survivors = np.geomspace(individuals, PACING.fewest_mixed, PACING.mixing_rounds)
    rounds = [Round(float(end), int(each), round(kept)) for end, each, kept in zip(ends, moves, survivors, strict=True)]
    return Pace(False, individuals, generations, rounds)


def _generations(affordable: float, until: float) -> list[float]:
    count = min(max(int(affordable), 1), PACING.most_generations)
    return [until * (generation + 1) / count for generation in range(count)]
