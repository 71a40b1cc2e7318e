from itertools import count, islice
from typing import Any

from django import forms
from django.db.models import Case, F, Prefetch, Q, When
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, planners
from projects.editing.errors import quoted_list
from projects.editing.people import POOL_FIELDS
from projects.editing.records import Values
from projects.editing.rights import require
from projects.editing.skills import members_of
from projects.models import Absence, Organisation, Pool, Project, Unit
from projects.personal.rotas import turns_of
from projects.portfolio.wording import counted
from projects.storage.history import locked
from projects.views.common.asking import page_of, search_text
from projects.views.common.forms import EntryForm, MoneyField, NameField
from projects.views.common.gone import keeping_entries
from projects.views.common.outcomes import deleted, done

MOST_AT_ONCE = 500


class PoolForm(EntryForm):
    name = NameField(label="Pool name", help_text="What activities ask for, such as Fitters or Cranes.")
    project = forms.ModelChoiceField(Project.objects.all(), label="Used by", required=False, empty_label="All projects")
    rate = MoneyField(
        "Cost rate", "What an hour costs, for members with no rate of their own. A change holds from today."
    )
    bill_rate = MoneyField("Bill rate", "What an hour is billed at, where a project has no fee.")

    def __init__(self, request: SignedInRequest, pool: Pool | None = None, **initial: Any) -> None:
        super().__init__(request, pool, **initial)
        if not request.user.is_admin:
            self.fields["project"] = forms.ModelChoiceField(
                Project.objects.all(),
                label="Used by",
                empty_label="Choose a project",
                help_text="Only admins can share a pool between projects.",
            )


class UnitsForm(EntryForm):
    names = forms.CharField(
        label="Who is in it",
        required=False,
        widget=forms.Textarea({"rows": 5}),
        help_text="One name to a line. Someone who is in another pool already will be in both.",
    )
    kind = forms.ChoiceField(label="They are", choices=[(Unit.Kind.PERSON, "People"), (Unit.Kind.MACHINE, "Machines")])
    numbered = forms.IntegerField(
        label="Or how many",
        required=False,
        min_value=0,
        max_value=MOST_AT_ONCE,
        help_text="Numbered, to name later.",
    )

    def clean_names(self) -> list[str]:
        names = [" ".join(line.split()) for line in self.cleaned_data["names"].splitlines() if line.strip()]
        if len(names) > MOST_AT_ONCE:
            raise forms.ValidationError(f"Add at most {MOST_AT_ONCE} at once, or import a file.")
        return names


class NewPoolForm(PoolForm, UnitsForm):
    pass


@planners
def people(request: SignedInRequest) -> HttpResponse:
    search = search_text(request)
    pools = Pool.objects.select_related("project").order_by(F("project_id").asc(nulls_first=True), Lower("name"))
    if search:
        found = Unit.objects.filter(name__icontains=search)
        holds_one = Q(pk__in=found.values("pool")) | Q(pk__in=found.values("also_in"))
        pools = pools.filter(Q(name__icontains=search) | holds_one)
    page = page_of(request, pools.prefetch_related("units", "also"))
    today = Organisation.get().today()
    away = Absence.objects.filter(first_day__lte=today, last_day__gte=today, hours=None)
    context = {
        "page": page,
        "pools": [(pool, _matching(pool, search.casefold())) for pool in page],
        "search": search,
        "today": today,
        "shut_out": set(Unit.objects.filter(user__is_active=False).values_list("pk", flat=True)),
        "away": set(away.values_list("unit", flat=True)),
    }
    return render(request, "portfolio/people.html", context)


@planners
def new_pool(request: SignedInRequest) -> HttpResponse:
    def save(values: Values) -> tuple[Pool, list[Unit]]:
        with locked():
            pool = editing.save_pool(request.user, None, {key: values[key] for key in POOL_FIELDS if key in values})
            return pool, _add_units(request, pool, values)

    form = NewPoolForm(request, name=request.GET.get("name"), project=request.GET.get("project"))
    form.fields["name"].widget.attrs["autofocus"] = True
    if saved := form.submit(save):
        return done(request, f"Added the pool “{saved[0]}”.{_in_both(*saved)}", "people")
    return render(request, "portfolio/pool_new.html", {"form": form})


