"""Which login belongs to someone whom the single sign-on provider vouches for."""

import re
from collections.abc import Iterable
from itertools import count
from typing import TypeVar

from django.core.exceptions import ValidationError

from projects.accounts.invitations import open_invitations
from projects.accounts.logins import link_unit
from projects.accounts.provider import Visitor
from projects.accounts.verifying import is_same_address, logins_at
from projects.models import Event, Invitation, Organisation, Role, Unit, User
from projects.storage import history
from projects.storage.leavers import end_logins_of_leavers

Addressed = TypeVar("Addressed", User, Unit, Invitation)


def login_for(visitor: Visitor) -> User:
    """The address counts only the first time. From then on the login is tied to that account at the provider."""
    end_logins_of_leavers()
    with history.locked():
        user = User.objects.filter(identity=visitor.identity).first()
        if user is None:
            if not (visitor.email and visitor.is_verified):
                raise ValidationError(
                    "Your provider has not verified your e-mail address. The first time, open your invitation's link,"
                    " or sign in with your password and tie your login under Account. An admin can send you a link."
                )
            user = _one_at(visitor.email, logins_at(visitor.email)) or _without_a_login_at(visitor.email)
        if not user.is_active:
            raise ValidationError("Your login has been deactivated.")
        if not user.is_tied:
            _tie(user, visitor)
        elif user.identity != visitor.identity:
            raise ValidationError("The login with your address is tied to another sign-on account. Ask an admin.")
    return user


def join_as(visitor: Visitor, invitation_digest: str) -> User:
    """The invitation's link says who this is, so the provider's address need not."""
    end_logins_of_leavers()
    with history.locked():
        invitation = open_invitations().exclude(by=None).filter(digest=invitation_digest).first()
        if invitation is None:
            raise ValidationError("This invitation has been used or withdrawn, or has expired.")
        invited = invitation.email or (invitation.unit.email if invitation.unit else "")
        user = _new(invited or (visitor.email if visitor.is_verified else ""), invitation.unit, invitation)
        _tie(user, visitor)
    return user


def tie_own(visitor: Visitor, pk: int | None) -> User:
    """Being signed in says who this is, so the provider's address need not."""
    with history.locked():
        user = User.objects.filter(pk=pk or 0).first()
        if user is None:
            raise ValidationError("You are no longer signed in, so nothing was tied.")
        if user.is_tied:
            raise ValidationError("Your login is tied to a sign-on account already. An admin can untie it.")
        _tie(user, visitor)
    return user


def _tie(user: User, visitor: Visitor) -> None:
    if User.objects.filter(identity=visitor.identity).exists():
        raise ValidationError("That sign-on account is tied to another login here. Sign in with it, or ask an admin.")
    user.identity = visitor.identity
    user.email_unverified &= not (visitor.is_verified and is_same_address(user.email, visitor.email))
    user.save(update_fields=["identity", "email_unverified"])
    account = f", as {visitor.email}" if visitor.email and visitor.is_verified else ""
    history.record(user, Event.Kind.ACCOUNT, f"Began to use single sign-on{account}")


def untie(by: User, user: User) -> None:
    User.objects.filter(pk=user.pk).update(identity=None)
    history.record(by, Event.Kind.ACCOUNT, f"Untied the login {user.username} from its sign-on account")


def _without_a_login_at(email: str) -> User:
    """Planners can edit some people's addresses, so those count last, and open no login but an employee's."""
    invitation = _one_at(email, open_invitations().exclude(by=None).filter(email__iexact=email)[:1])
    if invitation and invitation.unit:
        return _new(email, invitation.unit, invitation)
    people = Unit.objects.filter(kind=Unit.Kind.PERSON).exclude(user=None, leaves__lt=Organisation.get().today())
    person = _one_at(email, (people.filter(user=None) if invitation else people).filter(email__iexact=email))
    if person is None or person.user is None:
        return _new(email, person, invitation)
    if person.user.is_planner:
        raise ValidationError(
            "Your login has another e-mail address than your provider's, or an unverified one. Ask an admin."
        )
    return person.user


def _new(email: str, person: Unit | None, invitation: Invitation | None) -> User:
    """An employee's, unless an admin has invited this address to be more."""
    if person is None and invitation is None:
        raise ValidationError(f"Nobody here has the address {email}. Ask an admin to add or verify it.")
    name = email.rpartition("@")[0] or (person.name if person else "")
    user = User.objects.create_user(_free_username(name), email, role=invitation.role if invitation else Role.EMPLOYEE)
    if invitation:
        invitation.delete()
    link_unit(user, person)
    history.record(user, Event.Kind.ACCOUNT, f"Joined (role: {user.role})")
    return user


def _one_at(email: str, rows: Iterable[Addressed]) -> Addressed | None:
    found = [row for row in rows if is_same_address(row.email, email)]
    if len(found) > 1:
        raise ValidationError(f"Several people here have the address {email}. Ask an admin to give each their own.")
    return found[0] if found else None


def _free_username(name: str) -> str:
    stem = re.sub(r"[^\w.+-]", "", name)[:100].lower() or "user"
    names = (f"{stem}{number}" if number > 1 else stem for number in count(1))
    return next(each for each in names if not User.objects.filter(username__iexact=each).exists())
