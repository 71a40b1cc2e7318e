from typing import TYPE_CHECKING

from django.contrib.auth.models import AbstractUser
from django.db import models

from projects.models.calendar import Organisation

if TYPE_CHECKING:
    from projects.models.people import Unit


class Role(models.TextChoices):
    ADMIN = "admin"
    PLANNER = "planner"
    EMPLOYEE = "employee"


class User(AbstractUser):
    role = models.CharField(max_length=10, choices=Role, default=Role.EMPLOYEE)
    wants_mail = models.BooleanField("e-mail me when my schedule changes", default=True)
    # Set while the address is only what its owner typed. Neither a link, an admin nor the provider has confirmed it.
    email_unverified = models.BooleanField(default=False, editable=False)
    reset_mailed_at = models.DateTimeField(null=True, editable=False)
    # A digest of who this is at the single sign-on provider, since an e-mail address may pass to someone else.
    identity = models.CharField(max_length=64, unique=True, null=True, editable=False)

    @property
    def is_admin(self) -> bool:
        return self.is_superuser or self.role == Role.ADMIN

    @property
    def is_planner(self) -> bool:
        """Admins can do all that planners can."""
        return self.is_admin or self.role == Role.PLANNER

    @property
    def may_publish(self) -> bool:
        return self.is_admin or (self.is_planner and Organisation.get().planners_publish)

    @property
    def may_see_money(self) -> bool:
        return self.is_admin or (self.is_planner and Organisation.get().planners_see_money)

    @property
    def sees_money(self) -> bool:
        """Whether pages show it. A firm that has typed none sees none."""
        return self.may_see_money and Organisation.get().has_money

    @property
    def email_verified(self) -> bool:
        return bool(self.email) and not self.email_unverified

    @property
    def is_tied(self) -> bool:
        """To an account at the single sign-on provider."""
        return self.identity is not None

    @property
    def shown_role(self) -> str:
        """`createsuperuser` makes an admin without setting the role."""
        return Role.ADMIN.value if self.is_admin else self.role

    @property
    def own_unit(self) -> "Unit | None":
        return getattr(self, "unit", None)


class ApiKey(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="api_keys")
    name = models.CharField(max_length=100, blank=True)
    prefix = models.CharField(max_length=8)  # lets the owner tell keys apart
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name or self.prefix


class Invitation(models.Model):
    """A link that makes one login and is then deleted. Only its digest is kept."""

    digest = models.CharField(max_length=64, unique=True)
    role = models.CharField(max_length=10, choices=Role, default=Role.EMPLOYEE)
    unit = models.OneToOneField("Unit", models.CASCADE, null=True, blank=True, related_name="invitation")
    email = models.EmailField("e-mail", blank=True)
    by = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")  # null for the first admin's link
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return self.unit.name if self.unit else self.email or f"a new {self.role}"


class Feed(models.Model):
    """A person's calendar subscription."""

    user = models.OneToOneField(User, models.CASCADE, related_name="feed")
    secret = models.CharField(max_length=64, unique=True, null=True)  # null once revoked
    served = models.JSONField(default=dict)  # by UID: the event's fingerprint, sequence and time of change
