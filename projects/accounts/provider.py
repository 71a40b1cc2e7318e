"""The exchange with an OpenID Connect provider. Authlib checks the state, the nonce and the token."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import MismatchingStateError
from authlib.integrations.django_client import OAuth
from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from joserfc.errors import JoseError
from requests import HTTPError

from projects.storage.tokens import digest

logger = logging.getLogger(__name__)

TIMEOUT = 10  # seconds
GOOGLE = "https://accounts.google.com"
VERDICTS = ("email_verified", "xms_edov")  # Entra ID sends only the second: that the domain's owner is verified
Claims = dict[str, Any]


@dataclass(frozen=True)
class Visitor:
    identity: str
    email: str
    is_verified: bool
    id_token: str = field(default="", repr=False)  # names the session at the provider, for ending it


def sign_in_address(request: HttpRequest, callback: str, state: str, *, afresh: bool) -> str:
    """`afresh` has the provider ask who is there, even if this browser is signed in to it."""
    with _in_words():
        client = _client()
        prompt = "select_account" if client.server_metadata["issuer"] == GOOGLE else "login"  # Google has no "login"
        return str(client.authorize_redirect(request, callback, state=state, prompt=prompt if afresh else None).url)


def sign_out_address(id_token: str, callback: str) -> str | None:
    """None if the provider has no such page, or cannot be reached."""
    with suppress(ValidationError), _in_words():
        client = _client()
        if client.server_metadata.get("end_session_endpoint"):
            return str(client.create_logout_url(callback, id_token, client_id=client.client_id)["url"])
    return None


def visitor_from(request: HttpRequest) -> Visitor:
    """Who the provider says has come back. Each answer works once, in the browser that asked for it."""
    with _in_words():
        client = _client()
        expected = {"iss": client.server_metadata["issuer"], "aud": client.client_id}
        options = {claim: {"essential": True, "value": value} for claim, value in expected.items()}
        token = client.authorize_access_token(request, claims_options=options)
        claims = token["userinfo"]
        identity = digest(f"{expected['iss']} {claims['sub']}")
        is_complete = "email" in claims and any(name in claims for name in VERDICTS)
        if not is_complete and "userinfo_endpoint" in client.server_metadata:
            claims = _from_userinfo(client, token)
        return Visitor(identity, str(claims.get("email") or ""), is_verified(claims), token["id_token"])


def _from_userinfo(client: Any, token: dict[str, Any]) -> Claims:
    """The token has proved who this is, so a failure here never ends the sign-in."""
    claims: Claims = token["userinfo"]
    try:
        more: Claims = client.userinfo(token=token)
    except (OSError, ValueError, TypeError, AuthlibBaseError) as error:
        logger.info("The single sign-on provider gave no user info: %r", error)
        # AD FS refuses, and has nothing to add. A provider that is failing may have had "unverified" to add.
        is_refusal = isinstance(error, HTTPError) and error.response.status_code in (400, 401, 403)
        return claims if is_refusal else claims | {"email_verified": False}
    return more if more.get("sub") == claims["sub"] and "email" in more else claims


def is_verified(claims: Claims) -> bool:
    provider = settings.OIDC
    assert provider, "the views ask for one first"
    domain = str(claims.get("email")).rpartition("@")[2].lower()
    if provider.issuer == GOOGLE and not claims.get("hd") and domain not in ("gmail.com", "googlemail.com"):
        return False  # a private account, whose owner had this address once and may have lost it since
    if verdicts := [claims[name] for name in VERDICTS if claims.get(name) is not None]:
        return all(str(verdict).lower() in ("true", "1") for verdict in verdicts)  # some providers send text
    return domain in provider.domains


def _client() -> Any:
    """A new one each time, so that a provider's new keys or addresses need no restart."""
    provider = settings.OIDC
    assert provider, "the views ask for one first"
    client = OAuth().register(
        "provider",
        client_id=provider.client_id,
        client_secret=provider.client_secret,
        server_metadata_url=f"{provider.issuer}/.well-known/openid-configuration",
        client_kwargs={"scope": "openid email", "code_challenge_method": "S256", "default_timeout": TIMEOUT},
    )
    metadata = client.load_server_metadata()
    if str(metadata.get("issuer")).rstrip("/") != provider.issuer:
        raise ValueError(f"the provider calls itself {metadata.get('issuer')!r}, not CREWPLAN_OIDC_ISSUER")
    methods = metadata.get("token_endpoint_auth_methods_supported", ())
    if provider.client_secret and "client_secret_post" in methods and "client_secret_basic" not in methods:
        client.client_kwargs["token_endpoint_auth_method"] = "client_secret_post"
    return client


@contextmanager
def _in_words() -> Iterator[None]:
    """The provider's own words go to the log only, since anyone can put words in a link to the callback."""
    try:
        yield
    except MismatchingStateError as error:
        raise ValidationError("This sign-in has been used already, or began in another browser. Try again.") from error
    except OSError as error:
        logger.warning("The single sign-on provider did not answer as it should: %r", error)
        raise ValidationError("The sign-on provider cannot be reached. Try again later, or use a password.") from error
    except (AuthlibBaseError, JoseError, ValueError, LookupError, TypeError, RuntimeError) as error:
        if getattr(error, "error", "") == "access_denied":
            raise ValidationError("The sign-in was cancelled or refused at the provider.") from error
        logger.warning("Single sign-on failed: %r", error)
        raise ValidationError("The provider's answer could not be accepted. The server's log has the cause.") from error
