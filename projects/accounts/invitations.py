from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone

from projects.accounts.logins import link_unit, units_without_login
from projects.accounts.verifying import is_same_address
from projects.models import Event, Invitation, Organisation, Unit, User
from projects.storage import history
from projects.storage.leavers import end_logins_of_leavers
from projects.storage.logins import active_admins
from projects.storage.tokens import digest, new_token

LIFETIME = timedelta(days=7)


def issue(invitation: Invitation) -> str:
    token = new_token()
    invitation.digest = digest(token)
    invitation.expires_at = timezone.now() + LIFETIME
    invitation.save()
    return token


def invite(by: User, *, role: str, unit: Unit | None, email: str) -> tuple[Invitation, str]:
    """Gives the invitation and its token. It replaces any earlier one for the same person."""
    with history.locked():
        if unit:
            if not units_without_login().filter(pk=unit.pk).exists():
                raise ValidationError(f"{unit} already has a login, or has left.")
            Invitation.objects.filter(unit=unit).delete()
        invitation = Invitation(by=by, role=role, unit=unit, email=email)
        token = issue(invitation)
        history.record(by, Event.Kind.ACCOUNT, f"Invited {invitation} (role: {role})")
    return invitation, token


def withdraw(by: User, invitation: Invitation) -> None:
    with history.locked():
        history.record(by, Event.Kind.ACCOUNT, f"Withdrew the invitation for {invitation}")
        invitation.delete()


def open_invitations() -> QuerySet[Invitation]:
    unexpired = Invitation.objects.filter(expires_at__gt=timezone.now()).select_related("unit")
    unexpired = unexpired.exclude(unit__leaves__lt=Organisation.get().today())
    return unexpired.exclude(by=None) if active_admins().exists() else unexpired


def find_invitation(token: str) -> Invitation | None:
    end_logins_of_leavers()  # and with them the invitations that they made
    return open_invitations().filter(digest=digest(token)).first()


def accept(token: str, user: User) -> None:
    """Saves the new login with what the invitation grants, and uses the invitation up."""
    with history.locked():
        invitation = find_invitation(token)
        if invitation is None:
            raise ValidationError("This link has just been used or withdrawn.")
        if User.objects.filter(username__iexact=user.username).exists():
            raise ValidationError({"username": "Someone has just taken this username."})
        invited = invitation.email or (invitation.unit.email if invitation.unit else "")
        is_vouched_for = invitation.by_id is None or is_same_address(user.email, invited)
        user.role, user.email_unverified = invitation.role, bool(user.email) and not is_vouched_for
        user.save()
        invitation.delete()
        Invitation.objects.filter(by=None).delete()
        link_unit(user, invitation.unit)
        history.record(user, Event.Kind.ACCOUNT, f"Joined (role: {user.role})")
