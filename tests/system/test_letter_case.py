import pytest
from django.urls import reverse

from projects.models import Event, Pool, Project, User
from projects.storage import history
from tests.api.client import Api
from tests.support import PASSWORD
from tests.support.workshop import client_of


@pytest.mark.parametrize(
    ("name", "typed"), [("Überholung", "überholung"), ("ремонт", "РЕМ"), ("Écluse 5%", "éCLUSE 5%")]
)
def test_searches_ignore_the_case_of_any_letter(admin, name, typed):
    Project.objects.create(name=name, release="2027-03-01")
    Pool.objects.create(name="Fitters").units.create(name=name, user=admin)
    history.record(admin, Event.Kind.CHANGE, name)
    assert Api(admin).values(f"projects/?name={typed.replace('%', '%25')}", "name") == [name]
    for page in ("projects", "people", "logins", "history"):
        assert name in client_of(admin).get(reverse(page), {"q": typed}).text, page
        assert name not in client_of(admin).get(reverse(page), {"q": f"{typed}x"}).text, page


@pytest.mark.parametrize("typed", ["%", "_", "\\", "a_c"])
def test_wildcards_stay_text(db, typed):
    for name in ("abc", f"X{typed}Y"):
        Pool.objects.create(name=name)
    assert [pool.name for pool in Pool.objects.filter(name__icontains=typed)] == [f"X{typed}Y"]
    assert [pool.name for pool in Pool.objects.filter(name__iexact=f"x{typed}y")] == [f"X{typed}Y"]


def test_a_username_may_be_typed_in_any_case(db, client):
    User.objects.create_user("Özlem", password=PASSWORD)
    assert client.post(reverse("sign-in"), {"username": "özlem", "password": PASSWORD}).status_code == 302
