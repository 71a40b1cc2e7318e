"""Making many projects from a template."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from projects.access import SignedInRequest, planners
from projects.editing import RowErrors
from projects.editing.orders import make_projects
from projects.editing.pasted_orders import MAX_TEXT, read_orders
from projects.models import Organisation, Project
from projects.portfolio.wording import counted
from projects.views.common.forms import DayField, EntryForm
from projects.views.common.outcomes import done


class OrdersForm(EntryForm):
    text = forms.CharField(
        label="Projects",
        max_length=MAX_TEXT,
        strip=False,
        widget=forms.Textarea(
            {"rows": 8, "wrap": "off", "placeholder": "Order 118, 12 March\nOrder 119, 2 April, 1.5"}
        ),
        help_text="One to a row: its name, due date and size. Paste them from a spreadsheet, or type commas between.",
    )
    release = DayField(label="Earliest start", help_text="A fourth column can give each its own.")
    date_order = forms.ChoiceField(
        label="Dates such as 3/4 have",
        required=False,
        choices=[("", "Choose…"), ("dmy", "The day first"), ("mdy", "The month first")],
    )
    tentative = forms.BooleanField(required=False, help_text="Plans leave them out until each is confirmed.")


@planners
def make_many(request: SignedInRequest, pk: int) -> HttpResponse:
    """Only what the last preview showed is made. Anything else is previewed first."""
    template, today = get_object_or_404(Project, pk=pk), Organisation.get().today()
    form = OrdersForm(request, release=today)
    context: dict[str, Any] = {"project": template, "form": form}
    if form.is_valid():
        given = form.cleaned_data
        shown = repr([template.version, *(given[name] for name in ("text", "release", "date_order", "tentative"))])
        is_final = request.POST.get("shown") == shown
        try:
            context["pasted"] = pasted = read_orders(given["text"], today, given["date_order"] or None)
            choices = {"release": given["release"], "tentative": given["tentative"], "preview": not is_final}
            made = make_projects(request.user, template, pasted.orders, **choices)
            if is_final:
                return done(request, f"Made {counted(len(made), 'project')} from “{template}”.", "projects")
            context["shown"] = shown
        except RowErrors as error:
            context["faults"] = len(error.rows)
        except ValidationError as error:
            form.add_error("text", error.messages)
    context["own_pools"] = template.pools.annotate(size=Count("units"))
    context["links"] = Project.objects.filter(activities__links_out__successor__project=pk).exclude(pk=pk).distinct()
    return render(request, "portfolio/project_many.html", context)
