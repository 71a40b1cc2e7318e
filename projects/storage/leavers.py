"""A last day passes with no edit, so every way in asks here. No worker need be running."""

from projects.models import Event, Organisation, User
from projects.storage import history, logins


def end_logins_of_leavers() -> None:
    if logins.leavers():  # spares SQLite's write lock
        with history.locked():
            for summary in logins.deactivate_leavers():
                history.record(None, Event.Kind.ACCOUNT, summary)


def is_let_in(user: User) -> bool:
    last_day = user.own_unit and user.own_unit.leaves
    if user.is_active and last_day and last_day < Organisation.get().today():
        end_logins_of_leavers()
        user.refresh_from_db(fields=["is_active"])
    return user.is_active
