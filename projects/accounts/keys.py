from django.db import transaction

from projects.models import ApiKey, Event, User
from projects.models.prepared import Given, PreparedQuery
from projects.storage import history
from projects.storage.leavers import is_let_in
from projects.storage.tokens import digest, new_token

_OWNER = PreparedQuery(
    lambda: User.objects.filter(api_keys__digest=Given("digest"), is_active=True).select_related("unit")
)


@transaction.atomic
def create_key(user: User, name: str = "") -> str:
    """Only a digest is stored, so this is the one chance to show the key."""
    key = new_token()
    stored = user.api_keys.create(name=name, prefix=key[:8], digest=digest(key))
    history.record(user, Event.Kind.ACCOUNT, f"Made the API key “{stored}”")
    return key


def user_for_key(key: str) -> User | None:
    user = _OWNER.first(digest=digest(key))
    return user if user and is_let_in(user) else None


@transaction.atomic
def revoke_key(key: ApiKey, by: User) -> None:
    history.record(by, Event.Kind.ACCOUNT, f"Revoked the API key “{key}” of {key.user.username}")
    key.delete()
