"""What a visitor sees in place of Home while `serve --demo` makes the demo's first plan."""

from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRefresh

from projects.health import check_health
from projects.models import Publication, Run

Handler = Callable[[HttpRequest], HttpResponseBase]
PUBLISHING = timedelta(seconds=30)  # the most that it takes once the run is done


def show_progress(respond: Handler) -> Handler:
    if not settings.DEMO_SIGN_INS.exists():
        raise MiddlewareNotUsed

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.path == "/" and request.method == "GET":
            if run := _first_run():
                return _progress(request, run)
            if request.headers.get("HX-Trigger") == "starting":
                return HttpResponseClientRefresh()
        return respond(request)

    return middleware


def _first_run() -> Run | None:
    just_done = Q(status=Run.Status.DONE, finished_at__gt=timezone.now() - PUBLISHING)
    run = Run.objects.filter(Q(status__in=Run.ACTIVE) | just_done).first()
    return None if Publication.objects.exists() else run


@never_cache
def _progress(request: HttpRequest, run: Run) -> HttpResponse:
    minutes, seconds = divmod(int((timezone.now() - run.created_at).total_seconds()), 60)
    context = {
        "is_planning": run.status != Run.Status.QUEUED,
        "is_compiling": any(worker.compiling for worker in check_health().workers),
        "waited": f"{minutes}:{seconds:02}",
    }
    return render(request, "starting.html", context)
