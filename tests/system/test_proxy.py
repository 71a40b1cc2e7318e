"""Behind a proxy that speaks plain HTTP and does not pass on the Host header."""

import re
from pathlib import Path

import pytest
from django.test import Client
from django.urls import reverse

from projects.models import Holiday
from scheduler_site.environment import networks
from scheduler_site.proxy import client_address
from tests.api.client import Api
from tests.support import PASSWORD
from tests.support.workshop import client_of

SITE = "http://plan.example.com"


@pytest.fixture(autouse=True)
def _proxied(settings):
    settings.SITE_URL = SITE


def test_links_are_under_the_sites_address(admin, employee, mailoutbox):
    browser, api = client_of(admin), Api(admin)
    assert (
        f"{SITE}/join/"
        in browser.post(reverse("invite"), {"role": "employee", "email": "new@example.com"}, follow=True).text
    )
    assert f"{SITE}/password/" in browser.post(reverse("login-password-link", args=[employee.pk]), follow=True).text
    Client().post(reverse("password-forgotten"), {"email": employee.email})
    assert [SITE in mail.body for mail in mailoutbox] == [True, True]
    assert api.post("invitations/", {"role": "planner"})["link"].startswith(f"{SITE}/join/")
    assert api.get("")["me"] == f"{SITE}/api/v1/me/"
    Holiday.objects.bulk_create(Holiday(day=f"2027-01-0{day}") for day in (1, 2, 3))
    page = api.get("holidays/?page_size=1&page=2")
    assert page["previous"] == f"{SITE}/api/v1/holidays/?page_size=1"
    assert page["next"] == f"{SITE}/api/v1/holidays/?page=3&page_size=1"


def test_no_other_code_builds_a_link_from_the_host_header():
    sources = (Path(__file__).parents[2] / "projects").rglob("*.py")
    assert [
        path.name for path in sources if re.search("build_absolute_uri|rest_framework.reverse", path.read_text())
    ] == ["addresses.py"]


def test_an_expired_page_is_returned_to_after_signing_in(db, client):
    answer = client.get(reverse("plans"), headers={"HX-Request": "true", "HX-Current-URL": f"{SITE}/plan/"})
    assert answer["HX-Redirect"] == "/sign-in/?next=/plan/"


def test_wrong_passwords_do_not_lock_a_colleague_out(employee):
    def sign_in(password, address):
        fields = {"username": "employee", "password": password}
        return Client().post(reverse("sign-in"), fields, headers={"X-Forwarded-For": address}).status_code

    for made_up in range(5):
        sign_in("wrong", f"127.0.1.{made_up}, 127.0.0.8")
    assert (sign_in(PASSWORD, "127.0.0.8"), sign_in(PASSWORD, "127.0.0.9")) == (429, 302)


@pytest.mark.parametrize(
    ("site", "proxies", "peer", "forwarded", "address"),
    [
        ("http://127.0.0.1:8000", "", "127.0.0.1", "192.0.2.9", "127.0.0.1"),
        ("http://localhost", "", "127.0.0.1", "192.0.2.9", "127.0.0.1"),
        ("http://localhost:8080", "", "127.0.0.1", "192.0.2.9", "192.0.2.9"),
        (SITE, "", "::ffff:127.0.0.1", "192.0.2.8, 192.0.2.9:50123", "192.0.2.9"),
        (SITE, "", "", "[2001:db8::1]:50123", "2001:db8::1"),
        (SITE, "", "127.0.0.1", "junk", "127.0.0.1"),
        (SITE, "", "192.0.2.1", "192.0.2.9", "192.0.2.1"),
        (SITE, "192.0.2.0/30", "192.0.2.1", "192.0.2.8, 192.0.2.9, 192.0.2.2", "192.0.2.9"),
        (SITE, "192.0.2.0/30", "192.0.2.7", "192.0.2.9", "192.0.2.7"),
        ("https://plan.example.com", "", "192.0.2.1", "192.0.2.8, 192.0.2.9", "192.0.2.9"),
    ],
)
def test_only_a_proxys_word_on_an_address_counts(rf, settings, site, proxies, peer, forwarded, address):
    settings.SITE_URL, settings.BEHIND_PROXY, settings.PROXIES = site, site.startswith("https"), networks(proxies)
    assert client_address(rf.get("/", REMOTE_ADDR=peer, headers={"X-Forwarded-For": forwarded})) == address


def test_admins_are_told_of_a_proxy_that_is_not_listed(admin, settings):
    client, request = client_of(admin), {"REMOTE_ADDR": "192.0.2.1", "headers": {"X-Forwarded-For": "192.0.2.9"}}
    assert "CREWPLAN_PROXIES" in client.get(reverse("system"), **request).text
    settings.PROXIES = networks("192.0.2.1")
    assert "CREWPLAN_PROXIES" not in client.get(reverse("system"), **request).text


def test_admins_are_told_of_a_proxy_that_hides_addresses(admin):
    client = client_of(admin)
    assert "lock a colleague out" in client.get(reverse("system")).text
    assert "lock a colleague out" not in client.get(reverse("system"), headers={"X-Forwarded-For": "192.0.2.9"}).text
