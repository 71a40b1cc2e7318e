"""Single sign-on against a mock provider, whose claims and faults the tests choose."""

import json
import re

import pytest
import requests
from oidc_provider_mock import run_server_in_thread
from playwright.sync_api import expect

from projects.accounts.invitations import invite
from projects.accounts.logins import change_login
from projects.models import Pool, Unit, User
from scheduler_site.sign_on import Provider
from tests.support.browser import assert_accessible, assert_fits_a_phone, assert_usable, sign_in_by_form
from tests.support.installation import free_port

ADA = {"email": "Ada@example.com", "email_verified": True}


@pytest.fixture(scope="module")
def provider():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # the provider's half of Authlib insists on HTTPS
        with run_server_in_thread(require_nonce=True) as server:
            yield server


@pytest.fixture
def issuer(provider, settings, transactional_db):
    settings.OIDC = Provider(f"http://127.0.0.1:{provider.server_port}", "crewplan", "secret", "Harbour ID")
    Pool.objects.create(name="Fitters").units.create(name="Ada Byrne", email="ada@example.com")
    return settings.OIDC.issuer


@pytest.fixture
def visit(browser, live_server, issuer):
    contexts = []

    def visit(path="/"):
        contexts.append(context := browser.new_context(base_url=live_server.url, reduced_motion="reduce"))
        # The provider's page links to a style sheet on the internet.
        context.route(re.compile(r"^(?!http://(localhost|127\.0\.0\.1):)"), lambda route: route.abort())
        page = context.new_page()
        page.goto(path)
        return page

    yield visit
    for context in contexts:
        context.close()


def sign_on(page, issuer, claims, button="Continue with Harbour ID"):
    requests.put(f"{issuer}/users/ada", json=claims, timeout=60).raise_for_status()
    page.get_by_text(button, exact=True).click()
    page.get_by_placeholder("sub").fill("ada")
    page.get_by_role("button", name="Authorize").click()


def assert_refused(page, words):
    expect(page.get_by_text(words)).to_be_visible()
    page.goto("/account/")
    expect(page).to_have_url(re.compile("/sign-in/"))


def test_a_person_gets_an_employees_login_until_it_is_deactivated(visit, issuer, admin):
    page = visit("/account/")
    assert_accessible(page)
    assert_fits_a_phone(page)
    sign_on(page, issuer, ADA)
    expect(page.get_by_text("ada · Employee · Ada Byrne")).to_be_visible()
    expect(page.get_by_role("link", name="Password")).to_have_count(0)

    ada = User.objects.get(username="ada")
    change_login(admin, ada.pk, role=ada.role, email=ada.email, unit=ada.unit, is_active=False)
    page.reload()
    sign_on(page, issuer, ADA)
    assert_refused(page, "Your login has been deactivated.")


@pytest.mark.parametrize("claims", [ADA | {"email_verified": False}, {"email": ADA["email"]}])
def test_an_unverified_address_is_refused(visit, issuer, claims):
    sign_on(page := visit(), issuer, claims)
    assert_refused(page, "has not verified your e-mail address")
    assert not User.objects.exists()


def test_an_invitation_or_a_password_ties_a_login_whatever_the_provider_has_verified(visit, issuer, admin):
    unverified = {"email": "someone@example.com", "email_verified": False}
    page = visit(f"/join/{invite(admin, role='planner', unit=Unit.objects.get(), email='')[1]}/")
    assert_usable(page)
    sign_on(page, issuer, unverified)
    expect(page.get_by_text("From now on, sign in with Harbour ID.")).to_be_visible()
    sign_on(page := visit("/account/"), issuer, unverified)
    expect(page.get_by_text("ada · Planner · Ada Byrne")).to_be_visible()

    User.objects.update(identity=None)
    sign_in_by_form(page := visit(), "admin")
    page.goto("/account/")
    assert_usable(page)
    sign_on(page, issuer, unverified, "Tie to Harbour ID")
    expect(page.get_by_text("You can sign in with Harbour ID.")).to_be_visible()
    assert User.objects.exclude(identity=None).get() == admin


