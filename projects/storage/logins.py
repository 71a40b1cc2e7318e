"""A login ends when its person leaves or is deleted. Everything here runs under the lock."""

from collections.abc import Iterable, Mapping
from datetime import date

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.core.exceptions import PermissionDenied
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from projects.models import Feed, Invitation, Organisation, Role, Unit, User

LastDays = Mapping[int, date | None]  # by the id of each active login that has a person


def active_admins() -> QuerySet[User]:
    return User.objects.filter(Q(role=Role.ADMIN) | Q(is_superuser=True), is_active=True)


def last_days() -> LastDays:
    return dict(Unit.objects.filter(user__is_active=True).order_by().values_list("user", "leaves"))


def follow_people(by: User | None, before: LastDays) -> list[str]:
    """Called after any edit, since people also go with their pool or project, and by imports. Gives history lines."""
    if not before or (now := last_days()) == before:
        return []
    deleted = before.keys() - now.keys()
    sooner = [pk for pk, day in now.items() if day and day < (before.get(pk) or date.max)]
    ending = User.objects.filter(pk__in=[*deleted, *sooner], is_active=True)
    if by and not by.is_admin and (other := next((user for user in ending if user.is_planner), None)):
        raise PermissionDenied(f"This would end the login {other.username}, which only an admin can do.")
    return [*_deactivate(ending.filter(pk__in=deleted), "was deleted"), *deactivate_leavers()]


def leavers() -> list[User]:
    """Those whose last day has passed, and whose login is still to be deactivated."""
    left = User.objects.filter(is_active=True, unit__leaves__lt=Organisation.get().today())
    return _but_the_last_admin(left.order_by("unit__leaves", F("last_login").asc(nulls_first=True)))


def deactivate_leavers() -> list[str]:
    return _deactivate(leavers(), "has left")


def withdraw_what_is_lost(user: User) -> None:
    if not user.is_active:
        # Reactivating must not bring back secrets that left with the person.
        user.api_keys.all().delete()
        Feed.objects.filter(user=user).update(secret=None)
        sessions = Session.objects.filter(expire_date__gt=timezone.now())
        own = [session.pk for session in sessions if session.get_decoded().get(SESSION_KEY) == str(user.pk)]
        Session.objects.filter(pk__in=own).delete()
    if not (user.is_active and user.is_admin):
        Invitation.objects.filter(by=user).delete()


def _but_the_last_admin(users: Iterable[User]) -> list[User]:
    going = list(users)
    admins = [user for user in going if user.is_admin]
    if admins and active_admins().count() == len(admins):
        going.remove(admins[-1])
    return going


def _deactivate(users: Iterable[User], reason: str) -> list[str]:
    going = _but_the_last_admin(users)
    for user in going:
        user.is_active = False
        user.save(update_fields=["is_active"])
        withdraw_what_is_lost(user)
    return [f"Deactivated the login {user.username}, whose person {reason}" for user in going]
