"""Django's sessions in the database, and the login behind one, read with queries that are written once."""

from typing import Any

from django.contrib.auth import BACKEND_SESSION_KEY
from django.contrib.auth.backends import ModelBackend
from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.utils import timezone

from projects.models import User
from projects.models.prepared import Given, PreparedQuery
from projects.storage.leavers import is_let_in

BACKEND = f"{__name__}.LoginBackend"
_SESSION = PreparedQuery(
    lambda: Session.objects.filter(pk=Given("key"), expire_date__gt=Given("now")).values_list("session_data")
)
_LOGIN = PreparedQuery(lambda: User.objects.filter(pk=Given("pk"), is_active=True).select_related("unit"))


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        rows = _SESSION.rows(key=self.session_key, now=timezone.now())
        if not rows:
            self._session_key = None
            return {}
        session = self.decode(rows[0][0])
        if session.get(BACKEND_SESSION_KEY) == "django.contrib.auth.backends.ModelBackend":
            session[BACKEND_SESSION_KEY] = BACKEND  # so that upgrading signs nobody out
        return session

    def create(self) -> None:
        self.clear_expired()  # Django leaves that to a command that someone would have to run
        super().create()

    def _validate_session_key(self, key: str | None) -> bool:
        # PostgreSQL fails on a NUL, which a cookie can hold.
        return key is not None and len(key) >= 8 and key.isascii() and key.isalnum()


class LoginBackend(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        user = _LOGIN.first(pk=user_id)
        return user if user and is_let_in(user) else None

    def user_can_authenticate(self, user: object) -> bool:
        return isinstance(user, User) and is_let_in(user)
