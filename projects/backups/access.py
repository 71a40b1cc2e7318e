"""Who may get in, and until when, is not rolled back by a restore, or it would undo every revoking and leaving."""

from django.core import serializers
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import F

from projects.models import ApiKey, ClientPage, Event, Feed, Invitation, Organisation, Project, Unit, User

RIGHTS = ("employees_see_team", "planners_publish", "planners_see_money")


def is_of_this_installation(backup: BaseDatabaseWrapper) -> bool:
    """Whether the two began with the same line of history, or share a login."""

    def marks(alias: str | None) -> set[object]:
        first_line = Event.objects.using(alias).order_by("pk").values_list("pk", "at")[:1]
        return {*first_line, *User.objects.using(alias).values_list("pk", "date_joined")}

    return bool(marks(backup.alias) & marks(None))


class Access:
    """The logins, keys, invitations, calendar addresses, clients' links and last days as they are now."""

    def __init__(self) -> None:
        tables = (User, ApiKey, Feed, Invitation, ClientPage)
        self._rows = [row for model in tables for row in serializers.serialize("python", model._base_manager.all())]
        self._logins = set(User.objects.values_list("pk", "date_joined"))
        self._people = dict(Unit.objects.values_list("pk", "user"))
        self._last_days = dict(Unit.objects.filter(kind=Unit.Kind.PERSON).values_list("pk", "leaves"))
        self._rights = Organisation.objects.values(*RIGHTS).first() or {}

    def put_back(self) -> None:
        """Over the backup's."""
        for user in User.objects.all():
            if (user.pk, user.date_joined) not in self._logins:
                user.delete()
        for model in (ApiKey, Feed, Invitation, ClientPage):
            model._base_manager.all().delete()
        User.objects.update(identity=None)  # it is unique, and may have passed to another login
        for row in serializers.deserialize("python", self._rows):
            row.save()
        Invitation.objects.exclude(unit=None).exclude(unit__in=Unit.objects.all()).delete()
        ClientPage.objects.exclude(project__in=Project.objects.filter(archived=False)).delete()
        Organisation.objects.update(**self._rights)
        self._link_people()
        self._keep_last_days()

    def _keep_last_days(self) -> None:
        """An old one would plan a leaver again, or end the login of someone who has stayed on."""
        for unit in Unit.objects.filter(kind=Unit.Kind.PERSON).only("joins", "leaves"):
            if (leaves := self._last_days.get(unit.pk, unit.leaves)) != unit.leaves:
                joins = min(unit.joins, leaves) if unit.joins and leaves else unit.joins
                Unit.objects.filter(pk=unit.pk).update(joins=joins, leaves=leaves, version=F("version") + 1)
                Organisation.objects.update(revision=F("revision") + 1)  # the backup's plans were made without it

    def _link_people(self) -> None:
        """Only a person who was deleted since keeps the login of the backup, if that has no other person now."""
        linked = set(self._people.values())
        units = list(Unit.objects.only("user"))
        for unit in units:
            unit.user_id = self._people.get(unit.pk, None if unit.user_id in linked else unit.user_id)
        Unit.objects.update(user=None)
        Unit.objects.bulk_update([unit for unit in units if unit.user_id], ["user"])
