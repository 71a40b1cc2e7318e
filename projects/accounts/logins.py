"""Changes to logins. They take turns, so that two admins cannot each remove the other."""

from django.core.exceptions import ValidationError
from django.db.models import F, QuerySet

from projects.accounts.verifying import is_same_address
from projects.models import Event, Feed, Invitation, Organisation, Unit, User
from projects.portfolio.wording import day_text
from projects.storage import history
from projects.storage.leavers import end_logins_of_leavers
from projects.storage.logins import active_admins, withdraw_what_is_lost


def change_login(
    by: User,
    pk: int,
    *,
    role: str,
    email: str,
    unit: Unit | None,
    is_active: bool,
    stays_planned: bool = False,
    email_verified: bool = False,
) -> User:
    """Deactivating makes today the person's last day, unless they stay planned. Reactivating takes that day away.

    An admin vouches for an address by typing it, or with `email_verified`.
    """
    with history.locked():
        end_logins_of_leavers()
        user = _current(pk)
        changes, was_active = [], user.is_active
        if role != user.shown_role:
            changes.append(f"role is {role}")
            user.role, user.is_superuser = role, False
        if email != user.email or (email_verified and user.email_unverified):
            changes.append(f"e-mail is {email or 'removed'}")
            user.email_unverified = False
        if is_active != user.is_active:
            changes.append("reactivated" if is_active else "deactivated")
        if unit != user.own_unit:
            changes.append(f"schedule is that of {unit or 'nobody'}")
            link_unit(user, unit)
        user.email, user.is_active = email, is_active
        if unit and is_active and not was_active:
            _take_back(by, unit)
        user.save(update_fields=["role", "is_superuser", "email", "email_unverified", "is_active"])
        _require_an_admin(user)
        withdraw_what_is_lost(user)
        if unit and was_active and not is_active and not stays_planned:
            _let_go(by, unit)
        if changes:
            history.record(by, Event.Kind.ACCOUNT, f"Changed the login {user.username}: {', '.join(changes)}")
    return user


def change_own_mail(user: User, *, email: str, wants_mail: bool) -> bool:
    """Gives whether the address is a new one, which is still to be verified."""
    is_new = not is_same_address(email, user.email)
    with history.locked():
        if email != user.email:
            user.email, user.email_unverified = email, bool(email) and (is_new or user.email_unverified)
            user.save(update_fields=["email", "email_unverified"])
            history.record(user, Event.Kind.ACCOUNT, f"Changed their e-mail to {email or 'none'}")
        user.wants_mail = wants_mail
        user.save(update_fields=["wants_mail"])
    return is_new and bool(email)


def delete_login(by: User, pk: int) -> None:
    with history.locked():
        user = _current(pk)
        history.record(by, Event.Kind.ACCOUNT, f"Deleted the login {user.username}")
        user.delete()
        _require_an_admin(user)


def link_unit(user: User, unit: Unit | None) -> None:
    """A login is no input to planning, so this does not outdate plans."""
    Unit.objects.filter(user=user).update(user=None)
    Feed.objects.filter(user=user).update(secret=None)  # whoever has the address was given another person's schedule
    if unit is None:
        return
    if not units_without_login().filter(pk=unit.pk).update(user=user):
        raise ValidationError(f"{unit} already has a login, or has left.")
    Invitation.objects.filter(unit=unit).delete()


def units_without_login() -> QuerySet[Unit]:
    return Unit.objects.filter(kind=Unit.Kind.PERSON, user=None).exclude(leaves__lt=Organisation.get().today())


def _current(pk: int) -> User:
    user = User.objects.filter(pk=pk).first()
    if user is None:
        raise ValidationError("This login has been deleted.")
    return user


def _require_an_admin(changed: User) -> None:
    if not active_admins().exists():
        raise ValidationError(f"{changed.username} is the only admin. Make someone else an admin first.")


def _let_go(by: User, unit: Unit) -> None:
    today, person = Organisation.get().today(), Unit.objects.filter(pk=unit.pk)
    if person.exclude(leaves__lte=today).exists():
        with history.changing(by, f"Made {day_text(today)} the last day of “{unit}”"):
            person.filter(joins__gt=today).update(joins=today)
            person.update(leaves=today, version=F("version") + 1)


def _take_back(by: User, unit: Unit) -> None:
    person = Unit.objects.filter(pk=unit.pk, leaves__lte=Organisation.get().today())
    if person.exists():
        with history.changing(by, f"Took away the last day of “{unit}”"):
            person.update(leaves=None, version=F("version") + 1)
