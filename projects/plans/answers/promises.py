"""When a tentative project could finish: around the plan as it stands, and with everything free to move."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from django.db.models import QuerySet

from projects.models import Plan, Project, Run
from projects.planning.holding import moved_work
from projects.plans.answers.known import Known, changes_of
from projects.plans.answers.what_ifs import FITS, is_outdated, yardstick
from projects.plans.comparing import ProjectChange, compare
from projects.plans.comparing.plans import DueChange
from projects.portfolio.calendars import build_calendar
from projects.portfolio.odds import ProjectOdds
from projects.portfolio.outcome import LeftOut, PlannedProject

# Smaller losses can come from playing two plans out a limited number of times.
LEAST_CHANCE_LOST = 0.05
LEAST_DAYS_LOST = 2
OFFERS = {"p80": "The 80% date", "due": "Its due date", "planned": "The planned finish"}


@dataclass(frozen=True)
class Offer:
    day: date
    chance: float | None  # of finishing by then; None if the plan has no odds
    kind: str  # one of OFFERS

    @property
    def label(self) -> str:
        return OFFERS[self.kind]


@dataclass(frozen=True)
class OddsLoss:
    old: ProjectOdds
    new: ProjectOdds


@dataclass(frozen=True)
class Fit:
    run: Run
    plan: Plan | None = None
    project: PlannedProject | None = None  # None if it could not be planned
    refusal: LeftOut | None = None
    offers: list[Offer] = field(default_factory=list)
    payers: list[ProjectChange] = field(default_factory=list)  # the other projects that finish later, or not at all
    late_work: list[DueChange] = field(default_factory=list)  # their activities that go further past a due date
    odds_lost: list[OddsLoss] = field(default_factory=list)
    moved: int = 0  # other projects' activities, to other days, hours or people
    held: Plan | None = None  # without the project


@dataclass(frozen=True)
class Promise:
    around: Fit | None  # None if there is no other work
    freely: Fit
    active: Run | None  # the next to finish
    percent: int
    days_sooner: int  # working days that moving other work gains
    holds_published: bool  # else a re-plan of today's data was held, because the published plan no longer fits it
    is_outdated: bool

    @property
    def fits(self) -> list[Fit]:
        return [fit for fit in (self.around, self.freely) if fit]


def fits_of(project: Project) -> QuerySet[Run]:
    """Newest first."""
    return Run.objects.filter(purpose__in=FITS, what_if={"confirmed": [project.name]}).defer("trace")


def latest_promise(project: Project) -> Promise | None:
    runs = list(fits_of(project).select_related("plan", "baseline")[:2])
    if not runs:
        return None
    runs = [run for run in runs[::-1] if run is runs[0] or run.purpose == Run.Purpose.FIT_AROUND]
    steps = [*filter(None, [runs[0].baseline]), *runs]
    active = next((run for run in steps if run.is_active), None)
    *first, freely = (Fit(run) if active else _fit(run, project) for run in runs)
    around, sooner = first[0] if first else None, 0
    if around and around.project and freely.project and freely.plan:
        day = build_calendar(freely.plan.portfolio.calendar, freely.plan.status_date).day
        sooner = day(around.project.last_day) - day(freely.project.last_day)
    return Promise(
        around=around,
        freely=freely,
        active=active,
        percent=round(100 * sum(run.progress if run.is_active else 1 for run in steps) / len(steps)),
        days_sooner=max(sooner, 0),
        holds_published=Plan.objects.filter(pk=runs[0].started_from_id or 0, is_what_if=False).exists(),
        is_outdated=is_outdated(freely.run),
    )


def _fit(run: Run, project: Project) -> Fit:
    own: Plan | None = getattr(run, "plan", None)
    if own is None:
        return Fit(run)
    best = Known(run).best(changes_of(run), run) if run.purpose == Run.Purpose.FIT_FREELY else None
    plan, held = (best and best.plan) or own, yardstick(own).plan
    comparison = compare(held, plan)
    others = [change for change in comparison.projects if change.old and change.old.id != project.pk]
    left_out = {one.project_id: one for one in plan.outcome.left_out}
    planned = next((one for one in plan.outcome.projects if one.id == project.pk), None)
    return Fit(
        run=run,
        plan=plan,
        project=planned,
        refusal=left_out.get(project.pk),
        offers=_offers(plan, planned) if planned else [],
        payers=sorted(
            (change for change in others if change.shift > 0 or (change.old and change.old.id in left_out)),
            key=lambda change: -change.shift,
        ),
        late_work=[change for change in comparison.due if change.old and change.new.days_late > change.old.days_late],
        odds_lost=list(_odds_lost(getattr(run.baseline, "plan", None), plan)),
        moved=len(moved_work(held.outcome, plan.outcome)) if held else 0,
        held=held,
    )


def _offers(plan: Plan, project: PlannedProject) -> list[Offer]:
    """The 80% date first. No date is offered that the plan itself misses."""
    odds = plan.outcome.odds.of(project.name) if plan.outcome.odds else None
    offers: dict[date, Offer] = {}
    for kind, day in zip(OFFERS, (odds.p80 if odds else None, project.due, project.last_day), strict=True):
        if day and day >= project.last_day:
            offers.setdefault(day, Offer(day, odds.chance_by(day) if odds else None, kind))
    return list(offers.values())


def _odds_lost(without: Plan | None, plan: Plan) -> Iterator[OddsLoss]:
    """Against the held plan as it was played out on the same day."""
    before, after = without and without.outcome.odds, plan.outcome.odds
    if not (before and after):
        return
    day = build_calendar(plan.portfolio.calendar, plan.status_date).day
    for old in before.projects:
        if new := after.of(old.name):
            chance = (old.chance_on_time or 0) - (new.chance_on_time or 0)
            days = day(new.p80 or after.horizon) - day(old.p80) if old.p80 else 0
            if chance >= LEAST_CHANCE_LOST or days >= LEAST_DAYS_LOST:
                yield OddsLoss(old, new)
