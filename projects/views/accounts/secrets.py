"""A new link or key is shown after a redirect, so that reloading its page makes no other.

The server keeps only a digest, so the secret waits in a cookie, for that page and that session alone.
"""

from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

LIFETIME = timedelta(minutes=15)


def show_secret(request: HttpRequest, page: str, pk: int, **values: object) -> HttpResponse:
    response = redirect(page)
    response.set_cookie(
        f"secret-{pk}",
        signing.dumps(values, salt=_salt(request)),
        max_age=LIFETIME,
        path=urlsplit(page).path,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Strict",
    )
    return response


def secret_of(request: HttpRequest, pk: int) -> dict[str, Any]:
    """Empty once it is no longer shown."""
    try:
        return dict(signing.loads(request.COOKIES.get(f"secret-{pk}", ""), salt=_salt(request), max_age=LIFETIME))
    except signing.BadSignature:
        return {}


def _salt(request: HttpRequest) -> str:
    return f"secret for {request.session.session_key}"
