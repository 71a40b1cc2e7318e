"""Taking baselines from plans, and noting each published finish with what moved it."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from functools import lru_cache
from zoneinfo import ZoneInfo

import msgspec
from django.db.models import Max

from projects.models import Baseline, Forecast, Organisation, Plan, Project, Publication
from projects.planning.slips import Reason, Slip, slip_between
from projects.planning.versions import Version
from projects.plans.money import Books
from projects.portfolio.baselines import BaselineActivity
from projects.portfolio.rates import from_cents, to_cents
from projects.storage.baselines import baseline_of, free_baseline_name
from projects.storage.history import locked


def baselines_from(plan: Plan, projects: Collection[int], day: date, *, is_past: bool = False) -> list[Baseline]:
    """Unsaved and unnamed. Hours and cost are as they stand today, so a plan of the past has its own hours alone."""
    if not projects:
        return []
    outcome, rows = plan.outcome, defaultdict(list)
    books = None if is_past else Books(*projects if len(projects) == 1 else ())
    money, amounts = (books.by(plan), books.by_activity(plan)) if books else (None, {})
    for work in outcome.activities:
        if work.project_id in projects:
            planned = sum(sum(one.hours_by_day(outcome.day_hours).values()) for one in work.assignments)
            hours, cents = amounts.get(work.id or 0, (planned, 0))
            own = money and money.of(work.project_id)
            cost = from_cents(cents) if own and own.has_cost else None
            row = BaselineActivity(work.first_day, work.last_day, round(hours, 4), cost, work.id, work.activity)
            rows[work.project_id].append(row)
    found = []
    for project in (one for one in outcome.projects if one.id in rows):
        own = money and money.of(project.id)  # whose totals include its retainers
        totals = (
            {"hours": round(own.hours, 4), "cost_cents": None if own.cost is None else to_cents(own.cost)}
            if own
            else {}
        )
        baseline = baseline_of(rows[project.id], project_id=project.id, plan_id=plan.pk, day=day, **totals)
        baseline.last_day, baseline.due = project.last_day, project.due
        found.append(baseline)
    return found


def note_forecasts(plan: Plan, projects: Collection[int], day: date) -> None:
    """The caller holds the lock."""
    newest = Forecast.objects.filter(project__in=projects).values("project").annotate(last=Max("pk")).values("last")
    before = {one.project_id: one for one in Forecast.objects.filter(pk__in=newest).defer("reasons")}

    @lru_cache(maxsize=3)
    def version(pk: int) -> Version | None:
        found = plan if pk == plan.pk else Plan.objects.filter(pk=pk).first()
        return Version(found.portfolio, found.outcome) if found else None

    def slip(last: Forecast | None, finish: date) -> Slip:
        if last is None or last.last_day == finish or (new := version(plan.pk)) is None:
            return Slip(0, [])
        if old := version(last.plan_id):
            return slip_between(old, new, last.project_id)
        unknown = Reason("plan", f"Plan {last.plan_id} had been deleted, so the two could not be compared.")
        return Slip(new.calendar.end(finish) - new.calendar.end(last.last_day), [unknown])

    rows = []
    for one in (one for one in plan.outcome.projects if one.id in projects):
        days, reasons = slip(before.get(one.id or 0), one.last_day)
        values = {"last_day": one.last_day, "due": one.due, "moved": days, "reasons": msgspec.to_builtins(reasons)}
        rows.append(Forecast(project_id=one.id, plan_id=plan.pk, day=day, **values))
    Forecast.objects.bulk_create(rows, batch_size=200)


def note_publication(publication: Publication, day: date, *, is_past: bool = False) -> None:
    """The caller holds the lock."""
    plan = publication.plan
    held = Project.objects.filter(pk__in=[one.id for one in plan.outcome.projects], template=False)
    note_forecasts(plan, set(held.values_list("pk", flat=True)), day)
    bare = set(held.filter(baselines=None).values_list("pk", flat=True))
    baselines = baselines_from(plan, bare, day, is_past=is_past)
    for baseline in baselines:
        baseline.name, baseline.in_use = f"Published in plan {plan.pk}" if is_past else "First published", True
    Baseline.objects.bulk_create(baselines, batch_size=20)
    Publication.objects.filter(pk=publication.pk).update(has_forecasts=True)


def note_promise(plan: Plan, project: int, day: date) -> Baseline:
    """For the plan by which a project was confirmed. The caller holds the lock, and saves the baseline."""
    catch_up()
    note_forecasts(plan, {project}, day)
    [baseline] = baselines_from(plan, {project}, day)
    baseline.name = free_baseline_name(project, "Promised")
    return baseline


def catch_up() -> None:
    """With plans that an earlier release published, oldest first. Call it before reading either, or deleting plans."""
    waiting = Publication.objects.filter(has_forecasts=False)
    while waiting.exists():
        with locked() as organisation:  # one at a time, so that edits get their turn
            if publication := waiting.last():
                day = publication.at.astimezone(ZoneInfo(organisation.time_zone)).date()
                note_publication(publication, day, is_past=True)


def baselines_in_use(plan: Plan) -> list[Baseline]:
    catch_up()
    return list(Baseline.objects.filter(in_use=True, project__in=[one.id for one in plan.outcome.projects]))


def standing_now(project: Project) -> Baseline | None:
    """What a baseline would hold if it were taken now. None if the published plan does not have the project."""
    plan = None if project.template else Plan.published()
    return next(iter(baselines_from(plan, {project.pk}, Organisation.get().today())), None) if plan else None
