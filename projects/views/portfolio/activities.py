"""An activity's own page: all that the grid has, with notes, dates, finer rules and pins."""

from typing import Any, cast

import msgspec
from django import forms
from django.db.models import Q
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, planners
from projects.editing.edits import ACTIVITY_FIELDS
from projects.editing.records import Values
from projects.models import Activity, Organisation, PlannedActivity, Unit
from projects.portfolio.document import MAX_AMOUNT
from projects.views.common.forms import DayField, EntryForm, MoneyField, NameField, NotesField, PriorityField
from projects.views.common.gone import keeping_entries
from projects.views.common.outcomes import deleted, done
from projects.views.portfolio.grid.notation import Reader, reference
from projects.views.portfolio.grid.rows import Row, rows_of
from projects.views.portfolio.grid.typed import Key, TypedMode, TypedRow, read_row
from projects.views.portfolio.grid.views import cell_names

MODE_CELLS = {"name": "Mode", "days": "Days", "needs": "Who is needed", "spends": "Spends"}


def _cell(label: str, kind: str, **options: Any) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "off", "data-cell": kind})
    return forms.CharField(label=label, required=False, widget=widget, **options)


class ActivityForm(EntryForm):
    name = NameField()
    group = NameField(required=False)
    notes = NotesField()
    after = _cell("After", "after", help_text="Numbers such as 3, 5SS+2. Type a name to find it, in any project.")
    not_before = DayField(required=False)
    pinned_day = DayField(label="Pinned start", required=False)
    due = DayField(label="Due date", required=False, help_text="Days late count as its project’s do.")
    priority = PriorityField(help_text="Where all else is equal, the higher goes first.")
    one_crew = forms.TypedChoiceField(label="Handovers", required=False, coerce="True".__eq__, empty_value=None)
    in_one_go = forms.TypedChoiceField(
        label="In one go",
        required=False,
        choices=[("", "If it is short"), (True, "Yes: no pause and no day off"), (False, "No")],
        coerce="True".__eq__,
        empty_value=None,
    )
    may_split = forms.BooleanField(label="It may pause for any other work", required=False)
    links = forms.JSONField(required=False, widget=forms.HiddenInput)  # what each number in `after` stands for

    seldom = ("due", "priority", "one_crew", "in_one_go", "may_split")

    def __init__(self, request: SignedInRequest, activity: Activity, cells: Row, reader: Reader) -> None:
        self._activity, self._cells = activity, cells
        self._mode_ids = [*(mode.id for mode in cells.modes), None]  # the last row is for a new mode
        modes = {_field(mode.id, name): getattr(mode, name) for mode in cells.modes for name in MODE_CELLS}
        links = {reference(number): pk for number, pk in reader.ids.items()} | cells.links
        super().__init__(
            request, activity, bound=True, after=cells.after, links=links, pinned_units=cells.pinned_units, **modes
        )

    def prepare(self) -> None:
        for place, pk in enumerate(self._mode_ids, 1):
            for name, label in MODE_CELLS.items():
                self.fields[_field(pk, name)] = _cell(f"{label} (mode {place})", name)
        for mode in (modes := self._activity.modes.all()):
            label = f"Fixed cost of “{mode}”" if modes[1:] else "Fixed cost"
            self.fields[_field(mode.pk, "cost")] = MoneyField(
                label, "Beside its hours, such as materials.", most=MAX_AMOUNT
            )
            self.initial[_field(mode.pk, "cost")] = mode.cost
        self.fields["pinned_mode"] = forms.TypedChoiceField(
            required=False,
            coerce=int,
            empty_value=None,
            choices=[("", "Any mode"), *((mode.id, mode.name) for mode in self._cells.modes)],
        )
        handovers = {False: "Allowed", True: "Never: it waits for its people"}
        usual = "never" if Organisation.get().one_crew else "allowed"
        self.fields["one_crew"].choices = [("", f"As usual ({usual})"), *handovers.items()]  # type: ignore[attr-defined]
        pools = self._activity.modes.values("needs__pool")
        needed = Q(pool__in=pools) | Q(also_in__in=pools) | Q(pk__in=self._cells.pinned_units)
        self.fields["pinned_units"] = forms.TypedMultipleChoiceField(
            label="Pinned people and machines",
            required=False,
            coerce=int,
            choices=Unit.objects.filter(needed).distinct().order_by("pool", "pk").values_list("pk", "name"),
            widget=forms.CheckboxSelectMultiple,
        )

    def clean_links(self) -> dict[str, int | None]:
        try:
            return msgspec.convert(self.cleaned_data["links"] or {}, dict[str, Key | None])
        except msgspec.ValidationError:
            raise forms.ValidationError("Part of this page was damaged on the way. Open it again.") from None

    def _merge(self, posted: QueryDict) -> list[str]:
        typed, news = posted.get("after"), super()._merge(posted)
        if posted.get("after") != typed:  # it is now the other's text, in today's numbers
            posted["links"] = self.fields["links"].prepare_value(self.initial["links"])
        return news

    def mode_rows(self) -> list[list[forms.BoundField]]:
        return [[self[_field(pk, name)] for name in MODE_CELLS] for pk in self._mode_ids]

    def edit(self, reader: Reader, values: Values) -> editing.ActivityEdit:
        typed = {pk: {name: values[_field(pk, name)] for name in MODE_CELLS} for pk in self._mode_ids}
        modes = [TypedMode(pk, **cells) for pk, cells in typed.items() if any(cells.values())]
        row = TypedRow(self._activity.number, self._activity.pk, values["version"], values["name"], values["group"])
        row.after, row.links, row.modes = values["after"], values["links"], modes
        edit, refusal = read_row(reader, row, self._cells)
        if refusal.cells:
            fields = {
                f"modes.{place}.{name}": _field(mode.id, name)
                for place, mode in enumerate(modes)
                for name in MODE_CELLS
            }
            raise forms.ValidationError({fields.get(path, path): text for path, text in refusal.cells.items()})
        for mode in edit["modes"]:
            if (cost := _field(mode["id"], "cost")) in values:
                mode["cost"] = values[cost]
        # People are pinned both by their names in a mode and by their boxes, and a change in either counts.
        before, ticked = set(self._cells.pinned_units), set(values["pinned_units"])
        named = set(edit.get("pinned_units", before))
        edit["pinned_units"] = sorted((ticked & named) | ((ticked | named) - before))
        own = {name: values[name] for name in (*ACTIVITY_FIELDS, "pinned_mode")}
        if own["in_one_go"] == self._activity.in_one_go:  # the Days cell says it too
            del own["in_one_go"]
        return edit | cast(editing.ActivityEdit, own)


