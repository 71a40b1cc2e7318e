from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from projects.accounts.invitations import invite
from projects.accounts.keys import create_key
from projects.accounts.logins import change_login
from projects.models import Event, Organisation, Unit, User
from projects.storage.logins import active_admins
from tests.support.reading import link_in, words
from tests.support.workshop import client_of


@pytest.fixture
def edit(admin):
    def edit(user, **changes):
        unit = user.own_unit.pk if user.own_unit else ""
        fields = {"role": user.role, "email": user.email, "unit": unit, "is_active": True} | changes
        return client_of(admin).post(reverse("login", args=[user.pk]), fields, follow=True)

    return edit


def test_a_page_left_open_does_not_bring_back_a_deactivated_login(admin, employee, edit):
    seen = client_of(admin).get(reverse("login", args=[employee.pk])).context["form"]["seen"].value()
    edit(employee, is_active=False)
    assert "Someone else changed" in edit(employee, seen=seen).text
    employee.refresh_from_db()
    assert not employee.is_active


def test_a_new_role_holds_at_once_and_is_in_the_history(ada, employee, edit):
    assert ada.get(reverse("history")).status_code == 403
    edit(employee, role="planner")
    assert ada.get(reverse("history")).status_code == 200
    assert Event.objects.values_list("username", "summary").first() == (
        "admin",
        "Changed the login employee: role is planner",
    )


def test_a_deactivated_person_loses_pages_keys_and_feed_at_once_and_for_good(ada, employee, edit):
    program = Client(headers={"Authorization": f"Token {create_key(employee)}"})
    feed = link_in(ada.post(reverse("subscription"), follow=True).text)
    unused_device = client_of(employee)

    def statuses(browser):
        answers = browser.get(reverse("my-schedule")), program.get("/api/v1/me/schedule/"), Client().get(feed)
        return [answer.status_code for answer in answers]

    assert statuses(ada) == [200, 200, 200]
    edit(employee, is_active=False)
    assert statuses(ada) == [302, 401, 404]
    edit(employee, is_active=True)
    assert statuses(unused_device) == [302, 401, 404]


@pytest.mark.parametrize("change", [{"role": "planner"}, {"is_active": False}])
def test_the_last_admin_stays(admin, edit, change):
    User.objects.create_user("former", role="admin", is_active=False)
    assert "admin is the only admin" in words(edit(admin, **change))
    assert "only admin" in words(client_of(admin).post(reverse("login-delete", args=[admin.pk]), follow=True))
    assert list(active_admins()) == [admin]


def test_an_admin_may_step_down_for_another(admin, edit):
    root = User.objects.create_superuser("root")
    assert edit(admin, role="employee").status_code == 200
    assert list(active_admins()) == [root]


def test_demoting_a_superuser_takes_their_rights(admin, edit):
    edit(User.objects.create_superuser("root"), role="planner")
    assert list(active_admins()) == [admin]


@pytest.mark.django_db(transaction=True)
def test_two_admins_demoting_each_other_leave_one(admin):
    other, together = User.objects.create_user("other", role="admin"), Barrier(2)
    Organisation.get()

    def demote(by, user):
        together.wait()
        try:
            return change_login(by, user.pk, role="planner", email="", unit=None, is_active=True)
        except ValidationError:
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(demote, (admin, other), (other, admin))).count(None) == 1
    assert active_admins().count() == 1


def test_a_login_moves_to_a_free_person_only(workshop, employee, edit):
    assert "has a login already" in words(edit(employee, unit=workshop.ben.pk))
    dee = workshop.fitters.units.create(name="Dee")
    edit(employee, unit=dee.pk)
    assert Unit.objects.get(user=employee) == dee


def test_deleting_keeps_the_person_and_the_history(workshop, employee, admin):
    create_key(employee)
    client_of(admin).post(reverse("login-delete", args=[employee.pk]))
    assert Unit.objects.get(name="Ada").user is None
    assert Event.objects.filter(username="employee", user=None).exists()


def test_the_list_is_searched_in_a_fixed_number_of_queries(workshop, admin):
    client = client_of(admin)

    def queries(names):
        for name in names:
            workshop.hire(name)
            invite(admin, role="employee", unit=workshop.fitters.units.create(name=f"{name} junior"), email="")
        with CaptureQueriesContext(connection) as captured:
            client.get(reverse("logins"))
        return len(captured)

    assert queries("D") == queries("EFGH")
    assert [user.username for user in client.get(reverse("logins"), {"q": "ADA"}).context["page"]] == ["employee"]
    assert client.get(reverse("logins"), {"q": "\0", "page": "x"}).status_code == 200
