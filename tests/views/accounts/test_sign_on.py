"""Which login a visitor gets. The exchange with the provider is in tests/browser/test_sign_on.py."""

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from projects.accounts.invitations import invite
from projects.accounts.provider import GOOGLE, Visitor, is_verified
from projects.accounts.sign_on import join_as, login_for, tie_own
from projects.models import Invitation, Pool, User
from projects.storage.tokens import digest
from projects.views.accounts import sign_on as views
from scheduler_site.sign_on import Provider
from tests.support.workshop import client_of


@pytest.fixture
def kim(db):
    return Pool.objects.create(name="Fitters").units.create(name="Kim", email="kim@example.com")


def arrive(email="kim@example.com", identity="1"):
    return login_for(Visitor(identity, email, True))


def test_a_person_gets_one_login_which_outlasts_their_address(kim):
    User.objects.create_user("Kim")
    user = arrive("KIM@example.com")
    assert (user.username, user.role, user.unit, user.has_usable_password()) == ("kim2", "employee", kim, False)
    assert arrive("married@example.com") == user


@pytest.mark.parametrize(
    ("email", "change"),
    [
        ("other@example.com", {}),
        ("\N{KELVIN SIGN}im@example.com", {}),
        ("kim@example.com", {"kind": "machine"}),
        ("kim@example.com", {"leaves": "2001-01-01"}),
    ],
)
def test_strangers_and_leavers_get_no_login(kim, email, change):
    kim.pool.units.update(**change)
    with pytest.raises(ValidationError, match="Nobody here has the address"):
        arrive(email)


def test_a_shared_address_is_refused(kim):
    kim.pool.units.create(name="Kim's twin", email=kim.email)
    with pytest.raises(ValidationError, match="Several people"):
        arrive()


def test_an_existing_login_keeps_its_role(planner):
    assert arrive(planner.email) == planner
    assert User.objects.get().role == "planner"


def test_an_invitation_gives_its_role_and_is_used_up(kim, admin):
    invite(admin, role="planner", unit=None, email=kim.email)
    user = arrive()
    assert (user.role, user.unit, Invitation.objects.count()) == ("planner", kim, 0)


def test_a_persons_address_does_not_open_an_admins_login(kim, admin):
    kim.pool.units.update(user=admin)
    with pytest.raises(ValidationError, match="another e-mail address"):
        arrive()


def test_a_colleague_who_types_someones_address_does_not_receive_them(kim):
    colleague = User.objects.create_user("lee", kim.email, email_unverified=True)
    kim.pool.units.create(name="Lee", user=colleague)
    assert arrive().unit == kim
    assert not User.objects.get(username="lee").is_tied


def test_a_tied_login_is_refused_once_its_person_has_left(kim):
    arrive()
    kim.pool.units.update(leaves="2001-01-01")
    with pytest.raises(ValidationError, match="deactivated"):
        arrive()


def test_a_deactivated_login_is_not_replaced_by_a_new_one(kim):
    User.objects.create_user("old", kim.email, is_active=False)
    with pytest.raises(ValidationError, match="deactivated"):
        arrive()


def test_an_address_passed_on_opens_the_old_login_only_once_an_admin_unties_it(kim, admin):
    user = arrive()
    with pytest.raises(ValidationError, match="tied to another"):
        arrive(identity="2")
    fields = {"role": "employee", "unit": kim.pk, "is_active": True, "untie": True}
    client_of(admin).post(reverse("login", args=[user.pk]), fields)
    assert arrive(identity="2") == user


def test_a_login_without_a_password_cannot_ask_for_one(kim, client, mailoutbox):
    client.post(reverse("password-forgotten"), {"email": arrive().email})
    assert mailoutbox == []


def test_which_addresses_count_as_verified(settings):
    def counts(issuer="http://localhost", email="a@Example.com", **claims):
        settings.OIDC = Provider(issuer, "crewplan", domains=("example.com",))
        return is_verified({"email": email, **claims})

    assert counts() and not counts(email="a@notexample.com")
    for claim in ("email_verified", "xms_edov"):
        assert all(counts(email="a@other.example", **{claim: yes}) for yes in (True, "true", "1"))
        assert not any(counts(**{claim: no}) for no in (False, "false", "0", ""))
    assert not counts(email_verified=True, xms_edov=False)
    assert counts(GOOGLE, email_verified=True, hd="example.com") and counts(GOOGLE, "a@gmail.com", email_verified=True)
    assert not counts(GOOGLE, email_verified=True) and not counts(GOOGLE, email_verified=False, hd="example.com")


def test_an_invitations_link_works_once_and_takes_no_unverified_address(kim, admin):
    claiming = Visitor("1", admin.email, False)
    link = digest(invite(admin, role="planner", unit=None, email="")[1])
    user = join_as(claiming, link)
    assert (user.role, user.email, user.own_unit, login_for(claiming)) == ("planner", "", None, user)
    with pytest.raises(ValidationError, match="has been used"):
        join_as(Visitor("2", "", False), link)

    link = digest(invite(admin, role="employee", unit=kim, email="")[1])
    with pytest.raises(ValidationError, match="tied to another login"):
        join_as(claiming, link)
    user = join_as(Visitor("2", "", False), link)
    assert (user.username, user.email, user.unit, User.objects.count()) == ("kim", kim.email, kim, 3)


def test_tying_ones_own_login_verifies_no_address_and_takes_no_other_account(planner, employee):
    User.objects.update(email_unverified=True)
    assert not tie_own(Visitor("1", planner.email, False), planner.pk).email_verified
    for identity, pk, words in (("2", planner.pk, "already"), ("1", employee.pk, "another"), ("2", None, "no longer")):
        with pytest.raises(ValidationError, match=words):
            tie_own(Visitor(identity, "", False), pk)
    assert tie_own(Visitor("2", employee.email, True), employee.pk).email_verified


def test_only_the_sign_in_that_a_form_began_ties_a_login(planner, settings, monkeypatch):
    settings.OIDC = Provider("http://localhost", "crewplan")
    monkeypatch.setattr(views, "sign_in_address", lambda request, callback, state, afresh: f"/?{state}")
    monkeypatch.setattr(views, "visitor_from", lambda request: Visitor("1", planner.email, False))
    browser = client_of(planner)
    linked = browser.get(reverse("sso")).url[2:]
    for is_posted in (False, True):
        posted = browser.post(reverse("sso")).context["address"][2:]
        browser.get(reverse("sso-callback"), {"code": "1", "state": posted if is_posted else linked})
        assert User.objects.get().is_tied == is_posted


@pytest.mark.parametrize("page", ["//example.com/", "https://example.com/", "logins", ""])
def test_it_leads_only_to_a_page_of_this_site(kim, client, settings, monkeypatch, page):
    settings.OIDC = Provider("http://localhost", "crewplan")
    monkeypatch.setattr(views, "visitor_from", lambda request: Visitor("1", kim.email, True))
    session = client.session
    session[views.NEXT] = page
    session.save()
    assert client.get(reverse("sso-callback"), {"code": "1"}).url == reverse("home")
