"""A restore takes the data back in time, and not who may get in."""

from datetime import date

import pytest
from django.core.management import call_command

from projects import editing
from projects.accounts import invitations, keys
from projects.accounts.logins import change_login, delete_login
from projects.backups import back_up, restore
from projects.models import ApiKey, ClientPage, Feed, Organisation, Pool, Unit, User
from projects.personal.feed import renew_feed, revoke_feed


@pytest.fixture
def backup(transactional_db, tmp_path, settings):
    settings.DATA_DIR = tmp_path
    return tmp_path / "backup"


def test_nothing_that_was_revoked_since_comes_back(backup, admin, planner, employee):
    pool, gone = Pool.objects.create(name="Fitters"), User.objects.create_user("gone")
    ann, bob = pool.units.create(name="Ann", user=planner), pool.units.create(name="Bob", user=employee)
    cy = pool.units.create(name="Cy")
    revoked, kept, of_the_deleted = keys.create_key(admin, "Revoked"), keys.create_key(admin), keys.create_key(gone)
    invitation, withdrawn = invitations.invite(admin, role="admin", unit=None, email="")
    renew_feed(planner)
    Organisation.objects.update(planners_publish=True)
    back_up(backup)

    keys.revoke_key(ApiKey.objects.get(name="Revoked"), admin)
    invitations.withdraw(admin, invitation)
    revoke_feed(planner)
    delete_login(admin, gone.pk)
    change_login(admin, planner.pk, role="employee", email="", unit=cy, is_active=True)
    editing.delete_unit(admin, bob)
    admin.set_password("another password")
    admin.save()
    Organisation.objects.update(planners_publish=False)
    newcomer = User.objects.create_user("gone")
    made_since = keys.create_key(newcomer)
    _, for_nobody = invitations.invite(admin, role="employee", unit=pool.units.create(name="Dee"), email="")
    logins = list(User.objects.order_by("pk").values())
    restore(backup)

    assert list(User.objects.order_by("pk").values()) == logins
    owners = [keys.user_for_key(key) for key in (revoked, of_the_deleted, kept, made_since)]
    assert owners == [None, None, admin, newcomer]
    assert [invitations.find_invitation(token) for token in (withdrawn, for_nobody)] == [None, None]
    assert (Feed.objects.get().secret, Organisation.get().planners_publish) == (None, False)
    assert dict(Unit.objects.values_list("name", "user")) == {ann.name: None, "Bob": employee.pk, "Cy": planner.pk}
    assert User.objects.create_user("next").pk > newcomer.pk


def test_last_days_stay_as_they_are(backup, admin):
    pool, may, june = Pool.objects.create(name="Fitters"), date(2097, 5, 1), date(2097, 6, 1)
    pool.units.create(name="Leaver", joins=june)
    for name in ("Stayer", "Deleted"):
        pool.units.create(name=name, leaves=june)
    revision = Organisation.get().revision
    back_up(backup)
    pool.units.filter(name="Leaver").update(joins=may, leaves=may)
    pool.units.filter(name="Stayer").update(leaves=None)
    pool.units.filter(name="Deleted").delete()
    restore(backup)
    assert dict(Unit.objects.values_list("name", "leaves")) == {"Leaver": may, "Stayer": None, "Deleted": june}
    assert Organisation.get().revision > revision  # so the published plan is held against them


def test_another_installation_takes_the_backups_logins(backup, admin):
    key = keys.create_key(admin)
    back_up(backup)
    call_command("flush", interactive=False)
    keys.create_key(User.objects.create_superuser("fresh"))
    restore(backup)
    assert (keys.user_for_key(key), User.objects.get().username) == (admin, "admin")


def test_a_clients_link_stays_as_it_is_now(backup, admin):
    def shared(name):
        project = editing.save_project(admin, None, {"name": name, "release": date(2027, 3, 1)})
        return editing.save_client_page(admin, project, shared=True, shows_people=True)

    revoked, kept = shared("Revoked"), shared("Kept")
    back_up(backup)
    editing.save_client_page(admin, revoked.project, shared=False)
    editing.save_client_page(admin, kept.project, shows_people=False)
    shared("Made since")
    restore(backup)
    assert list(ClientPage.objects.exclude(secret=None).values_list("secret", "shows_people")) == [(kept.secret, False)]
