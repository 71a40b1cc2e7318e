"""What costing needs of a plan. It is kept beside the record, which is slow to turn into lines."""

import zlib
from typing import NamedTuple

import msgspec
import numpy as np

from projects.models import Plan, PlanRecord
from projects.planning.money.lines import LINE, MADE_UP, START, Estimate, Keys, Lines, lines_of, planned_projects
from projects.planning.money.tariff import History, Tariff
from projects.portfolio.document import Portfolio
from projects.portfolio.odds import Overrun
from projects.portfolio.outcome import Outcome

Finishes = dict[int, tuple[int, Overrun | None]]  # by project: its days late, and how its hours may stray
Packed = tuple[bytes, bytes, dict[int, Estimate], Finishes, dict[int, History]]


class PlanLines(NamedTuple):
    lines: Lines
    projects: Finishes
    added: dict[int, History]  # the rates of the units that a what-if added


def plan_lines(plan: Plan | None) -> PlanLines:
    if plan is None:
        return PlanLines(Lines.joined([]), {}, {})
    record = PlanRecord.objects.filter(plan=plan)
    if (packed := record.values_list("lines", flat=True).get()) is None:
        record.update(lines=(packed := pack_lines(plan.portfolio, plan.outcome)))
    hours, starts, estimates, projects, added = msgspec.msgpack.decode(zlib.decompress(packed), type=Packed)
    return PlanLines(Lines(np.frombuffer(hours, LINE), np.frombuffer(starts, START), estimates), projects, added)


def pack_lines(portfolio: Portfolio, outcome: Outcome) -> bytes:
    keys, lateness = Keys(portfolio), {project.id: project.days_late for project in outcome.projects}
    overruns = {project.id: project.overrun for project in outcome.odds.projects} if outcome.odds else {}
    projects = {
        keys.of(project): (lateness.get(project.id, 0), overruns.get(project.id))
        for project in planned_projects(portfolio, outcome)
    }
    added = {key: history for key, history in Tariff.of(portfolio, keys).units.items() if key >= MADE_UP}
    lines = lines_of(portfolio, outcome, keys)
    packed: Packed = lines.hours.tobytes(), lines.starts.tobytes(), lines.estimates, projects, added
    return zlib.compress(msgspec.msgpack.encode(packed), level=1)
