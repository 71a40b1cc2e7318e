from rest_framework.test import APIClient

from projects.models import Organisation


def test_a_key_is_shown_once_and_works_until_revoked(as_employee):
    made = as_employee.post("keys/", {"name": "Phone"})
    phone = APIClient(headers={"Authorization": f"Token {made['key']}"})
    assert phone.get("/api/v1/me/").json()["username"] == "employee"
    assert made["key"] not in str(as_employee.get("keys/"))
    as_employee.delete(f"keys/{made['id']}/")
    assert phone.get("/api/v1/me/").status_code == 401


def test_an_admin_revokes_anothers_key(as_admin, as_employee, employee):
    (key,) = as_admin.values(f"keys/?login={employee.pk}", "id")
    as_admin.delete(f"keys/{key}/")
    as_employee.get("me/", status=401)


def test_one_changes_ones_mail_but_not_ones_role_or_unit(as_employee, shop):
    as_employee.patch("me/", {"wants_mail": False, "username": "root", "role": "admin", "unit": shop.bob.pk})
    me = as_employee.get("me/")
    assert (me["wants_mail"], me["username"], me["role"], me["unit"]) == (False, "employee", "employee", shop.ann.pk)


def test_an_admin_changes_a_login(as_admin, as_employee, employee, planner, shop):
    path = f"logins/{employee.pk}/"
    assert "already has a login" in as_admin.patch(f"logins/{planner.pk}/", {"unit": shop.ann.pk}, status=400)["detail"]
    assert as_admin.patch(path, {"role": "planner"})["unit"] == shop.ann.pk
    assert as_admin.patch(path, {"unit": shop.bob.pk})["role"] == "planner"
    assert as_employee.get(f"units/{shop.bob.pk}/")["login"] == employee.pk
    as_admin.patch(path, {"is_active": False})
    as_employee.get("me/", status=401)
    as_admin.delete(path)
    assert as_admin.values("logins/", "username") == ["admin", "planner"]


def test_an_admin_unties_a_login_but_cannot_tie_one(as_admin, employee):
    employee.identity = "at the provider"
    employee.save()
    path = f"logins/{employee.pk}/"
    assert as_admin.patch(path, as_admin.get(path))["is_tied"]
    assert not as_admin.patch(path, {"is_tied": False})["is_tied"]
    assert "is_tied" in as_admin.patch(path, {"is_tied": True, "role": "planner"}, status=400)["fields"]
    assert as_admin.get(path)["role"] == "employee"


def test_the_last_admin_stays(as_admin, admin):
    as_admin.patch(f"logins/{admin.pk}/", {"role": "planner"}, status=400)
    as_admin.delete(f"logins/{admin.pk}/", status=400)
    assert as_admin.get("me/")["role"] == "admin"


def test_an_invitations_link_works_until_withdrawn(as_admin, client, shop):
    made = as_admin.post("invitations/", {"unit": shop.bob.pk})
    assert client.get(made["link"]).status_code == 200
    assert as_admin.get("invitations/")["results"] == [{key: made[key] for key in made if key != "link"}]
    as_admin.delete(f"invitations/{made['id']}/")
    assert client.get(made["link"]).status_code == 404


def test_deactivating_ends_the_planning_too_unless_told_not_to(as_admin, employee, shop):
    def last_day_after(**changes):
        as_admin.patch(f"logins/{employee.pk}/", changes)
        return as_admin.get(f"units/{shop.ann.pk}/")["leaves"]

    assert last_day_after(is_active=False) == str(Organisation.get().today())
    assert last_day_after(is_active=True) is None
    assert last_day_after(is_active=False, stays_planned=True) is None


def test_ones_own_new_address_waits_for_a_link_or_an_admin(as_admin, as_employee, employee, mailoutbox):
    assert not as_employee.patch("me/", {"email": "new@example.com", "email_verified": True})["email_verified"]
    assert mailoutbox[0].to == ["new@example.com"]
    path = f"logins/{employee.pk}/"
    assert not as_admin.patch(path, as_admin.get(path))["email_verified"]
    assert as_admin.patch(path, {"email_verified": True})["email_verified"]
