"""Walks every route as each kind of visitor, against the table in `tests/support/rights.py`."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

import pytest
from django.db import transaction
from django.http import HttpResponse
from django.test import Client
from django.urls import URLResolver, get_resolver, path, reverse
from rest_framework.response import Response
from rest_framework.views import APIView

from projects import editing
from projects.access import public
from projects.accounts.invitations import invite
from projects.accounts.keys import create_key
from projects.accounts.passwords import reset_path
from projects.models import Deletion, Event, Feed, Holiday, Import, NamedCalendar, Organisation, Project, Run, User
from tests.storage.test_importing import imported
from tests.support.plans import make_plan
from tests.support.rights import ANYONE, PLANNERS, RIGHTS
from tests.support.workshop import Workshop, client_of, march

METHODS = ("get", "head", "options", "post", "put", "patch", "delete")
# Texts in the data, and who may ever be shown them.
SECRETS = {
    "Hidden budget": PLANNERS,
    "987654": PLANNERS,
    "Private note": PLANNERS | {"owner"},
    "Fit pump": PLANNERS | {"owner"},
}


class Route(NamedTuple):
    name: str
    view: Callable
    arguments: tuple


def routes(resolver=None, outer=()):
    for entry in (resolver or get_resolver()).url_patterns:
        arguments = (*outer, *entry.pattern.regex.groupindex)
        if isinstance(entry, URLResolver):
            yield from routes(entry, arguments)
        else:
            yield Route(entry.name, entry.callback, arguments)


class Site:
    """One row of every kind, and a visitor with a session and a key in every role."""

    def __init__(self, workshop, planner, admin):
        ada, activity = workshop.ada, workshop.activity("Fit pump")
        activity.modes.get().needs.create(pool=workshop.fitters, units=1)
        activity.pinned_units.add(ada)
        users = {"owner": ada.user, "outsider": workshop.cy.user, "deactivated": workshop.ben.user}
        users |= {"planner": planner, "admin": admin}
        self.keys = {who: create_key(user) for who, user in users.items()}
        self.sessions = {who: client_of(user).session.session_key for who, user in users.items()}
        User.objects.filter(username="ben").update(role="admin", is_active=False)
        invitation, self.token = invite(admin, role="employee", unit=None, email="")
        self.feed = Feed.objects.create(user=admin, secret="secret")
        workshop.fitters.units.create(name="Boss", user=admin)
        self.owned_pool = workshop.project.pools.create(name="Divers")  # one that a planner may choose in a form
        editing.delete_project(admin, editing.save_project(admin, None, {"name": "Gone", "release": march(1)}))
        self.rows = {
            "import": Import.objects.get(pk=imported("Name,Days\nCut,1", planner, name="Imported").id),
            "deletion": Deletion.objects.get(),
            "project": workshop.project,
            "budget": workshop.project.budgets.create(name="Hidden budget", amount=987654),
            "activity": activity,
            "mode": activity.modes.get(),
            "precedence": activity.links_out.create(successor=workshop.activity("Test pump")),
            "pool": workshop.fitters,
            "unit": ada,
            "absence": ada.absences.create(first_day=march(29), last_day=march(29), note="Private note"),
            "calendar": NamedCalendar.objects.create(name="Nights"),
            "duty": workshop.fitters.duties.create(name="Support", hours=1),
            "holiday": Holiday.objects.create(day=date(2027, 12, 24)),
            "plan": make_plan(with_odds=True),
            "run": Run.objects.create(seconds=1, status_date=march(3), created_by=admin),
            "login": ada.user,
            "key": ada.user.api_keys.get(),
            "invitation": invitation,
        }
        self.rows["baseline"] = editing.add_baseline(admin, workshop.project, "Agreed")
        self.shared = editing.save_client_page(admin, Project.objects.get(name="Imported"), shared=True)
        client_of(ada.user).post(reverse("progress", args=[activity.pk]), {"state": "started"})
        Organisation.objects.update(timesheets=True)
        self.events = Event.objects.count()
        self.client = Client(raise_request_exception=False)

    def address(self, route):
        if route.name == "password-choose":
            return reset_path(self.rows["login"])
        row = self.rows.get(RIGHTS[route.name].row)
        values = {
            **dict.fromkeys(("pk", "id"), row and row.pk),
            "activity_id": self.rows["activity"].pk,
            "project_id": self.rows["project"].pk,
            "token": self.token,
            "secret": (self.shared if route.name == "client-page" else self.feed).secret,
            "format": "xml",
        }
        return reverse(route.name, kwargs={name: values[name] for name in route.arguments})

    def ask(self, who, method, address, body):
        """Gives the answer and whether anything changed, and then undoes it."""
        self.client.cookies.clear()
        options = {}
        if address.startswith("/api/"):
            options["headers"] = {"Authorization": f"Token {self.keys[who]}"} if who in self.keys else {}
            options |= {"data": body or {}, "content_type": "application/json"} if writes(method, address) else {}
        else:
            self.client.cookies["sessionid"] = self.sessions.get(who, "")
            options |= {"data": {"pool": self.owned_pool.pk, **body}} if body and method == "post" else {}
        with transaction.atomic():
            response = getattr(self.client, method)(address, **options)
            changed = Event.objects.count() != self.events
            transaction.set_rollback(True)
        return response, changed


def writes(method, address):
    """Pages write only on POST, and any other method must leave everything as it is."""
    return method == "post" or (address.startswith("/api/") and method in ("put", "patch", "delete"))


def methods_for(who, address):
    """A page tells only POST from the rest. An admin, whom nothing stops, shows that another method changes nothing."""
    if address.startswith("/api/"):
        return METHODS if who in ("stranger", "outsider") else ("get", "post", "put", "patch", "delete")
    return {"stranger": METHODS, "admin": ("get", "post", "delete")}.get(who, ("get", "post"))


def is_refusal(response):
    return response.status_code in (401, 403, 404) or response.get("Location", "").startswith("/sign-in/?next=")


def faults_of(site, route, who):
    rights, address = RIGHTS[route.name], site.address(route)
    for method in methods_for(who, address):
        is_write = writes(method, address)
        allowed = who in (rights.writers if is_write and rights.writers is not None else rights.readers)
        response, changed = site.ask(who, method, address, rights.body)
        text = response.getvalue().decode(errors="replace")
        if route.name == "my-timesheet":  # anyone can add hours to any activity, so it offers their names
            text = text.replace("Fit pump</option>", "")
        faults = {
            "crashed": response.status_code == 500,
            "was refused": allowed and is_refusal(response),
            "was let in": not allowed and not is_refusal(response) and response.status_code != 405,
            "changed something": changed and not (allowed and is_write),
            **{f"was shown {secret}": secret in text and who not in readers for secret, readers in SECRETS.items()},
        }
        for fault in filter(faults.get, faults):
            yield f"{route.name}: {who} {fault}: {method.upper()} {address} gave {response.status_code}"


def test_the_table_has_every_route_and_no_other():
    assert {route.name for route in routes()} == set(RIGHTS)


@pytest.mark.parametrize("who", sorted(ANYONE))
def test_every_route_lets_in_just_those_in_the_table(who, employee, planner, admin, monkeypatch):
    site = Site(Workshop(employee, monkeypatch), planner, admin)
    faults = [fault for route in routes() for fault in faults_of(site, route, who)]
    assert not faults, "\n".join(faults)


class ForgottenApi(APIView):
    def get(self, request):
        return Response()


def forgotten(request):
    return HttpResponse()


urlpatterns = [
    path("forgotten/", forgotten),
    path("opened/", public(forgotten)),
    path("api/forgotten/", ForgottenApi.as_view()),
    *get_resolver().url_patterns,
]


def test_a_route_that_nobody_opened_is_closed_even_to_admins(admin, settings):
    settings.ROOT_URLCONF = __name__
    client, headers = client_of(admin), {"Authorization": f"Token {create_key(admin)}"}
    answers = [client.get(address, headers=headers) for address in ("/forgotten/", "/api/forgotten/", "/opened/")]
    assert [answer.status_code for answer in answers] == [403, 403, 200]


def test_an_htmx_request_without_a_session_leaves_the_page_to_sign_in(db, client):
    response = client.get(reverse("plans"), headers={"HX-Request": "true", "HX-Current-URL": "http://testserver/plan/"})
    assert (response.status_code, response["HX-Redirect"]) == (401, "/sign-in/?next=/plan/")


def test_no_page_takes_a_post_without_its_csrf_token():
    exempt = [route.name for route in routes() if getattr(route.view, "csrf_exempt", False)]
    assert [name for name in exempt if not name.startswith("api-")] == []
