"""Single sign-on against Glewlwyd, a provider that Debian packages. Its pages are scripts, so this calls their API."""

import os
import shutil
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
import requests
from django.test import Client
from joserfc.jwk import RSAKey

from projects.accounts.invitations import invite
from projects.models import User
from scheduler_site.sign_on import Provider
from tests.support import PASSWORD
from tests.support.installation import Process, free_port, wait_for

TABLES = Path("/usr/share/dbconfig-common/data/glewlwyd/install/sqlite3")
SITE = "http://127.0.0.1:8000"  # only compared, since the test's client stands in for it
CALLBACK = f"{SITE}/sso/callback/"
KEEP_LOGOUT_ADDRESSES = """UPDATE g_client_module_instance SET gcmi_parameters = json_set(
    gcmi_parameters, '$.data-format.post_logout_redirect_uris', json('{"multiple": true, "read": true, "write": true}')
)"""


@pytest.fixture
def api(tmp_path):
    if not shutil.which("glewlwyd"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Debian's package glewlwyd is not installed")
    with closing(sqlite3.connect(tmp_path / "db")) as database:
        database.executescript(f"PRAGMA synchronous=OFF; {TABLES.read_text()} {KEEP_LOGOUT_ADDRESSES}")
    url = f"http://127.0.0.1:{(port := free_port())}"
    options = {
        "PORT": str(port),
        "BIND_ADDRESS": "127.0.0.1",
        "EXTERNAL_URL": url,
        "API_PREFIX": "api",
        "LOGIN_URL": "login.html",
        "COOKIE_SECURE": "0",
        "LOG_MODE": "console",
        "DATABASE_TYPE": "sqlite3",
        "DATABASE_SQLITE3_PATH": str(tmp_path / "db"),
        "USER_MODULE_PATH": "/usr/lib/glewlwyd/user",
        "CLIENT_MODULE_PATH": "/usr/lib/glewlwyd/client",
        "AUTH_SCHEME_MODULE_PATH": "/usr/lib/glewlwyd/scheme",
        "PLUGIN_MODULE_PATH": "/usr/lib/glewlwyd/plugin",
    }
    environment = {f"GLWD_{name}": value for name, value in options.items()}
    server = Process([shutil.which("glewlwyd"), "--env-variables"], environment, tmp_path / "log")

    def answers():
        with suppress(requests.ConnectionError):
            return requests.get(f"{url}/config", timeout=60).ok

    try:
        wait_for(answers, "Glewlwyd", seconds=20)
        yield f"{url}/api"
    finally:
        server.stop()
        print(server.output)


@pytest.fixture
def issuer(api, settings):
    key = RSAKey.generate_key(2048)
    plugin = {
        "iss": f"{api}/oidc",
        "jwt-type": "rsa",
        "jwt-key-size": "256",
        "key": key.as_pem(private=True).decode(),
        "cert": key.as_pem(private=False).decode(),
        "jwks-show": True,
        "auth-type-code-enabled": True,
        "auth-type-refresh-enabled": True,
        "pkce-allowed": True,
        "pkce-required": True,
        "email-claim": "mandatory",
        "allowed-scope": ["openid", "email"],
        "session-management-allowed": True,
        "session-cookie-name": "sid",
        "session-cookie-expiration": 3600,
    }
    client = {"client_id": "crewplan", "confidential": True, "password": "secret", "authorization_type": ["code"]}
    client |= {"redirect_uri": [CALLBACK], "post_logout_redirect_uris": [CALLBACK]}
    client |= {"token_endpoint_auth_method": ["client_secret_basic"], "scope": []}
    with requests.Session() as admin:
        for route, body in {
            "auth": {"username": "admin", "password": "password"},  # as its package sets it up
            "mod/plugin": {"module": "oidc", "name": "oidc", "display_name": "OIDC", "parameters": plugin},
            "scope": {"name": "email", "password_required": True, "scheme": {}},
            "client": client,
            "user": {"username": "ada", "password": PASSWORD, "email": "ada@example.com", "scope": ["openid", "email"]},
        }.items():
            answer = admin.post(f"{api}/{route}/", json=body, timeout=60)
            assert answer.ok, (route, answer.text)
    settings.OIDC = Provider(plugin["iss"], "crewplan", "secret")
    return plugin["iss"]


def test_joining_signing_out_and_signing_in_again(api, issuer, admin):
    here, there = Client(headers={"Host": urlsplit(SITE).netloc}), requests.Session()

    def follow(address):
        return there.get(address, allow_redirects=False, timeout=60).headers["Location"]

    def sign_in_there(address):
        page = follow(address)
        assert "/login.html" in page
        there.post(f"{api}/auth/", json={"username": "ada", "password": PASSWORD}).raise_for_status()
        there.put(f"{api}/auth/grant/crewplan", json={"scope": "openid email"}).raise_for_status()
        back = follow(dict(parse_qsl(urlsplit(page).query))["callback_url"] + "&g_continue")
        assert back.startswith(CALLBACK)
        return here.get(back, follow=True)

    token = invite(admin, role="planner", unit=None, email="ada@example.com")[1]
    assert "has not verified" in sign_in_there(here.get("/sso/").url).text  # it sends no `email_verified`
    assert "From now on" in sign_in_there(here.post("/sso/", {"invitation": token}).context["address"]).text

    # It asks whether to end the session only if it accepts the token, and passes on only an address that it knows.
    asked = dict(parse_qsl(urlsplit(follow(here.post("/sign-out/").context["address"])).query))
    assert asked["prompt"] == "end_session" and asked["post_redirect_to"].startswith(CALLBACK), asked
    there.delete(f"{issuer}/session/{asked['sid']}/").raise_for_status()
    assert here.get(asked["post_redirect_to"]).url == "/sign-in/"
    assert here.get("/account/").status_code == 302

    assert sign_in_there(here.get("/sso/").url).context["user"] == User.objects.get(username="ada", role="planner")
