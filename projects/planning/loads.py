"""How busy each pool and each unit is in a solution."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from optimizer.balance import fair_shares, imbalance_floor
from optimizer.explanations.workload import Workload
from optimizer.problem import UnitRef
from projects.planning.index import Index
from projects.portfolio.lengths import to_hours
from projects.portfolio.outcome import PoolLoad, UnitLoad


def pool_loads(index: Index, workload: Workload, days: list[int]) -> list[PoolLoad]:
    """Over the given days of the problem. Pools that share units share their work evenly too."""
    problem, whole = workload.problem, workload.problem.day_minutes
    end = days[-1] + 1 if days else 0
    free, booked = workload.free[:, :end], workload.booked[:, :end]
    worked, shares = booked.sum(axis=1, dtype=np.int64), np.zeros(len(free))
    # Reserves and overtime count in no fair share, and are hours at work only where they are booked.
    is_reserve = np.array([problem.unit(ref).is_reserve for ref in workload.refs], np.bool_)
    usual, regular = free, worked
    if problem.has_overtime or is_reserve.any():
        usual = problem.minutes(workload.refs, end)[1] * ~is_reserve[:, None]
        free, regular = np.maximum(usual, booked), np.minimum(usual, booked).sum(axis=1, dtype=np.int64)
    for team in problem.teams:
        rows = [workload.rows[ref] for pool in team for ref in problem.members[pool] if ref.pool == pool]
        shares[rows] = fair_shares(int(regular[rows].sum()), usual[rows])

    overtime = Counter[UnitRef]()
    for one in workload.schedule.overtime:
        overtime[one.unit] += one.minutes

    def unit_load(row: int) -> UnitLoad:
        unit = index.unit(workload.refs[row])
        return UnitLoad(
            id=unit.id,
            name=unit.name,
            days_worked=-(-int(worked[row]) // whole),
            days_at_work=-(-int(free[row].sum(dtype=np.int64)) // whole),
            fair_share=round(float(shares[row]) / whole, 2),
            hours_worked=to_hours(int(worked[row])),
            hours_at_work=to_hours(int(free[row].sum(dtype=np.int64))),
            fair_hours=round(float(shares[row]) / 60, 2),
            reserve=unit.reserve,
            overtime_hours=to_hours(overtime[workload.refs[row]]) * (not unit.reserve),
        )

    def hours(minutes: NDArray[np.int16]) -> list[float]:
        totals = minutes.sum(axis=0, dtype=np.int64)[days].tolist() if problem.has_hours else []
        return [to_hours(total) for total in totals]

    loads = []
    for pool, members in zip(index.pools, problem.members, strict=True):
        rows = [workload.rows[ref] for ref in members]
        own = rows[: len(pool.units)]
        is_countable = not problem.has_hours and not problem.has_skills
        loads.append(
            PoolLoad(
                id=pool.id,
                name=pool.name,
                booked=(booked[rows] > 0).sum(axis=0)[days].tolist(),
                at_work=(free[rows] > 0).sum(axis=0)[days].tolist(),
                imbalance=round(float((((regular[own] - shares[own]) / whole) ** 2).sum()), 2),
                imbalance_floor=round(imbalance_floor(shares[own] / whole), 2) if is_countable else 0.0,
                units=[unit_load(row) for row in own],
                also=[index.unit(ref).name for ref in members[len(own) :]],
                booked_hours=hours(booked[rows]),
                hours_at_work=hours(free[rows]),
            )
        )
    return loads
