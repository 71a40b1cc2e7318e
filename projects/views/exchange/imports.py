from datetime import timedelta
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST

from projects.access import SignedInRequest, planners
from projects.editing.imports import is_overlaid, may_undo, undo_import
from projects.exchange import limits
from projects.exchange.source import PASTED, Source, Unclear, tidy
from projects.models import Import, Upload, User
from projects.portfolio.errors import Refused
from projects.portfolio.wording import listed, quoted
from projects.storage import importing
from projects.storage.remains import KEPT_DAYS, undoable
from projects.views.common.asking import page_of
from projects.views.exchange.forms import OptionsForm, UploadForm
from projects.views.exchange.rows import row_of

_KEPT_FOR = timedelta(days=1)
_KEPT_FOR_EACH_USER = 3
_PROBLEMS_SHOWN = 1000
_ACTIVITIES_SHOWN = 200
_RESOURCES_SHOWN = 300
_CONFLICTS_SHOWN = 500
_QUESTIONS_SHOWN = 200


@planners
@require_http_methods(["GET", "HEAD", "POST"])
def start(request: SignedInRequest) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm(initial=_pasted(request))
    if form.is_valid():
        upload = _keep(request.user, *form.content())
        target = f"?{urlencode({'project': request.GET['project']})}" if "project" in request.GET else ""
        return redirect(reverse("import-preview", args=[upload.pk]) + target)
    context = {"form": form, "max_bytes": limits.MAX_BYTES, "max_activities": limits.MAX_ACTIVITIES}
    page = page_of(request, undoable())
    later = list(undoable().filter(pk__gt=page[-1].pk)) if page else []
    rows = [(one, may_undo(request.user, one), any(is_overlaid(one, other) for other in later)) for one in page]
    return render(request, "exchange/import.html", context | {"page": page, "imports": rows, "kept_days": KEPT_DAYS})


@planners
@require_POST
def undo(request: SignedInRequest, pk: int) -> HttpResponse:
    try:
        notes = undo_import(request.user, undoable().get(pk=pk))
    except Import.DoesNotExist:
        messages.info(request, "That import has been undone already, or is no longer kept.")
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        messages.success(request, " ".join(["The import is undone.", *notes]))
    return redirect("import")


def _pasted(request: SignedInRequest) -> dict[str, str]:
    """The rows last pasted, if they are asked for to be corrected."""
    pasted = Upload.objects.filter(user=request.user, filename=PASTED).order_by("pk")
    upload = pasted.last() if "correct" in request.GET else None
    return {"text": bytes(upload.data).decode(errors="replace")} if upload else {}


def _keep(user: User, filename: str, data: bytes) -> Upload:
    upload = Upload.objects.create(user=user, filename=tidy(filename), data=data)
    older = Upload.objects.filter(user=user).order_by("-pk").values_list("pk", flat=True)[_KEPT_FOR_EACH_USER:]
    Upload.objects.filter(pk__in=list(older)).delete()
    Upload.objects.filter(created_at__lt=timezone.now() - _KEPT_FOR).delete()
    return upload


@planners
@require_http_methods(["GET", "HEAD", "POST"])
def preview(request: SignedInRequest, pk: int) -> HttpResponse:
    upload = Upload.objects.filter(pk=pk, user=request.user).first()
    if upload is None:
        messages.info(request, "That file has been imported already, or is no longer kept.")
        return redirect("import")
    form = OptionsForm(request.POST if request.method == "POST" else request.GET)
    source = Source(upload.filename, bytes(upload.data), form.options())
    context: dict[str, object] = {
        "upload": upload,
        "form": form,
        "asks_encoding": upload.filename != PASTED and not source.data.startswith(b"PK"),
        "is_pasted": upload.filename == PASTED,
    }
    try:
        shown = importing.preview(source, request.user)
        if "fingerprint" in request.POST and not form.errors:
            try:
                return _finish(request, upload, importing.apply(shown, request.user, request.POST["fingerprint"]))
            except importing.Outdated:
                messages.warning(request, "Nothing is imported yet: your choices or the data changed. Look again.")
                shown = importing.preview(source, request.user)
    except Refused as refusal:
        unclear = refusal if isinstance(refusal, Unclear) else Unclear([], [], [])
        context |= {
            "problems": refusal.problems[:_PROBLEMS_SHOWN],
            "problem_count": len(refusal.problems),
            "asks": unclear.asks,
            "questions": form.question_menus(unclear.questions[:_QUESTIONS_SHOWN]),
            "columns": form.column_menus(unclear.columns),
        }
    else:
        if len(shown.projects) > 1:
            form.offer_for_several()
        elif shown.projects:
            form.fields["name"].widget.attrs["placeholder"] = shown.projects[0].name
        activities = [(change.name, activity) for change in shown.projects for activity in change.project.activities]
        context |= {
            "preview": shown,
            "conflicts": shown.conflicts[:_CONFLICTS_SHOWN],
            "activities": [row_of(*each) for each in activities[:_ACTIVITIES_SHOWN]],
            "poolable": form.pool_boxes(shown.poolable[:_RESOURCES_SHOWN]) if len(shown.poolable) > 1 else [],
            "questions": form.question_menus(shown.questions[:_QUESTIONS_SHOWN]),
            "pool_names": _pool_names(shown),
            "activity_count": len(activities),
            "columns": form.column_menus(shown.columns),
        }
    return render(request, "exchange/preview.html", context)


def _pool_names(shown: importing.Preview) -> list[str]:
    shared = [pool.name for pool in shown.merged.before.pools if pool.project is None]
    return sorted({*shared, *(name for one in shown.poolable for name in (one.group, one.pool))} - {""})


def _finish(request: SignedInRequest, upload: Upload, done: importing.Preview) -> HttpResponse:
    upload.delete()
    names = [quoted(change.name) for change in done.projects] or [quoted(upload.filename)]
    messages.success(
        request, f"Imported {listed(names)}." + " You can undo it under Import and export." * bool(done.id)
    )
    if len(done.projects) == 1:
        return redirect("project", done.projects[0].project.id)
    return redirect("projects" if done.projects else "people")
