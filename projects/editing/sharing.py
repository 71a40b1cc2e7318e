"""What a project's page for its client shows, and its link. The history never has the link itself."""

from django.core.exceptions import ValidationError

from projects.editing.records import current
from projects.editing.rights import require_planner
from projects.models import ClientPage, Event, Project, User
from projects.storage.history import locked, record
from projects.storage.tokens import new_token


def save_client_page(
    user: User,
    project: Project,
    *,
    shared: bool | None = None,
    shows_people: bool | None = None,
    shows_odds: bool | None = None,
) -> ClientPage:
    """None leaves a choice as it is. Sharing again after revoking makes another link."""
    require_planner(user)
    with locked():
        project = current(project)
        page, changes = ClientPage.of(project), []
        if shared is not None and shared != bool(page.secret):
            if project.archived:
                raise ValidationError("An archived project or a template cannot be shared.")
            page.secret = new_token() if shared else None
            changes.append("shared it by a link" if shared else "revoked its link")
        for name, shown in (("people", shows_people), ("odds", shows_odds)):
            if shown not in (None, getattr(page, f"shows_{name}")):
                setattr(page, f"shows_{name}", shown)
                changes.append(f"{'added' if shown else 'removed'} the {name}")
        if changes:
            page.save()
            record(user, Event.Kind.CHANGE, f"Changed the client's page of “{project}”: {', '.join(changes)}")
    return page
