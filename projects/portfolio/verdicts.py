"""One verdict on each project's due date, from its finish and its odds together."""

from typing import Literal, NamedTuple

from projects.portfolio.odds import ProjectOdds, chance_text
from projects.portfolio.outcome import Outcome, PlannedProject
from projects.portfolio.wording import counted

Kind = Literal["late", "at_risk", "on_time"]
SAFE_CHANCE = 0.8


class Verdict(NamedTuple):
    kind: Kind
    days_late: int
    chance: float | None  # of keeping the date; None with no odds, and once it has finished
    is_finished: bool

    @property
    def is_worrying(self) -> bool:
        return self.kind != "on_time" and not self.is_finished

    @property
    def tone(self) -> str:
        return {"late": "bad", "at_risk": "warn", "on_time": "good"}[self.kind]

    @property
    def text(self) -> str:
        if self.kind == "late":
            return f"{'Finished ' * self.is_finished}{counted(self.days_late, 'day')} late"
        words = "At risk" if self.kind == "at_risk" else "Finished on time" if self.is_finished else "On time"
        return words if self.chance is None else f"{words}: {chance_text(self.chance)} sure"


def verdict_on(project: PlannedProject, outcome: Outcome) -> Verdict | None:
    """None if it has no due date."""
    if project.due is None:
        return None
    is_finished = project.last_day < outcome.status_date
    odds = outcome.odds.of(project.name) if outcome.odds and not is_finished else None
    chance = chance_on_time(odds) if odds else None
    # By the figure that is shown, so that "80%" never has two verdicts.
    is_at_risk = chance is not None and round(chance, 2) < SAFE_CHANCE
    kind: Kind = "late" if project.days_late else "at_risk" if is_at_risk else "on_time"
    return Verdict(kind, project.days_late, chance, is_finished)


def count_at_risk(outcome: Outcome) -> int:
    verdicts = (verdict_on(project, outcome) for project in outcome.projects)
    return sum(verdict is not None and verdict.kind == "at_risk" for verdict in verdicts)


def chance_on_time(odds: ProjectOdds) -> float | None:
    """That every future agrees proves no certainty, unless nothing is in doubt."""
    chance = odds.chance_on_time
    return chance if chance is None or odds.p05 == odds.p95 else min(max(chance, 0.001), 0.999)
