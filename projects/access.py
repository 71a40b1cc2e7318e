"""Who may open which page. A view is closed to everyone until one of these decorators opens it."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import patch_cache_control
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect
from django_htmx.middleware import HtmxDetails
from rest_framework.views import APIView

from projects.editing.money import NO_RIGHT
from projects.models import User

View = Callable[..., HttpResponseBase]


class SignedInRequest(HttpRequest):
    user: User
    htmx: HtmxDetails


def public(view: View) -> View:
    # A wrapper, so that opening a borrowed view at one address does not open it at others.
    @wraps(view)
    def opened(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return view(request, *args, **kwargs)

    return _mark_opened(opened)


def signed_in(view: View) -> View:
    return _open_to(view, lambda user: True, "")


def planners(view: View) -> View:
    return _open_to(view, lambda user: user.is_planner, "Only planners and admins can do this.")


def admins(view: View) -> View:
    return _open_to(view, lambda user: user.is_admin, "Only admins can do this.")


def money_readers(view: View) -> View:
    return _open_to(view, lambda user: user.may_see_money, NO_RIGHT)


class AccessMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: View, args: object, kwargs: object) -> None:
        # API views have permission classes of their own, and the default one refuses everyone.
        is_api = issubclass(getattr(view, "cls", object), APIView)
        if not is_api and not getattr(view, "is_opened", False):
            raise PermissionDenied("This page is not open to anyone.")


def _open_to(view: View, allowed: Callable[[User], bool], refusal: str) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not isinstance(request.user, User):
            return _ask_to_sign_in(request)
        if not allowed(request.user):
            raise PermissionDenied(refusal)
        response = view(request, *args, **kwargs)
        if "Cache-Control" not in response:
            # On a shared computer, Back must not show these pages after signing out.
            patch_cache_control(response, private=True, no_store=True)
        return response

    return _mark_opened(guarded)


def _mark_opened(view: View) -> View:
    vars(view)["is_opened"] = True
    return view


def _ask_to_sign_in(request: HttpRequest) -> HttpResponse:
    htmx = HtmxDetails(request)
    if not htmx:
        return redirect_to_login(request.get_full_path())
    # htmx would follow a plain redirect and put the sign-in page inside the current one.
    # The page's host is not compared with this request's, which a proxy may have changed. Signing in checks `next`.
    page = re.sub(r"^\w+://[^/]*", "", htmx.current_url or "")
    return HttpResponseClientRedirect(redirect_to_login(page or "/").url, status=401)
