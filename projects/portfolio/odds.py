"""How likely a plan's finishes are. Plans keep this with their outcome, so a field added later needs a default."""

from datetime import date

from msgspec import Struct

USUAL_SPREAD = 45  # per cent: one time in ten, work with no range overruns its estimate by more than this


class Risk(Struct, kw_only=True):
    activity: int  # its place in Outcome.activities; it may be another project's
    days: float  # that it overruns while the project's finish waits for it, on average over all futures
    chance: float  # that the finish waits for it


class Overrun(Struct, array_like=True, frozen=True):
    """The hours to come over those planned, which 20, 50 and 80 per cent of all futures stay within."""

    p20: float
    p50: float
    p80: float


class ProjectOdds(Struct, kw_only=True):
    """A date is None if it lies beyond `Odds.horizon`."""

    id: int | None
    name: str
    planned: date
    due: date | None
    p05: date | None
    p50: date | None
    p80: date | None
    p95: date | None
    chance_on_time: float | None  # None without a due date
    risks: list[Risk]  # the worst first
    chances: dict[date, float] = {}  # of finishing by `planned`, `p80` and `due`, any of which may be promised
    overrun: Overrun | None = None

    def chance_by(self, day: date) -> float | None:
        """That every future agrees proves no certainty, unless nothing is in doubt."""
        chance = self.chances.get(day)
        return chance if chance is None or self.p05 == self.p95 else min(max(chance, 0.001), 0.999)


class Replacement(Struct, kw_only=True):
    """Someone who may leave with work that no colleague can take over. The dates assume that they are replaced."""

    unit: str
    chance: float


class Odds(Struct, kw_only=True):
    futures: int
    spread: float
    horizon: date  # the last day played
    projects: list[ProjectOdds]  # like Outcome.projects
    replacements: list[Replacement] = []

    def of(self, name: str) -> ProjectOdds | None:
        return next((project for project in self.projects if project.name == name), None)


def chance_text(chance: float) -> str:
    """Rounding never makes a doubt look like a certainty."""
    if 0 < chance < 0.01 or 0.99 < chance < 1:
        return "under 1%" if chance < 0.5 else "over 99%"
    return f"{chance:.0%}"
