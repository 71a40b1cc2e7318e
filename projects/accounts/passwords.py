from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from projects.accounts.verifying import claim_mail, logins_at
from projects.models import User
from projects.storage.leavers import is_let_in


def reset_path(user: User) -> str:
    coded_id = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("password-choose", args=[coded_id, default_token_generator.make_token(user)])


def claim_reset_mail(email: str) -> list[User]:
    """The logins at this address that may be sent a link now."""
    # A password of their own would outlast the closing of their account at the sign-on provider.
    allowed = [user for user in logins_at(email) if user.has_usable_password() or not user.is_tied]
    return [user for user in allowed if is_let_in(user) and claim_mail(user)]


def lockouts() -> QuerySet[AccessAttempt]:
    found: QuerySet[AccessAttempt] = AccessAttempt.objects.filter(
        failures_since_start__gte=settings.AXES_FAILURE_LIMIT,
        attempt_time__gt=timezone.now() - settings.AXES_COOLOFF_TIME,
    )
    return found


def unlock(user: User) -> None:
    AccessAttempt.objects.filter(username=user.username).delete()
