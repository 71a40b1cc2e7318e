"""People against skills. A skill is a pool that someone is in."""

from collections import defaultdict
from dataclasses import dataclass

from django.db.models import Q
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import render

from projects.access import SignedInRequest, planners
from projects.models import Organisation, Pool, Unit
from projects.views.common.asking import page_of

MOST_COLUMNS = 60


@dataclass
class Skill:
    pool: Pool
    holders: list[Unit]

    @property
    def is_scarce(self) -> bool:
        return len(self.holders) == 1


@planners
def skills_page(request: SignedInRequest) -> HttpResponse:
    kind = Unit.Kind.MACHINE if "machines" in request.GET else Unit.Kind.PERSON
    here = Unit.objects.filter(Q(leaves=None) | Q(leaves__gte=Organisation.get().today()))
    here = here.exclude(pool__project__archived=True)
    units = here.filter(kind=kind).order_by(Lower("pool__name"), Lower("name"))
    also: dict[int, set[int]] = defaultdict(set)
    for unit_id, pool_id in Unit.also_in.through.objects.values_list("unit_id", "pool_id"):
        also[unit_id].add(pool_id)
    holders, ours = defaultdict(list), set()
    for unit in here.only("name", "kind", "pool_id"):
        for pool_id in (unit.pool_id, *also[unit.pk]):
            holders[pool_id].append(unit)
            if unit.kind == kind:
                ours.add(pool_id)
    pools = Pool.objects.exclude(project__archived=True).order_by(Lower("name"))
    skills = [Skill(pool, holders[pool.pk]) for pool in pools]
    page = page_of(request, units)
    on_page = {pool_id for unit in page for pool_id in (unit.pool_id, *also[unit.pk])}
    columns = [skill for skill in skills if skill.pool.pk in (ours if len(ours) <= MOST_COLUMNS else on_page)]

    def mark(unit: Unit, skill: Skill) -> str:
        return "own" if skill.pool.pk == unit.pool_id else "also" if skill.pool.pk in also[unit.pk] else ""

    context = {
        "kind": kind,
        "has_machines": here.filter(kind=Unit.Kind.MACHINE).exists(),
        "page": page,
        "columns": columns,
        "rows": [(unit, [(skill, mark(unit, skill)) for skill in columns]) for unit in page],
        "scarce": [skill for skill in skills if skill.is_scarce and skill.pool.pk in ours],
        "vacant": [skill.pool for skill in skills if not skill.holders],
    }
    return render(request, "people/skills.html", context)
