"""Who may reach a route. Rights that depend on the row are those of `projects.editing`."""

from typing import TYPE_CHECKING

from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from projects.editing.money import NO_RIGHT
from projects.models import User

if TYPE_CHECKING:
    from rest_framework.views import APIView


class Nobody(BasePermission):
    message = "This route is not open to anyone."

    def has_permission(self, request: Request, view: "APIView") -> bool:
        return isinstance(request.user, User) and self.allows(request.user, reading=request.method in SAFE_METHODS)

    def allows(self, user: User, *, reading: bool) -> bool:
        return False


class SignedIn(Nobody):
    def allows(self, user: User, *, reading: bool) -> bool:
        return True


class Planners(Nobody):
    message = "Only planners and admins can do this."

    def allows(self, user: User, *, reading: bool) -> bool:
        return user.is_planner


class Admins(Nobody):
    message = "Only admins can do this."

    def allows(self, user: User, *, reading: bool) -> bool:
        return user.is_admin


class MoneyReaders(Nobody):
    message = NO_RIGHT

    def allows(self, user: User, *, reading: bool) -> bool:
        return user.may_see_money


class PlannersReadAdminsWrite(Nobody):
    message = "Planners can read this, and only admins can change it."

    def allows(self, user: User, *, reading: bool) -> bool:
        return user.is_planner if reading else user.is_admin
