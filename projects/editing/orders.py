"""Making many projects from one, all or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction

from projects.editing.copying import checked_copy, save_copy
from projects.editing.errors import Problems, RowErrors
from projects.editing.records import current
from projects.editing.rights import require_planner
from projects.exchange.limits import MAX_ACTIVITIES
from projects.models import Organisation, Project, User
from projects.portfolio.errors import Refused
from projects.portfolio.validation import validate
from projects.portfolio.wording import counted, listed, quoted
from projects.storage.history import changing
from projects.storage.snapshot import snapshot

MAX_ORDERS = 200
SMALLEST, LARGEST = Decimal("0.01"), Decimal(1000)


@dataclass
class Order:
    """A project to be made."""

    row: int  # from 0
    name: str
    due: date | None = None
    size: Decimal = Decimal(1)
    release: date | None = None
    problems: Problems = field(default_factory=dict)
    project: Project | None = None  # once it is checked


def make_projects(
    user: User,
    template: Project,
    orders: Sequence[Order],
    *,
    release: date | None = None,
    tentative: bool = False,
    preview: bool = False,
) -> list[Project]:
    """Those with no `release` of their own start on the one given, or today. Each order is told its problems.

    A preview keeps nothing. To be quick, it copies the activities only for the largest order.
    """
    require_planner(user)
    with transaction.atomic():
        with changing(user) as event:
            template = current(template)
            sound = _checked(template, orders, release or Organisation.get().today(), tentative)
            sizes: dict[Decimal, Problems] = {}
            for order, project in sorted(sound, key=lambda pair: pair[0].size)[-1:] if preview else sound:
                if order.size not in sizes:
                    sizes[order.size] = _try_size(user, template, project, order.size)
                elif not sizes[order.size]:
                    save_copy(user, template, project, order.size, project.name)
            for order, _ in sound:
                order.problems = sizes.get(order.size, {})
            if problems := {order.row: order.problems for order in orders if order.problems}:
                raise RowErrors(problems)
            names = listed([quoted(project) for _, project in sound])
            event.summary = f"Made {counted(len(sound), 'project')} from “{template}”: {names}"
        transaction.set_rollback(preview)
    return [project for _, project in sound]


def _checked(template: Project, orders: Sequence[Order], release: date, tentative: bool) -> list[tuple[Order, Project]]:
    most = max(min(MAX_ORDERS, MAX_ACTIVITIES // max(template.activities.count(), 1)), 1)
    if not 0 < len(orders) <= most:
        raise ValidationError(f"Give from 1 to {most} projects at a time. There are {len(orders):,}.")
    rows: dict[str, int] = {}
    for order in orders:
        if not SMALLEST <= order.size <= LARGEST:
            order.problems["size"] = [f"A size is from {SMALLEST} to {LARGEST:,}, and 1 is the template's."]
        if order.problems:
            continue
        values = {"name": order.name, "release": order.release or release, "due": order.due, "tentative": tentative}
        try:
            order.project = checked_copy(template, values, order.size)
        except ValidationError as error:
            order.problems = error.message_dict
        else:
            if (first := rows.setdefault(order.project.name.casefold(), order.row)) != order.row:
                order.problems["name"] = [f"Row {first + 1} has the same name."]
    return [(order, order.project) for order in orders if order.project and not order.problems]


def _try_size(user: User, template: Project, project: Project, size: Decimal) -> Problems:
    """Saves the first of a size. That can leave work too long to store, for a maximum lag, or for one go."""
    try:
        save_copy(user, template, project, size, project.name)
        validate(snapshot(only=[project.pk]))
    except ValidationError as error:
        return error.message_dict
    except Refused as refusal:
        return {"size": list(refusal.problems[:3])}
    return {}
