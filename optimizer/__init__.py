"""Plans a portfolio in two stages: `schedule` picks modes and dates, and `assign` picks names.

`play_out` then finds how sure the plan's finishes are.

The names below load on first use, so that a web process, which only builds problems, never loads Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from optimizer.checker import InvalidSolution, check
from optimizer.errors import Impossible, NoPlanFound, PlanningError
from optimizer.problem import Problem
from optimizer.search import Progress, Search
from optimizer.solution import Schedule, Solution

if TYPE_CHECKING:
    from optimizer.assignment.stage import assign
    from optimizer.compiling import compile_kernels
    from optimizer.forecast.stage import compile_forecast, play_out
    from optimizer.repairing import repair
    from optimizer.scheduling.stage import schedule

__all__ = [
    "Impossible",
    "InvalidSolution",
    "NoPlanFound",
    "PlanningError",
    "Problem",
    "Progress",
    "Schedule",
    "Search",
    "Solution",
    "assign",
    "check",
    "compile_forecast",
    "compile_kernels",
    "play_out",
    "repair",
    "schedule",
]

_HOMES = {
    "assign": "assignment.stage",
    "compile_forecast": "forecast.stage",
    "compile_kernels": "compiling",
    "play_out": "forecast.stage",
    "repair": "repairing",
    "schedule": "scheduling.stage",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'optimizer' has no attribute {name!r}")
    return getattr(import_module(f"optimizer.{_HOMES[name]}"), name)
