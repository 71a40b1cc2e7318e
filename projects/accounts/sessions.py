"""Django's sessions in the database, and the login behind one."""

from typing import Any

from django.contrib.auth import BACKEND_SESSION_KEY
from django.contrib.auth.backends import ModelBackend
from django.contrib.sessions.backends import db

from projects.models import User
from projects.storage.leavers import is_let_in

BACKEND = f"{__name__}.LoginBackend"


class SessionStore(db.SessionStore):
    def __init__(self, session_key: str | None = None) -> None:
        # PostgreSQL fails on a NUL, which a cookie can hold.
        super().__init__(session_key if session_key and session_key.isascii() and session_key.isalnum() else None)

    def load(self) -> dict[str, Any]:
        session = super().load()
        if session.get(BACKEND_SESSION_KEY) == "django.contrib.auth.backends.ModelBackend":
            session[BACKEND_SESSION_KEY] = BACKEND  # so that upgrading signs nobody out
        return session

    def create(self) -> None:
        self.clear_expired()  # Django leaves that to a command that someone would have to run
        super().create()


class LoginBackend(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        return login_let_in(pk=user_id)

    def user_can_authenticate(self, user: object) -> bool:
        return isinstance(user, User) and is_let_in(user)


def login_let_in(**match: object) -> User | None:
    # Every request comes here, and `first()` would take the time to write an ordering.
    return next(filter(is_let_in, User.objects.select_related("unit").order_by().filter(**match)), None)
