from django.db import transaction

from projects.accounts.sessions import login_let_in
from projects.models import ApiKey, Event, User
from projects.storage import history
from projects.storage.tokens import digest, new_token


@transaction.atomic
def create_key(user: User, name: str = "") -> str:
    """Only a digest is stored, so this is the one chance to show the key."""
    key = new_token()
    stored = user.api_keys.create(name=name, prefix=key[:8], digest=digest(key))
    history.record(user, Event.Kind.ACCOUNT, f"Made the API key “{stored}”")
    return key


def user_for_key(key: str) -> User | None:
    return login_let_in(api_keys__digest=digest(key))


@transaction.atomic
def revoke_key(key: ApiKey, by: User) -> None:
    history.record(by, Event.Kind.ACCOUNT, f"Revoked the API key “{key}” of {key.user.username}")
    key.delete()
