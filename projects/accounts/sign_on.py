"""Which login belongs to someone whom the single sign-on provider vouches for."""

import re
from collections.abc import Iterable
from itertools import count
from typing import TypeVar

from django.core.exceptions import ValidationError

from projects.accounts.invitations import open_invitations
from projects.accounts.logins import link_unit
from projects.accounts.provider import Visitor
from projects.models import Event, Invitation, Role, Unit, User
from projects.storage import history

Addressed = TypeVar("Addressed", User, Unit, Invitation)


def login_for(visitor: Visitor) -> User:
    """The address counts only the first time. From then on the login is tied to that account at the provider."""
    with history.locked() as organisation:
        user = User.objects.filter(identity=visitor.identity).first()
        if user is None:
            if not (visitor.email and visitor.is_verified):
                raise ValidationError("Your provider has not verified your e-mail address, so it cannot be used here.")
            people = Unit.objects.filter(kind=Unit.Kind.PERSON).exclude(user=None, leaves__lt=organisation.today())
            person = _one_at(visitor.email, people.filter(email__iexact=visitor.email))
            user = _existing(visitor.email, person) or _new(visitor.email, person)
        if not user.is_active:
            raise ValidationError("Your login has been deactivated.")
        if not user.is_tied:
            user.identity = visitor.identity
            user.save(update_fields=["identity"])
            history.record(user, Event.Kind.ACCOUNT, f"Began to use single sign-on, as {visitor.email}")
        elif user.identity != visitor.identity:
            raise ValidationError("The login with your address is tied to another sign-on account. Ask an admin.")
    return user


def untie(by: User, user: User) -> None:
    User.objects.filter(pk=user.pk).update(identity=None)
    history.record(by, Event.Kind.ACCOUNT, f"Untied the login {user.username} from its sign-on account")


def _existing(email: str, person: Unit | None) -> User | None:
    if person is None or person.user is None:
        # Anyone can type a colleague's address into their own account, which must not take that colleague in.
        logins = User.objects.filter(unit=None) if person else User.objects.all()
        return _one_at(email, logins.filter(email__iexact=email))
    # Planners can edit some people's addresses, which must not open a login that has more rights than an employee's.
    if person.user.is_planner and not _one_at(email, [person.user]):
        raise ValidationError("Your login has another e-mail address than your provider's. Ask an admin.")
    return person.user


def _new(email: str, person: Unit | None) -> User:
    """An employee's, unless an admin has invited this address to be more."""
    invitations = open_invitations().exclude(by=None).filter(email__iexact=email)
    invitation = _one_at(email, invitations[:1])
    if person is None and invitation is None:
        raise ValidationError(f"Nobody here has the address {email}. Ask an admin to add it.")
    user = User.objects.create_user(_free_username(email), email, role=invitation.role if invitation else Role.EMPLOYEE)
    unit = (invitation and invitation.unit) or person
    if invitation:
        invitation.delete()
    link_unit(user, unit)
    history.record(user, Event.Kind.ACCOUNT, f"Joined (role: {user.role})")
    return user


def _one_at(email: str, rows: Iterable[Addressed]) -> Addressed | None:
    # Only ASCII is folded: the database's idea of case takes some other letters for ASCII ones.
    found = [row for row in rows if row.email.encode().lower() == email.encode().lower()]
    if len(found) > 1:
        raise ValidationError(f"Several people here have the address {email}. Ask an admin to give each their own.")
    return found[0] if found else None


def _free_username(email: str) -> str:
    stem = re.sub(r"[^\w.+-]", "", email.rpartition("@")[0])[:100].lower() or "user"
    names = (f"{stem}{number}" if number > 1 else stem for number in count(1))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())
