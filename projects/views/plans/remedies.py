"""What would help most: asking, and the ranking as it fills."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods

from projects.access import SignedInRequest, planners
from projects.plans.answers.remedies import latest_ranking
from projects.runs import MAX_SECONDS, QUESTION_SECONDS, RunRefused, ask_for_help, run_warning
from projects.views.common.rendering import render_page
from projects.views.plans.culprits import links_of_run


class LimitForm(forms.Form):
    seconds = forms.FloatField(min_value=0.1, max_value=MAX_SECONDS, required=False)

    def limit(self) -> float:
        if not self.is_valid():
            raise RunRefused(f"The time limit must be from 0.1 to {MAX_SECONDS:,} seconds.")
        return float(self.cleaned_data["seconds"] or QUESTION_SECONDS)


def help_context() -> dict[str, Any]:
    ranking = latest_ranking()
    return {
        "ranking": ranking,
        "help_warning": run_warning(ranking.active) if ranking and ranking.active else "",
        "culprits": links_of_run(ranking.run if ranking else None),
        "help_seconds": ranking.run.seconds if ranking else QUESTION_SECONDS,
    }


@planners
@require_http_methods(["GET", "HEAD", "POST"])
def remedies(request: SignedInRequest) -> HttpResponse:
    if request.method == "POST":
        try:
            ask_for_help(request.user, seconds=LimitForm(request.POST).limit())
        except RunRefused as refusal:
            messages.error(request, str(refusal))
    elif request.htmx:
        return render_page(request, "plans/parts/remedies.html", help_context())
    return redirect("what-if")
