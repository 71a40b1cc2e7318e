import platform
from importlib.metadata import version

from django.conf import settings
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, admins, public
from projects.health import check_health, database_size
from projects.models import Organisation, Plan, Run
from projects.views import old_plans
from projects.views.common.rendering import render_page
from scheduler_site.proxy import is_proxied


@public
@never_cache
@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    """Only the database makes it a 503, so that a load balancer does not hide schedules over a missing worker."""
    health = check_health()
    body = {
        "status": health.status,
        "database": health.database,
        "broker": health.broker,
        "search_workers": health.search_workers,
        "short_workers": health.short_workers,
    }
    return JsonResponse(body, status=200 if health.database else 503)


@admins
@require_safe
def system(request: SignedInRequest) -> HttpResponse:
    organisation = Organisation.get()
    context = {
        "health": check_health(),
        "database": f"{connection.display_name} {'.'.join(map(str, connection.get_database_version()))}",
        "database_size": database_size(),
        "broker": "Embedded" if settings.BROKER_SOCKET else f"Redis at {settings.REDIS.place}",
        "active_runs": Run.objects.filter(status__in=Run.ACTIVE).order_by("pk"),
        "site_url": settings.SITE_URL,
        "mail_server": settings.EMAIL_HOST if ".smtp." in settings.EMAIL_BACKEND else "",
        "nightly_at": settings.NIGHTLY_AT,
        "nightly_seconds": settings.NIGHTLY_SECONDS,
        "last_nightly": Run.objects.filter(nightly=True).first(),
        "time_zone": organisation.time_zone,
        "hides_addresses": is_proxied(request) and "X-Forwarded-For" not in request.headers,
        "unknown_proxy": not is_proxied(request) and "X-Forwarded-For" in request.headers,
        "provider": settings.OIDC,
        "plan_count": Plan.objects.count(),
        "oldest_plan": Plan.objects.last(),
        "keep_form": old_plans.KeepForm(initial=vars(organisation)),
        "before_form": old_plans.BeforeForm(),
        "version": version("crewplan"),
        "python": platform.python_version(),
    }
    return render_page(request, "system.html", context)


urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("system/", system, name="system"),
    path("system/keep-plans/", old_plans.keep, name="keep-plans"),
    path("system/old-plans/", old_plans.delete, name="old-plans"),
]