def answer_instead(provider, monkeypatch, path, status, body=""):
    honest = provider.app

    def app(environ, respond):
        if environ["PATH_INFO"] != path:
            return honest(environ, respond)
        respond(status, [])
        return [body.encode()]

    monkeypatch.setattr(provider, "app", app)


def test_refused_userinfo_ends_no_sign_in_and_failing_userinfo_verifies_nobody(
    visit, issuer, provider, settings, monkeypatch
):
    settings.OIDC = Provider(issuer, "crewplan", "secret", "Harbour ID", ("example.com",))
    answer_instead(provider, monkeypatch, "/userinfo", "503 Service Unavailable")
    sign_on(page := visit(), issuer, {"email": ADA["email"]})
    assert_refused(page, "has not verified your e-mail address")
    answer_instead(provider, monkeypatch, "/userinfo", "401 Unauthorized")
    sign_on(page, issuer, {"email": ADA["email"]})
    expect(page.get_by_text("ada · Employee · Ada Byrne")).to_be_visible()


@pytest.mark.parametrize("has_a_page", [True, False])
def test_signing_out_ends_the_providers_session_or_says_that_it_cannot(
    visit, issuer, provider, monkeypatch, has_a_page
):
    if not has_a_page:
        path = "/.well-known/openid-configuration"
        metadata = requests.get(issuer + path, timeout=60).json()
        del metadata["end_session_endpoint"]
        answer_instead(provider, monkeypatch, path, "200 OK", json.dumps(metadata))
    page, asked = visit("/account/"), []
    page.on(
        "request", lambda request: "/authorize?" in request.url and request.method == "GET" and asked.append(request)
    )
    sign_on(page, issuer, {"email": ADA["email"], "xms_edov": True})
    page.get_by_role("button", name="Sign out").click()
    if has_a_page:
        expect(page).to_have_url(re.compile("/end_session.*id_token_hint=ey"))
        page.get_by_role("button", name="End session").click()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    expect(page.get_by_text("but not of Harbour ID")).to_have_count(0 if has_a_page else 1)
    sign_on(page, issuer, ADA)
    expect(page.locator("#navigation")).to_be_attached()
    page.goto("/sso/")
    assert ["prompt=login" in request.url for request in asked] == [False, True, False]


def test_a_callback_works_once_and_only_in_its_own_browser(visit, issuer):
    page, asked = visit("/account/"), []
    page.on("request", lambda request: asked.append(request.url))
    sign_on(page, issuer, ADA)
    expect(page.get_by_role("heading", name="Account")).to_be_visible()
    [callback] = [url for url in asked if "/sso/callback/?" in url]
    assert_refused(visit(callback), "used already")

    page.goto(callback)
    expect(page.get_by_text("used already")).to_be_visible()

    # The old code, under the state of a sign-in that another browser has just begun.
    other = visit("/sso/")
    state = re.search(r"state=\w+", other.url)[0]
    other.goto(re.sub(r"state=\w+", state, callback))
    assert_refused(other, "could not be accepted")


@pytest.mark.parametrize("path", ["/.well-known/openid-configuration", "/oauth2/token"])
def test_another_issuer_is_refused(visit, issuer, provider, monkeypatch, caplog, path):
    """The provider takes its name from the Host header, so at this step it signs or answers as another."""
    honest = provider.app

    def renamed(environ, respond):
        name = {"HTTP_HOST": f"localhost:{provider.server_port}"} if environ["PATH_INFO"] == path else {}
        return honest(environ | name, respond)

    monkeypatch.setattr(provider, "app", renamed)
    page = visit()
    if "token" in path:
        sign_on(page, issuer, ADA)
    else:
        page.get_by_role("link", name="Continue with Harbour ID").click()
    assert_refused(page, "could not be accepted")
    assert ("'iss'" if "token" in path else "calls itself") in caplog.text
    assert not User.objects.exists()


def test_a_local_admin_signs_in_while_the_provider_is_down(visit, settings, admin):
    settings.OIDC = Provider(f"http://127.0.0.1:{free_port()}", "crewplan")
    page = visit("/sso/")
    assert_refused(page, "cannot be reached")
    sign_in_by_form(page, "admin")
