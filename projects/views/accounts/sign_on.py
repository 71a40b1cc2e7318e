import secrets
from datetime import timedelta

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from projects.access import public
from projects.accounts.provider import sign_in_address, sign_out_address, visitor_from
from projects.accounts.sign_on import join_as, login_for, tie_own
from projects.addresses import absolute_url
from projects.storage.tokens import digest
from projects.views.accounts.signing_in import sign_in_as

NEXT = "after_sign_on"
TYING = "tying"  # in the session: the state of the sign-in that is to tie a login, and its invitation's digest
ID_TOKEN = "id_token"
SIGNED_OUT = "signed-out"  # a cookie, since it outlasts the session


@public
@never_cache
@require_http_methods(["GET", "POST"])
def start(request: HttpRequest) -> HttpResponse:
    """A GET signs in. A POST ties the signed-in login, or an invitation's, which no other site may set going."""
    state, is_tying = secrets.token_hex(20), request.method == "POST"
    try:
        _require_a_provider()
        address = sign_in_address(request, _callback(request), state, afresh=is_tying or SIGNED_OUT in request.COOKIES)
    except ValidationError as error:
        return _refused(request, error)
    request.session[NEXT] = request.GET.get("next", "")[:2000]
    if not is_tying:
        return redirect(address)
    token = request.POST.get("invitation")
    request.session[TYING] = [state, digest(token) if token else None]
    return _lead_to(request, address)


@public
@never_cache
@require_GET
def callback(request: HttpRequest) -> HttpResponse:
    """The provider also leads here after signing out, so that it needs to be told only one address."""
    if not request.GET.keys() & {"code", "error"}:
        return redirect("sign-in")
    state, invitation = request.session.pop(TYING, (None, None))
    try:
        _require_a_provider()
        visitor = visitor_from(request)
        if state != request.GET.get("state", ""):
            user = login_for(visitor)
        else:
            user = join_as(visitor, invitation) if invitation else tie_own(visitor, request.user.pk)
            messages.success(request, f"From now on, sign in with {settings.OIDC and settings.OIDC.name}.")
    except ValidationError as error:
        return _refused(request, error)
    page = request.session.pop(NEXT, "")
    sign_in_as(request, user)
    request.session[ID_TOKEN] = visitor.id_token
    response = redirect(page if page.startswith("/") and url_has_allowed_host_and_scheme(page, None) else "home")
    response.delete_cookie(SIGNED_OUT)
    return response


@public
@never_cache
@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    id_token = request.session.get(ID_TOKEN)
    logout(request)
    response: HttpResponse = redirect("sign-in")
    if provider := settings.OIDC:
        if id_token and (address := sign_out_address(id_token, _callback(request))):
            response = _lead_to(request, address)
        elif id_token:
            advice = f"You are signed out of Crewplan, but not of {provider.name}. On a shared computer, do that too."
            messages.warning(request, advice)
        # Even where the provider has a page for signing out: some keep their session all the same.
        lasting, secure = timedelta(days=365), settings.SESSION_COOKIE_SECURE
        response.set_cookie(SIGNED_OUT, "1", max_age=lasting, secure=secure, httponly=True, samesite="Lax")
    return response


def _callback(request: HttpRequest) -> str:
    return absolute_url(reverse("sso-callback"), request)


def _lead_to(request: HttpRequest, address: str) -> HttpResponse:
    """Not a redirect, since the content security policy keeps forms from leading to another host."""
    response = render(request, "accounts/to_provider.html", {"address": address, "provider": settings.OIDC})
    response["Refresh"] = f"0; url={address}"
    return response


def _require_a_provider() -> None:
    if settings.OIDC is None:
        raise ValidationError("Single sign-on is not set up here.")


def _refused(request: HttpRequest, error: ValidationError) -> HttpResponse:
    messages.error(request, " ".join(error.messages))
    return redirect("account" if request.user.is_authenticated else "sign-in")
