"""What `serve --demo` does, in steps that can be taken up again after Ctrl-C."""

from django.conf import settings

from projects import demo
from projects.models import Mailing, Pool, Project, Publication, Run, User
from projects.plans.publishing import publish
from projects.runs import RunRefused, start_run
from projects.runs.dispatch import current_run
from projects.storage import history

SECONDS = 2


def sign_ins() -> str:
    """Fills an empty database. Returns the demo's sign-ins as text, or nothing if the database holds other data."""
    # Kept in a private file, since random passwords that have scrolled away would lock the visitor out.
    path = settings.DEMO_SIGN_INS
    with history.locked():
        if not (User.objects.exists() or Project.objects.exists() or Pool.objects.exists()):
            lines = [f"  {role:<10}username: {name:<9}password: {password}" for name, role, password in demo.fill()]
            path.touch(mode=0o600)
            path.write_text("\n".join(["Sign in to the demo as:", *lines]))
    return path.read_text() if path.exists() else ""


def first_run() -> Run | None:
    """None once a plan has been published, or if the visitor has emptied the demo."""
    if Publication.objects.exists():
        return None
    try:
        return current_run() or start_run(_admin(), seconds=SECONDS)
    except RunRefused:
        return None


def has_ended(run: Run) -> bool:
    run.refresh_from_db()
    return not run.is_active


def publish_quietly(run: Run) -> None:
    """Its e-mail would go to invented people, or bury the sign-ins on the console."""
    with history.locked():
        if not Publication.objects.exists():
            Mailing.objects.filter(publication=publish(run.plan, _admin())).delete()


def _admin() -> User | None:
    return User.objects.filter(username="admin").first()
