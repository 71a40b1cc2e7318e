from django.urls import reverse

from projects.accounts.invitations import issue
from projects.models import Invitation, Role
from projects.storage.logins import active_admins


def setup_path() -> str | None:
    """A link that makes the first admin. Every such link stops working as soon as there is one."""
    if active_admins().exists():
        return None
    return reverse("setup", args=[issue(Invitation(role=Role.ADMIN))])
