"""Telling the user how an edit went."""

from collections.abc import Callable
from typing import TypeVar

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from projects.access import SignedInRequest
from projects.editing.records import row_title
from projects.models import Activity, Pool, Project, Unit, User
from projects.models.base import Versioned
from projects.storage.remains import KEPT_DAYS
from projects.views.common.asking import posted_version

Row = TypeVar("Row", bound=Versioned)


def done(request: HttpRequest, message: str, page: str, *args: object) -> HttpResponse:
    messages.success(request, message)
    return redirect(page, *args)


def attempt(request: HttpRequest, edit: Callable[[], object], success: str) -> bool:
    """For edits made by a lone button: the outcome becomes a message on the next page."""
    try:
        edit()
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return False
    messages.success(request, success)
    return True


def deleted(request: SignedInRequest, delete: Callable[[User, Row, int | None], None], row: Row) -> bool:
    """Deletes the row, unless it is in use or has changed since the page with the button was shown."""
    success = f"Deleted the {row_title(row)}."
    if isinstance(row, Project | Activity | Pool | Unit):
        success += f" It can be restored for {KEPT_DAYS} days, from Recently deleted."
    return attempt(request, lambda: delete(request.user, row, posted_version(request)), success)
