"""Money as it stands today: the hours worked, and a plan's other hours at the rates of their days.

Pages and routes that others may open too get it through `money_for` or `books_for`.
"""

import zlib
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
from django.db.models import Q, QuerySet, Sum

from projects.models import (
    Activity,
    Duty,
    HoursWorked,
    Mode,
    Organisation,
    PastLines,
    Plan,
    Progress,
    Project,
    ProjectHours,
    User,
)
from projects.planning.money.catching_up import caught_up, without
from projects.planning.money.figures import Money, ProjectMoney, Standing, Terms, WorkedSum, add_up
from projects.planning.money.lines import (
    HOUR,
    LINE,
    START,
    Lines,
    Report,
    Table,
    sums_by,
)
from projects.planning.money.tariff import NONE
from projects.plans.lines import PlanLines, plan_lines
from projects.storage.tariffs import noted_tariff, with_typed_rates
from projects.storage.worked import batches


def firm_money() -> Money:
    """Of every project, by the published plan."""
    return Books().by(Plan.published())


def project_money(project: Project, plan: Plan | None = None, *, by_day: bool = False) -> ProjectMoney:
    """By the published plan, unless another is given."""
    return Books(project.pk, by_day=by_day).by(plan or Plan.published()).projects[0]


def books_for(user: User, project: int | None = None) -> "Books | None":
    return Books(project) if user.sees_money else None


def money_for(user: User, plan: Plan | None, project: int | None = None) -> Money | None:
    """None if the user may not see money, or the firm has typed none."""
    books = books_for(user, project)
    return books.by(plan) if books else None


