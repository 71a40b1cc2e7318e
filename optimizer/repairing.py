from optimizer.assignment.stage import as_booked
from optimizer.problem import Problem
from optimizer.scheduling.repair import least_change
from optimizer.solution import Solution


def repair(problem: Problem) -> Solution:
    """Both stages in one: the plan that departs least from each activity's `previous`, and holds.

    It gives the same answer on any machine and under any load. Raises `Impossible` or `NoPlanFound`.
    """
    return as_booked(problem, least_change(problem))
