from datetime import timedelta

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from projects.models import User

BETWEEN_RESET_MAILS = timedelta(minutes=2)


def reset_path(user: User) -> str:
    coded_id = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("password-choose", args=[coded_id, default_token_generator.make_token(user)])


def claim_reset_mail(email: str) -> list[User]:
    """The logins at this address that may be sent a link now, so that a stranger cannot flood an inbox."""
    now = timezone.now()
    rested = User.objects.filter(email__iexact=email, is_active=True).exclude(
        reset_mailed_at__gt=now - BETWEEN_RESET_MAILS
    )
    # A password of their own would outlast the closing of their account at the sign-on provider.
    allowed = [user for user in rested if user.has_usable_password() or not user.is_tied]
    return [user for user in allowed if rested.filter(pk=user.pk).update(reset_mailed_at=now)]


def lockouts() -> QuerySet[AccessAttempt]:
    found: QuerySet[AccessAttempt] = AccessAttempt.objects.filter(
        failures_since_start__gte=settings.AXES_FAILURE_LIMIT,
        attempt_time__gt=timezone.now() - settings.AXES_COOLOFF_TIME,
    )
    return found


def unlock(user: User) -> None:
    AccessAttempt.objects.filter(username=user.username).delete()