def _field(mode: int | None, cell: str) -> str:
    return f"mode_{mode or 'new'}_{cell}"


@planners
@keeping_entries(Activity)
def activity_page(request: SignedInRequest, pk: int) -> HttpResponse:
    activity = get_object_or_404(Activity.objects.select_related("project", "progress"), pk=pk)
    rows, reader = rows_of(activity.project, [pk]), Reader(activity.project)
    if not rows:
        raise Http404
    form = ActivityForm(request, activity, rows[0], reader)
    if saved := form.submit(
        lambda values: editing.save_activity(request.user, reader.project, form.edit(reader, values))
    ):
        return done(request, " ".join([f"Saved “{saved}”.", *reader.notes]), "activity", pk)
    context = {
        "activity": activity,
        "project": activity.project,
        "form": form,
        "names": cell_names(reader),
        "links_in": activity.links_in.select_related("predecessor__project"),
        "links_out": activity.links_out.select_related("successor__project"),
        "planned": PlannedActivity.objects.filter(plan__is_published=True, activity_id=pk).first(),
    }
    return render(request, "portfolio/activity.html", context)


@planners
@require_POST
def delete_activity(request: SignedInRequest, pk: int) -> HttpResponse:
    activity = get_object_or_404(Activity, pk=pk)
    if deleted(request, editing.delete_activity, activity):
        return redirect("project", activity.project_id)
    return redirect("activity", pk)