@planners
@keeping_entries(Pool)
def pool_units(request: SignedInRequest, pk: int) -> HttpResponse:
    def save(values: Values) -> list[Unit]:
        if not values["names"] and not values["numbered"]:
            raise forms.ValidationError({"names": "Type at least one name."})
        return _add_units(request, pool, values)

    pool = get_object_or_404(Pool.objects.select_related("project"), pk=pk)
    form = UnitsForm(request, kind=pool.units.values_list("kind", flat=True).first())
    if added := form.submit(save):
        return done(request, f"Added {_counted(added)} to “{pool}”.{_in_both(pool, added)}", "pool", pk)
    organisation = Organisation.get()
    coming = Prefetch("absences", Absence.objects.filter(last_day__gte=organisation.today()), to_attr="coming")
    members = members_of(pool).order_by(Case(When(pool=pool, then=0), default=1), "id")
    context = {
        "pool": pool,
        "page": page_of(request, members.select_related("user", "pool", "calendar").prefetch_related(coming)),
        "rotas": [(duty, turns_of(organisation, duty, organisation.today())) for duty in pool.duties.all()],
        "form": form,
        "organisation": organisation,
        "may_edit": editing.may_edit_pool(request.user, pool),
        "needed_by": Project.objects.filter(archived=False, activities__modes__needs__pool=pool).distinct(),
    }
    return render(request, "portfolio/pool.html", context)


@planners
@keeping_entries(Pool)
def edit_pool(request: SignedInRequest, pk: int) -> HttpResponse:
    pool = get_object_or_404(Pool, pk=pk)
    require(editing.may_edit_pool(request.user, pool), "Only admins can edit a shared pool.")
    form = PoolForm(request, pool)
    if saved := form.submit(lambda values: editing.save_pool(request.user, pool, values)):
        return done(request, f"Saved the pool “{saved}”.", "pool", pk)
    return render(request, "portfolio/pool_edit.html", {"pool": pool, "form": form})


@planners
@require_POST
def delete_pool(request: SignedInRequest, pk: int) -> HttpResponse:
    pool = get_object_or_404(Pool, pk=pk)
    if deleted(request, editing.delete_pool, pool):
        return redirect("people")
    return redirect("pool", pk)


def _matching(pool: Pool, search: str) -> list[Unit]:
    members = [*pool.units.all(), *pool.also.all()]
    return members if search in pool.name.casefold() else [unit for unit in members if search in unit.name.casefold()]


def _counted(units: list[Unit]) -> str:
    return counted(len(units), *(("machine",) if units[0].kind == Unit.Kind.MACHINE else ("person", "people")))


def _in_both(pool: Pool, units: list[Unit]) -> str:
    names = quoted_list(unit for unit in units if unit.pool_id != pool.pk)
    return names and f" It is one more skill for {names}."


def _add_units(request: SignedInRequest, pool: Pool, values: Values) -> list[Unit]:
    known = {name.casefold(): pk for pk, name in Unit.objects.values_list("pk", "name")}
    taken = {*known, *(name.casefold() for name in values["names"])}
    free = (name for number in count(1) if (name := f"{pool} {number}").casefold() not in taken)
    names = [*values["names"], *islice(free, values["numbered"] or 0)]
    try:
        with locked():
            joining = Unit.objects.filter(pk__in=[known[key] for name in names if (key := name.casefold()) in known])
            new = [name for name in names if name.casefold() not in known]
            added = editing.add_units(request.user, pool, new, values["kind"])
            return added + [editing.add_skill(request.user, unit, pool) for unit in joining]
    except forms.ValidationError as error:
        raise forms.ValidationError({"names": error.messages}) from None
