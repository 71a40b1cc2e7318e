"""What a request asks for."""

from typing import Any, TypeVar

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, QueryDict

from projects.editing.values import UNSTORABLE
from projects.portfolio.document import MAX_NAME

Item = TypeVar("Item")


def submitted(request: HttpRequest) -> QueryDict | None:
    """Unlike `request.POST or None`, this counts an empty POST as submitted."""
    return request.POST if request.method == "POST" else None


def posted_version(request: HttpRequest) -> int | None:
    """That of the row which was on the page with the button."""
    posted = request.POST.get("version", "")[:10]
    return int(posted) if posted.isdecimal() else None


def search_text(request: HttpRequest) -> str:
    return UNSTORABLE.sub("", request.GET.get("q", "")).strip()[:MAX_NAME]


def page_of(request: HttpRequest, items: list[Item] | QuerySet[Any, Item], size: int = 100) -> Page[Item]:
    return Paginator(items, size).get_page(request.GET.get("page"))
