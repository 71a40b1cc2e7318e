"""An address that someone types for themselves identifies nobody until they show that they get its e-mail."""

from datetime import timedelta

from django.core import signing
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from projects import mail
from projects.addresses import absolute_url
from projects.models import Event, User
from projects.storage import history

LIFETIME = timedelta(days=3)
BETWEEN_LINKS = timedelta(minutes=2)
SALT = "verifying an e-mail address"


def is_same_address(one: str, other: str) -> bool:
    # Only ASCII is folded: the database's idea of case takes some other letters for ASCII ones.
    return one.encode().lower() == other.encode().lower()


def logins_at(email: str) -> QuerySet[User]:
    return User.objects.filter(email__iexact=email, email_unverified=False)


def claim_mail(user: User) -> bool:
    """Whether a link may be sent for this login now, so that nobody can flood an inbox."""
    now = timezone.now()
    rested = User.objects.filter(pk=user.pk).exclude(reset_mailed_at__gt=now - BETWEEN_LINKS)
    return bool(rested.update(reset_mailed_at=now))


def send_link(user: User, request: HttpRequest) -> bool:
    if not (user.email_unverified and mail.is_delivered() and claim_mail(user)):
        return False
    path = reverse("email-verify", args=[signing.dumps([user.pk, user.email], salt=SALT)])
    context = {"user": user, "link": absolute_url(path, request), "days": LIFETIME.days}
    return mail.try_to_send(mail.compose(user.email, "Verify your address for Crewplan", "mail/verify.txt", context))


def verify(user: User, token: str) -> bool:
    """Only for the login that asked: the address's real owner must not verify it for another by opening the link."""
    try:
        if signing.loads(token, salt=SALT, max_age=LIFETIME) != [user.pk, user.email]:
            return False
    except signing.BadSignature:
        return False
    if User.objects.filter(pk=user.pk, email=user.email, email_unverified=True).update(email_unverified=False):
        history.record(user, Event.Kind.ACCOUNT, f"Verified their e-mail, {user.email}")
    return True
