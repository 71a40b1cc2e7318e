"""A form that is saved after someone else has deleted what it is about."""

import re
from collections.abc import Callable
from functools import wraps

import msgspec
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Model
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import render

from projects import editing
from projects.access import SignedInRequest, View
from projects.editing.restoring import may_restore, title_of
from projects.storage.remains import remains_of

RESTORE = "restore_first"
NOT_TYPED = {"version", "seen", "links"}


def keeping_entries(model: type[Model]) -> Callable[[View], View]:
    """For a page of one row. If that is gone, shows what was typed, and offers to restore the row and save."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: SignedInRequest, pk: int) -> HttpResponseBase:
            if not request.POST or model._base_manager.filter(pk=pk).exists():
                return view(request, pk)
            deletion = next((each for each in editing.restorable() if pk in remains_of(each).get(model, ())), None)
            allowed = deletion and may_restore(request.user, deletion)
            if deletion and allowed and RESTORE in request.POST:
                try:
                    notes = editing.restore(request.user, deletion).notes
                except ValidationError as error:
                    messages.error(request, " ".join(error.messages))
                else:
                    messages.success(request, " ".join([f"Restored the {title_of(deletion)}.", *notes[:10]]))
                    return view(request, pk)
            posted = request.POST.copy()
            for name in ("csrfmiddlewaretoken", RESTORE):
                posted.pop(name, None)
            context = {
                "deletion": deletion,
                "title": deletion and title_of(deletion),
                "may_restore": allowed,
                "posted": list(posted.lists()),
                "typed": _typed(posted),
            }
            return render(request, "portfolio/gone.html", context, status=404)

        return guarded

    return decorate


def _typed(posted: QueryDict) -> list[tuple[str, str]]:
    """The fields that differ from what the form was opened with, each under a label made from its name."""
    try:
        seen = msgspec.json.decode(posted.get("seen", ""), type=dict[str, list[str]])
    except msgspec.DecodeError:
        seen = {}
    typed = []
    for name in (name for name in posted if name not in NOT_TYPED):
        texts = [text.replace("\r\n", "\n").strip() for text in posted.getlist(name) if text.strip()]
        if texts and sorted(texts) != seen.get(name):
            typed.append((re.sub(r"^mode_\d+_", "mode_", name).replace("_", " "), ", ".join(texts)))
    return typed
