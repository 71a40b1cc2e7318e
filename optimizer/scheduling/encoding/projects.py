"""The table of projects."""

from typing import NamedTuple

from optimizer.paths import buffer_of, critical_paths
from optimizer.problem import Problem
from optimizer.records import Index, Int, Long, Price, Records, table
from optimizer.scheduling.encoding.network import NEVER
from optimizer.scheduling.objective.prices import PRICES
from optimizer.scheduling.objective.tariff import Tariff


class ProjectRow(NamedTuple):
    """In working days."""

    first_member: Index
    end_member: Index
    priority: Long = 0
    delay_weight: Int = 0  # its priority, in the part of the cost that its delay belongs to; else 0
    first_weight: Int = 0
    late_weight: Int = 0
    late_cost: Long = 0  # for a day, in place of that
    buffer_begins: Int = NEVER
    buffer_price: Price = 0
    buffer_rise: Price = 0  # of that price, with each day used
    due: Int = NEVER
    undelayed: Int = 0  # its release plus its critical path
    finished: Int = 0  # the last end of its finished work


def project_table(problem: Problem, tariff: Tariff, member_counts: list[int]) -> Records:
    finished = [-NEVER] * len(problem.projects)
    for activity in problem.activities:
        if activity.actual and activity.actual.end is not None:
            end = problem.finish_of(activity.project, activity.actual.end)
            finished[activity.project] = max(finished[activity.project], end)
    busy, rows, first = {activity.project for activity in problem.activities}, [], 0
    for index, (project, path) in enumerate(zip(problem.projects, critical_paths(problem), strict=True)):
        row = ProjectRow(first, first := first + member_counts[index])
        if index in busy:
            due = NEVER if project.due is None else problem.office_day(project.due)
            buffer = buffer_of(problem, index, path)
            row = row._replace(
                priority=project.priority,
                delay_weight=project.priority * (not project.is_first and not project.is_just_in_time),
                first_weight=project.priority * project.is_first,
                late_weight=project.priority * (project.late_cost is None),
                late_cost=tariff.amount(project.late_cost or 0),
                buffer_begins=due - buffer,
                buffer_price=PRICES.buffer,
                buffer_rise=round(64 * (PRICES.last_of_buffer - PRICES.buffer) / max(buffer, 4)) / 64,
                due=due,
                undelayed=problem.office_day(project.release) + path,
                finished=finished[index],
            )
        rows.append(row)
    return table(ProjectRow, rows)
