"""Changes to logins. They take turns, so that two admins cannot each remove the other."""

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils import timezone

from projects.models import Event, Feed, Invitation, Role, Unit, User
from projects.storage import history


def active_admins() -> QuerySet[User]:
    return User.objects.filter(Q(role=Role.ADMIN) | Q(is_superuser=True), is_active=True)


def change_login(by: User, pk: int, *, role: str, email: str, unit: Unit | None, is_active: bool) -> User:
    with history.locked():
        user = _current(pk)
        changes = []
        if role != user.shown_role:
            changes.append(f"role is {role}")
            user.role, user.is_superuser = role, False
        if email != user.email:
            changes.append(f"e-mail is {email or 'removed'}")
        if is_active != user.is_active:
            changes.append("reactivated" if is_active else "deactivated")
        if unit != user.own_unit:
            changes.append(f"schedule is that of {unit or 'nobody'}")
            link_unit(user, unit)
        user.email, user.is_active = email, is_active
        user.save(update_fields=["role", "is_superuser", "email", "is_active"])
        _require_an_admin(user)
        _withdraw_what_is_lost(user)
        if changes:
            history.record(by, Event.Kind.ACCOUNT, f"Changed the login {user.username}: {', '.join(changes)}")
    return user


def change_own_mail(user: User, *, email: str, wants_mail: bool) -> None:
    User.objects.filter(pk=user.pk).update(email=email, wants_mail=wants_mail)
    if email != user.email:
        history.record(user, Event.Kind.ACCOUNT, f"Changed their e-mail to {email or 'none'}")


def delete_login(by: User, pk: int) -> None:
    with history.locked():
        user = _current(pk)
        history.record(by, Event.Kind.ACCOUNT, f"Deleted the login {user.username}")
        user.delete()
        _require_an_admin(user)


def link_unit(user: User, unit: Unit | None) -> None:
    """A login is no input to planning, so this does not outdate plans."""
    Unit.objects.filter(user=user).update(user=None)
    if unit is None:
        return
    if not units_without_login().filter(pk=unit.pk).update(user=user):
        raise ValidationError(f"{unit} already has a login.")
    Invitation.objects.filter(unit=unit).delete()


def units_without_login() -> QuerySet[Unit]:
    return Unit.objects.filter(kind=Unit.Kind.PERSON, user=None)


def _current(pk: int) -> User:
    user = User.objects.filter(pk=pk).first()
    if user is None:
        raise ValidationError("This login has been deleted.")
    return user


def _require_an_admin(changed: User) -> None:
    if not active_admins().exists():
        raise ValidationError(f"{changed.username} is the only admin. Make someone else an admin first.")


def _withdraw_what_is_lost(user: User) -> None:
    if not user.is_active:
        # Reactivating must not bring back secrets that left with the person.
        user.api_keys.all().delete()
        Feed.objects.filter(user=user).update(secret=None)
        sessions = Session.objects.filter(expire_date__gt=timezone.now())
        own = [session.pk for session in sessions if session.get_decoded().get(SESSION_KEY) == str(user.pk)]
        Session.objects.filter(pk__in=own).delete()
    if not (user.is_active and user.is_admin):
        Invitation.objects.filter(by=user).delete()
