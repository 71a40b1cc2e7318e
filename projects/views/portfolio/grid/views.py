import msgspec
from django.core.exceptions import ValidationError
from django.db.models import Case, Q, When
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from projects.access import SignedInRequest, planners
from projects.models import Activity, Project
from projects.portfolio.errors import Refused
from projects.views.common.asking import search_text
from projects.views.portfolio.grid.costs import keeping_costs
from projects.views.portfolio.grid.notation import Reader, link_text, reference
from projects.views.portfolio.grid.pasting import Paste, read_paste
from projects.views.portfolio.grid.rows import rows_of
from projects.views.portfolio.grid.saving import Answer, Changes, save_changes
from projects.views.portfolio.grid.undoing import Step, take_step

SUGGESTIONS = 8
UNREADABLE = (msgspec.DecodeError, UnicodeDecodeError, RecursionError)


@planners
def project_page(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    contents = msgspec.to_builtins(_contents(project))
    return render(request, "portfolio/project.html", {"project": project, "contents": contents})


@planners
@require_POST
def save(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_object_or_404(Project, pk=pk)
    try:
        changes = msgspec.json.decode(request.body, type=Changes)
    except UNREADABLE as error:
        return _refuse(f"The changes could not be read: {error}")
    with keeping_costs(request.session, project):
        answer = save_changes(request.user, project, changes)
    return _json(msgspec.structs.asdict(answer) | _contents(project))


@planners
@require_POST
def undo(request: SignedInRequest, pk: int) -> HttpResponse:
    project, answer = get_object_or_404(Project, pk=pk), Answer()
    try:
        step = msgspec.json.decode(request.body, type=Step)
        with keeping_costs(request.session, project, step):
            answer.undo, answer.notes = take_step(request.user, project, step)
    except UNREADABLE as error:
        return _refuse(f"The step could not be read: {error}")
    except ValidationError as error:
        answer.failure = " ".join(error.messages)
    return _json(msgspec.structs.asdict(answer) | _contents(project))


@planners
@require_POST
def paste(request: SignedInRequest) -> HttpResponse:
    try:
        return _json(read_paste(msgspec.json.decode(request.body, type=Paste)))
    except (Refused, *UNREADABLE) as error:
        return _refuse(f"Nothing was pasted. {error}")


@planners
def find_predecessors(request: SignedInRequest, pk: int) -> HttpResponse:
    """Activities whose name, or whose project's name, holds each word typed. The project's own come first."""
    found = Activity.objects.filter(Q(project=pk) | Q(project__archived=False))
    for word in search_text(request).replace(":", " ").split()[:10]:
        found = found.filter(Q(name__icontains=word) | (Q(project__name__icontains=word) & ~Q(project=pk)))
    own_first = found.order_by(Case(When(project=pk, then=0), default=1), "project", "position")
    rows = own_first.values_list("pk", "number", "name", "project", "project__name")
    suggestions = [
        {
            "text": link_text(number, "" if owner == pk else owner_name),
            "label": name,
            "id": activity,
            "reference": reference(number, None if owner == pk else owner),
        }
        for activity, number, name, owner, owner_name in rows[:SUGGESTIONS]
    ]
    return _json({"suggestions": suggestions})


def cell_names(reader: Reader) -> dict[str, object]:
    return {
        "pools": list(reader.staff.pools.values()),
        "people": reader.staff.people(),
        "budgets": reader.budgets.all(),
    }


def _contents(project: Project) -> dict[str, object]:
    return {"rows": rows_of(project), "names": cell_names(Reader(project))}


def _json(body: object) -> HttpResponse:
    return HttpResponse(msgspec.json.encode(body), content_type="application/json")


def _refuse(detail: str) -> HttpResponse:
    return JsonResponse({"detail": detail}, status=400)
