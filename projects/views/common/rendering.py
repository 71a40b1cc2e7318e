from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from projects.models import Organisation


def render_page(request: HttpRequest, template: str, context: dict[str, Any]) -> HttpResponse:
    """With times, and the days that they fall on, as the organisation's clocks show them."""
    with timezone.override(Organisation.get().time_zone):
        return render(request, template, context)