class Books:
    """All that is the same whichever plan is asked about, read once."""

    def __init__(self, project: int | None = None, *, by_day: bool = False) -> None:
        self._today, self._by_day = Organisation.get().today(), by_day
        self._project = project
        self._projects = list(self._only(Project.objects.filter(template=False), "pk").defer("notes"))
        amounts = ("hours", "cost_cents", "billed_cents")
        sums = self._only(ProjectHours.objects.all(), "project_id").values_list("project_id", "month", *amounts)
        if by_day:
            days = self._only(HoursWorked.objects.all(), "project_id").values_list("project_id", "day")
            sums = days.annotate(*(Sum(name) for name in amounts))
        self._worked = list(map(WorkedSum._make, sums))
        costs = self._only(Mode.objects.exclude(cost=None), "activity__project").order_by().values_list("pk", "cost")
        self._tariff = replace(with_typed_rates(noted_tariff(), self._today), costs=dict(costs))

    def by(self, plan: Plan | None) -> Money:
        """A project that the plan does not hold has only its past."""
        planned = plan_lines(plan)
        others = {project.pk for project in self._projects} - planned.projects.keys()
        parts, published = [self._up_to_date(planned.lines)], None if plan and plan.is_published else Plan.published()
        if others and published and (held := others & (former := plan_lines(published)).projects.keys()):
            parts.append(self._up_to_date(former.lines).past_of(held, self._today))
            others -= held
        parts.append(self._kept(others))
        tariff = replace(self._tariff, units=self._tariff.units | planned.added)
        terms = [*self._terms(planned), *self._deleted()]
        return add_up(terms, Lines.joined(parts), tariff, self._worked, self._today, by_day=self._by_day)

    def by_activity(self, plan: Plan) -> dict[int, tuple[float, int]]:
        """The hours of each of the plan's activities, and its cost in cents."""
        lines, hours, cents = self._up_to_date(plan_lines(plan).lines), Counter[int](), Counter[int]()
        works, places = np.unique(lines.hours["work"], return_inverse=True)
        for totals, amounts in ((hours, lines.hours["hours"]), (cents, self._tariff.price(lines.hours).cost)):
            totals.update(dict(zip(works.tolist(), sums_by(places, amounts, len(works)).tolist(), strict=True)))
        planned, fixed = lines.starts["work"].tolist(), self._tariff.fixed(lines.starts)
        cents.update(dict(zip(planned, np.where(fixed == NONE, 0, fixed).tolist(), strict=True)))
        for keys in batches(planned):
            worked = HoursWorked.objects.filter(activity_id__in=keys).values_list("activity_id")
            for key, amount, cost in worked.annotate(Sum("hours"), Sum("cost_cents")):
                hours[key] += round(amount * HOUR)
                cents[key] += cost
        return {key: (hours[key] / HOUR, cents[key]) for key in planned}

    def keep_past(self, plan: Plan, projects: Collection[int]) -> None:
        lines = self._up_to_date(plan_lines(plan).lines)
        for project in projects:
            past = lines.past_of([project], self._today)
            packed = {"hours": zlib.compress(past.hours.tobytes()), "starts": zlib.compress(past.starts.tobytes())}
            PastLines.objects.update_or_create(project_id=project, defaults=packed)

    def _only(self, rows: QuerySet[Any], column: str) -> QuerySet[Any]:
        return rows if self._project is None else rows.filter(**{column: self._project})

    def _up_to_date(self, lines: Lines) -> Lines:
        if self._project is not None:
            hours, starts = (table.compress(table["project"] == self._project) for table in (lines.hours, lines.starts))
            own = lines.estimates.keys() & set(starts["work"].tolist())
            lines = Lines(hours, starts, {key: lines.estimates[key] for key in own})
        planned = self._only(Activity.objects.order_by(), "project").filter(
            project__in=np.unique(lines.starts["project"]).tolist()
        )
        live = {*planned.values_list("pk", flat=True), *(-pk for pk in Duty.objects.values_list("pk", flat=True))}
        reports = {
            pk: Report(*values)
            for keys in batches(lines.estimates)
            for pk, *values in Progress.objects.filter(activity__in=keys).values_list("activity", *Report._fields)
        }
        gone = {*lines.starts["work"].tolist(), *np.unique(lines.hours["work"]).tolist()} - live
        ended = [project.pk for project in self._projects if project.archived]
        return without(caught_up(lines, self._recorded(lines), reports, self._today), gone, ended, self._today)

    def _kept(self, projects: set[int]) -> Lines:
        rows = self._only(PastLines.objects.all(), "project_id").values_list("project_id", "hours", "starts")
        lines = Lines.joined(
            Lines(np.frombuffer(zlib.decompress(hours), LINE), np.frombuffer(zlib.decompress(starts), START), {})
            for project, hours, starts in rows
            if project in projects
        )
        return caught_up(lines, recorded, {}, self._today) if len(recorded := self._recorded(lines)) else lines

    def _recorded(self, lines: Lines) -> Table:
        """The hours worked on the work that these lines are of."""
        hours = lines.hours.compress(np.isin(lines.hours["project"], list({one.project for one in self._worked})))
        works = np.unique(hours["work"]).tolist()
        wanted = [Q(activity_id__in=keys) for keys in batches(key for key in works if key > 0)]
        if len(retained := hours.compress(hours["work"] < 0)):
            # No index begins with the duty, so its lines are found through their units and days.
            first, last = (date.fromordinal(int(day)) for day in (retained["day"].min(), retained["day"].max()))
            days = Q(day__range=(first, last), duty_id__isnull=False)
            wanted += [days & Q(unit_id__in=units) for units in batches(np.unique(retained["unit"]).tolist())]
        rows = [
            (0, activity or -(duty or 0), unit or 0, 0, day.toordinal(), round(amount * HOUR), 0)
            for some in wanted
            for activity, duty, unit, day, amount in HoursWorked.objects.filter(some).values_list(
                "activity_id", "duty_id", "unit_id", "day", "hours"
            )
        ]
        return np.array(rows, LINE)

    def _terms(self, planned: PlanLines) -> Iterator[Terms]:
        for one in self._projects:
            standing: Standing = (
                "archived" if one.archived else "planned" if one.pk in planned.projects else "unplanned"
            )
            days_late, overrun = planned.projects[one.pk] if standing == "planned" else (0, None)
            # An offer that was archived has earned nothing.
            fee = None if one.archived and one.tentative else one.fee
            yield Terms(one.pk, one.name, standing, one.due or one.release, fee, one.late_cost, days_late, overrun)

    def _deleted(self) -> Iterator[Terms]:
        for key in sorted({one.project for one in self._worked} - {project.pk for project in self._projects}):
            name = HoursWorked.objects.filter(project_id=key).values_list("project_name", flat=True)[0]
            yield Terms(key, name, "deleted", date.min)


def keep_past_lines(previous: Plan | None, plan: Plan) -> None:
    """For a plan that is being published, and has its rows. Projects that leave take their assumed hours along."""
    held = plan.activities.values("project_id")
    resting = Q(archived=True) | Q(tentative=True)
    retained = Project.objects.filter(activities=None, duties__isnull=False)  # plans have no rows for these
    PastLines.objects.filter(Q(project_id__in=held) | Q(project_id__in=retained.exclude(resting))).delete()
    if previous:
        leaving = set(previous.activities.exclude(project_id__in=held).values_list("project_id", flat=True))
        ended = retained.filter(resting).exclude(pk__in=PastLines.objects.values("project_id"))
        if leaving := leaving.union(ended.values_list("pk", flat=True)):
            Books().keep_past(previous, leaving)
