"""An admin's choices for the whole organisation, and clearing out old plans."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.accounts.choices import save_choices
from projects.api.fields import Day, Plain, Stored
from projects.api.permissions import Admins, PlannersReadAdminsWrite
from projects.api.views import ApiView
from projects.models import Organisation
from projects.plans.retention import delete_old_plans, old_plans


class SettingsSerializer(Stored):
    class Meta:
        model = Organisation
        fields = ("employees_see_team", "planners_publish", "planners_see_money", "timesheets", "keep_plans_days")
        extra_kwargs = {"keep_plans_days": {"help_text": "Older plans go whenever a new one is made. Null keeps all."}}


class Settings(ApiView):
    """What employees and planners may do beyond their roles, and how long plans are kept."""

    permission_classes = [PlannersReadAdminsWrite]
    serializer_class = SettingsSerializer

    def get(self, request: Request) -> Response:
        return self.show(Organisation.get())

    def patch(self, request: Request) -> Response:
        return self.show(save_choices(self.user, self.body()))


class BeforeQuery(Plain):
    before = Day(help_text="Plans made before this day.")


class CountQuery(Plain):
    before = Day(required=False, help_text="Plans made before this day; by default today.")


class OldPlansSerializer(Plain):
    count = serializers.IntegerField()


class OldPlans(ApiView):
    """Counts or deletes old plans, for admins. The published plan and the one that it replaced always stay."""

    permission_classes = [Admins]
    serializer_class = OldPlansSerializer

    @extend_schema(tags=["plans"], parameters=[CountQuery])
    def get(self, request: Request) -> Response:
        before = self.query(CountQuery).get("before") or Organisation.get().today()
        return self.show({"count": old_plans(before).count()})

    @extend_schema(tags=["plans"], parameters=[BeforeQuery], responses={200: OldPlansSerializer})
    def delete(self, request: Request) -> Response:
        return self.show({"count": delete_old_plans(self.user, **self.query(BeforeQuery))})


urlpatterns = [
    path("settings/", Settings.as_view(), name="api-settings"),
    path("old-plans/", OldPlans.as_view(), name="api-old-plans"),
]
