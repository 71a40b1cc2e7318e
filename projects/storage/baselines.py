"""Storing baselines, and taking them from files and to files. The caller holds the lock."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

import msgspec
from msgspec.structs import replace

from projects.exchange.merging.portfolio import Merged
from projects.models import Baseline
from projects.portfolio.baselines import FILE_BASELINES, BaselineActivity, Baselines
from projects.portfolio.document import Project
from projects.portfolio.rates import to_cents


def baseline_of(activities: list[BaselineActivity], **values: object) -> Baseline:
    """Not yet saved. Its totals are those of its activities, unless they are given."""
    costs = [one.cost for one in activities if one.cost is not None]
    totals = {
        "first_day": min(one.first_day for one in activities),
        "last_day": max(one.last_day for one in activities),
        "hours": round(sum(one.hours for one in activities), 4),
        "cost_cents": sum(map(to_cents, costs)) if costs else None,
    }
    return Baseline(rows=msgspec.to_builtins(activities), **totals | values)


def put_in_use(baseline: Baseline) -> None:
    Baseline.objects.filter(project=baseline.project_id, in_use=True).update(in_use=False)
    baseline.in_use = True
    baseline.save()


def free_baseline_name(project: int, name: str) -> str:
    taken = {one.casefold() for one in Baseline.objects.filter(project=project).values_list("name", flat=True)}
    names = (name, *(f"{name} ({number})" for number in range(2, len(taken) + 2)))
    return next(one for one in names if one.casefold() not in taken)


def for_file(projects: list[int | None], *, with_money: bool) -> Baselines:
    """Number 0 is the one in use, and the newest others follow, oldest first."""
    own: dict[int, list[Baseline]] = defaultdict(list)
    for baseline in Baseline.objects.filter(project__in=projects).order_by("-in_use", "-id"):
        own[baseline.project_id].append(baseline)
    found: Baselines = defaultdict(dict)
    for project, (first, *others) in own.items():
        for number, one in enumerate([first, *reversed(others[: FILE_BASELINES - 1])]):
            for row in (*one.activities, BaselineActivity(one.first_day, one.last_day, one.hours, one.cost, -project)):
                found[row.id][number] = row if with_money else replace(row, cost=None)
    return found


def new_in_file(merged: Merged, *, with_money: bool) -> Iterator[tuple[Project, int, list[BaselineActivity]]]:
    """Those whose dates and hours no stored baseline has, with their numbers. An import never changes a baseline."""
    for project, stated in zip(merged.projects, merged.stated, strict=False):
        numbered = defaultdict(list)
        for activity, task in zip(project.activities, stated.tasks, strict=True):
            for number, row in task.baselines:
                cost = row.cost if with_money else None
                numbered[number].append(replace(row, id=activity.id, name=activity.name, cost=cost))
        stored = Baseline.objects.filter(project=project.id) if numbered and project.id else ()
        known = [_essence(one.activities) for one in stored]
        for number, rows in sorted(numbered.items()):
            if not any(_essence(rows) <= one for one in known):
                yield project, number, rows


def save_from_file(merged: Merged, today: date, *, with_money: bool) -> list[int]:
    """Once the activities have their ids. The first is put in use if its project had none."""
    saved = []
    for project, number, rows in list(new_in_file(merged, with_money=with_money)):
        assert project.id
        name = free_baseline_name(project.id, f"Imported baseline {number or ''}".strip())
        is_first = not Baseline.objects.filter(project=project.id).exists()
        baseline = baseline_of(rows, project_id=project.id, name=name, day=today, in_use=is_first)
        baseline.save()
        saved.append(baseline.pk)
    return saved


def delete_baselines(keys: list[int]) -> None:
    """Where one was in use, its project's newest takes over."""
    gone = Baseline.objects.filter(pk__in=keys)
    projects = list(gone.filter(in_use=True).values_list("project", flat=True))
    gone.delete()
    for project in projects:
        if newest := Baseline.objects.filter(project=project).last():
            put_in_use(newest)


def _essence(rows: list[BaselineActivity]) -> set[tuple[object, ...]]:
    return {(row.id, row.first_day, row.last_day, round(row.hours * 60)) for row in rows}
