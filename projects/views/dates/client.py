"""A project's page for its client: as a planner previews it, and at its secret link."""

from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.http import require_safe

from projects import editing
from projects.access import SignedInRequest, planners, public
from projects.addresses import absolute_url
from projects.models import ClientPage, Project
from projects.plans.for_client import Report, Step, report_for_client
from projects.portfolio.odds import chance_text
from projects.views.common.outcomes import attempt

WIDTH = 95  # per cent of the bars' column
UNLISTED = {
    "X-Robots-Tag": "noindex, nofollow, noarchive",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "private, no-store",
}


@public
@require_safe
def shared(request: HttpRequest, secret: str) -> HttpResponse:
    """Rendered without the request, so that it is the same whoever opens it."""
    page = ClientPage.objects.filter(secret=secret, project__archived=False).first() if secret.isalnum() else None
    context = _context(report_for_client(page)) if page else {}
    return HttpResponse(render_to_string("dates/shared.html", context), status=200 if page else 404, headers=UNLISTED)


@planners
def preview(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk, template=False)
    if request.method == "POST":
        choices, outcome = {
            "share": ({"shared": True}, "Anyone with the link can now read this page."),
            "revoke": ({"shared": False}, "The link no longer works."),
        }.get(
            request.POST.get("do", ""),
            ({name: name in request.POST for name in ("shows_people", "shows_odds")}, "Saved what the page shows."),
        )
        attempt(request, lambda: editing.save_client_page(request.user, project, **choices), outcome)
        return redirect("project-client", pk)
    page = ClientPage.of(project)
    link = absolute_url(reverse("client-page", args=[page.secret]), request) if page.secret else ""
    context = {"project": project, "choices": page, "link": link}
    return render(request, "dates/client.html", context | _context(report_for_client(page)))


def _context(report: Report) -> dict[str, Any]:
    steps = sorted(report.steps, key=lambda step: (step.first_day, step.last_day))
    first = min((step.first_day for step in steps), default=report.today)
    length = (max((step.last_day for step in steps), default=first) - first).days + 1

    chance = report.odds.chance_on_time if report.odds else None

    def place(day: date) -> float:
        return WIDTH * (day - first).days / length

    groups: dict[str, list[tuple[Step, str]]] = {}
    for step in (step for step in steps if not step.is_milestone):
        width = place(step.last_day) - place(step.first_day) + WIDTH / length
        groups.setdefault(step.group, []).append((step, f"left:{place(step.first_day):.2f}%;width:{width:.2f}%"))
    return {
        "report": report,
        "chance": "" if chance is None else chance_text(chance),
        "form_of_day": "j M" if length < 300 else "j M Y",
        "milestones": [step for step in steps if step.is_milestone],
        "groups": list(groups.items()),
        "today": f"{place(report.today):.2f}" if 0 < place(report.today) < WIDTH else "",
    }
