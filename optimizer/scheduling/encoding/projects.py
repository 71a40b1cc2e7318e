"""The table of projects."""

from typing import NamedTuple

from optimizer.paths import critical_paths
from optimizer.problem import Problem
from optimizer.records import Index, Int, Long, Records, table
from optimizer.scheduling.encoding.network import NEVER


class ProjectRow(NamedTuple):
    """In working days."""

    first_member: Index
    end_member: Index
    priority: Long = 0
    due: Int = NEVER
    undelayed: Int = 0  # its release plus its critical path
    finished: Int = 0  # the last end of its finished work


def project_table(problem: Problem, member_counts: list[int]) -> Records:
    finished = [-NEVER] * len(problem.projects)
    for activity in problem.activities:
        if activity.actual and activity.actual.end is not None:
            end = problem.finish_of(activity.project, activity.actual.end)
            finished[activity.project] = max(finished[activity.project], end)
    busy, rows, first = {activity.project for activity in problem.activities}, [], 0
    for index, (project, path) in enumerate(zip(problem.projects, critical_paths(problem), strict=True)):
        row = ProjectRow(first, first := first + member_counts[index])
        if index in busy:
            row = row._replace(
                priority=project.priority,
                due=NEVER if project.due is None else problem.office_day(project.due),
                undelayed=problem.office_day(project.release) + path,
                finished=finished[index],
            )
        rows.append(row)
    return table(ProjectRow, rows)
