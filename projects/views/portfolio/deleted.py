from datetime import timedelta

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, admins, planners
from projects.editing.restoring import may_restore, title_of
from projects.storage.remains import KEPT_DAYS
from projects.views.common.asking import page_of
from projects.views.common.outcomes import attempt
from projects.views.common.rendering import render_page


@planners
def deleted_list(request: SignedInRequest) -> HttpResponse:
    page = page_of(request, editing.restorable())
    rows = [(row, title_of(row), row.at + timedelta(KEPT_DAYS), may_restore(request.user, row)) for row in page]
    return render_page(request, "portfolio/deleted.html", {"page": page, "rows": rows, "kept_days": KEPT_DAYS})


@planners
@require_POST
def restore(request: SignedInRequest, pk: int) -> HttpResponse:
    deletion = get_object_or_404(editing.restorable(), pk=pk)
    try:
        (row, *_), notes = editing.restore(request.user, deletion)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("deleted")
    messages.success(request, " ".join([f"Restored the {title_of(deletion)}.", *notes[:10]]))
    return redirect("project", row.project_id) if deletion.kind == "activities" else redirect(deletion.kind, row.pk)


@admins
@require_POST
def forget(request: SignedInRequest, pk: int) -> HttpResponse:
    deletion = get_object_or_404(editing.restorable(), pk=pk)
    attempt(request, lambda: editing.forget(request.user, deletion), f"Deleted the {title_of(deletion)} for good.")
    return redirect("deleted")
