"""What the odds assume, with the organisation's own record beside it."""

from bisect import bisect_right
from math import log
from statistics import NormalDist, median, quantiles
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods

from projects import editing
from projects.access import SignedInRequest, planners
from projects.models import Organisation
from projects.portfolio.document import MAX_SPREAD
from projects.portfolio.odds import USUAL_SPREAD
from projects.portfolio.track_record import ENOUGH, REMEMBERED, length_ratios
from projects.storage.snapshot import snapshot
from projects.timesheets.estimates import finished_since
from projects.views.common.forms import EntryForm
from projects.views.common.outcomes import done

BANDS = {"Its estimate": 1, "A quarter more": 1.25, "Half as much again": 1.5, "Twice its estimate": 2}


class SpreadForm(EntryForm):
    spread = forms.FloatField(
        label="Spread, per cent",
        required=False,
        min_value=0,
        max_value=MAX_SPREAD,
        widget=forms.NumberInput({"placeholder": USUAL_SPREAD}),
        help_text=f"Empty is the usual {USUAL_SPREAD}. With 0, only work that has a range is uncertain.",
    )


@planners
@require_http_methods(["GET", "HEAD", "POST"])
def spread_page(request: SignedInRequest) -> HttpResponse:
    organisation = Organisation.get()
    stored = organisation.spread
    form = SpreadForm(request, organisation, spread=None if stored is None else f"{stored:g}")
    if form.submit(lambda values: editing.save_organisation(request.user, values)):
        return done(request, "Saved the spread. It applies from the next run.", "odds")
    spread = USUAL_SPREAD if stored is None else stored
    today = organisation.today()
    by_hours = {one.activity_id: one.ratio for one in finished_since(organisation, today - REMEMBERED)[0]}
    ratios = sorted(length_ratios(snapshot(archived=True), today, by_hours))
    context = {
        "form": form,
        "spread": spread,
        "example": (10 / (1 + spread / 100), 10 * (1 + spread / 100)),
        "finished": len(ratios),
        "enough": ENOUGH,
        "record": _record(ratios, spread) if ratios else None,
        "has_hours": bool(by_hours),
    }
    return render(request, "odds/spread.html", context)


def _record(ratios: list[float], spread: float) -> dict[str, Any]:
    sigma = log(1 + spread / 100) / NormalDist().inv_cdf(0.9)
    return {
        "bands": [
            (
                label,
                round(100 * bisect_right(ratios, most) / len(ratios)),
                round(100 * NormalDist(0, sigma).cdf(log(most))) if sigma else 100,
            )
            for label, most in BANDS.items()
        ],
        "typical": round(100 * median(ratios)),
        "spread": _fitted_spread(ratios) if len(ratios) >= ENOUGH else None,
    }


def _fitted_spread(ratios: list[float]) -> int:
    return max(round(100 * (quantiles(ratios, n=10, method="inclusive")[-1] - 1)), 0)
