from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, money_readers
from projects.models import Plan, Project
from projects.planning.money.figures import by_month
from projects.plans.answers.promises import latest_promise
from projects.plans.money import Books
from projects.views.money.chart import chart_of
from projects.views.money.firm import frame, with_bars


@money_readers
@require_safe
def overview(request: SignedInRequest, pk: int) -> HttpResponse:
    """A tentative project is shown as it was last fitted in."""
    project = get_object_or_404(Project, pk=pk, template=False)
    promise = latest_promise(project) if project.tentative and not project.archived else None
    fit = next((fit for fit in promise.fits if fit.project), None) if promise else None
    money = Books(pk, by_day=True).by(fit.plan if fit else Plan.published())
    own, context = money.projects[0], frame(money)
    context |= {
        "project": project,
        "fit": fit,
        "promise": promise,
        "money": own,
        "chart": chart_of(own, context["organisation"].today()),
        "months": with_bars(by_month(own.periods)),
    }
    return render(request, "money/project.html", context)
