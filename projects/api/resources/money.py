"""Cost, income and margin."""

from decimal import Decimal
from typing import Any, get_args

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.api.exchange import Download
from projects.api.fields import Amount, Id, Plain
from projects.api.permissions import MoneyReaders
from projects.api.views import ApiView
from projects.models import Organisation, Plan, Project
from projects.planning.money.figures import Money, Standing
from projects.plans.money import Books, project_money
from projects.storage.exporting import MEDIA_TYPES, export_money

TAGS = ["money"]


class Figure(Amount):
    """A project's, from the `Money` in the context. It is null without one."""

    def __init__(self, key: str = "id", **options: Any) -> None:
        self._key = key
        super().__init__(read_only=True, **options)

    def get_attribute(self, instance: Any) -> Decimal | None:
        money: Money | None = self.context.get("money")
        own = money and money.of(getattr(instance, self._key))
        return getattr(own, self.field_name or "", None)


class PriceSerializer(Plain):
    cost = Amount(help_text="Negative for less, like the others.")
    income = Amount()
    margin = Amount()
    cost_of_lateness = Amount(help_text="Days late, times their projects' `late_cost`. It is no part of the cost.")


class AmountsSerializer(Plain):
    cost_so_far = Amount()
    cost_assumed = Amount(help_text="The part of the cost so far whose hours nobody has recorded.")
    cost_to_come = Amount()
    cost = Amount()
    income = Amount()
    margin = Amount()


class MonthSerializer(AmountsSerializer):
    month = serializers.DateField(source="day", help_text="The first of it. A fee is earned as its cost is spent.")


class ProjectMoneySerializer(AmountsSerializer):
    project = serializers.CharField(source="name")
    project_id = serializers.IntegerField(source="id")
    standing = serializers.ChoiceField(
        get_args(Standing), source="terms.standing", help_text="An unplanned project has only its cost so far."
    )
    margin_p50 = Amount(help_text="Half of all futures earn at least this.")
    margin_p80 = Amount()
    cost_of_lateness = Amount()
    hours_worked = serializers.FloatField()
    hours_assumed = serializers.FloatField()
    hours_to_come = serializers.FloatField()
    hours_unrated = serializers.FloatField(help_text="Of the last two, those that cost nothing for want of a rate.")
    months = MonthSerializer(source="periods", many=True)


class FirmMoneySerializer(Plain):
    currency = serializers.CharField(allow_null=True)
    total = AmountsSerializer()
    months = MonthSerializer(many=True)


class PlanQuery(Plain):
    plan = Id(required=False, help_text="That gives the hours to come. By default the published one.")


class MoneyView(ApiView):
    permission_classes = [MoneyReaders]

    def plan(self) -> Plan | None:
        pk = self.query(PlanQuery).get("plan")
        return get_object_or_404(Plan, pk=pk) if pk else Plan.published()


class FirmMoney(MoneyView):
    @extend_schema(tags=TAGS, parameters=[PlanQuery], responses=FirmMoneySerializer)
    def get(self, request: Request) -> Response:
        """All projects together as they stand today, in all and by month."""
        money = Books().by(self.plan())
        firm = {"currency": Organisation.get().currency, "total": money.whole, "months": money.periods}
        return Response(FirmMoneySerializer(firm).data)


class ProjectsMoney(MoneyView):
    @extend_schema(tags=TAGS, parameters=[PlanQuery], responses=ProjectMoneySerializer(many=True))
    def get(self, request: Request) -> Response:
        """Each project as it stands today, archived ones too."""
        return self.show_page(Books().by(self.plan()).projects, ProjectMoneySerializer)


class OneProjectsMoney(MoneyView):
    @extend_schema(tags=TAGS, parameters=[PlanQuery], responses=ProjectMoneySerializer)
    def get(self, request: Request, pk: int) -> Response:
        """One project as it stands today."""
        return Response(
            ProjectMoneySerializer(project_money(get_object_or_404(Project, pk=pk, template=False), self.plan())).data
        )


class MoneyExport(MoneyView, Download):  # type: ignore[misc]
    @extend_schema(tags=TAGS, parameters=[PlanQuery], responses={(200, MEDIA_TYPES["xlsx"]): OpenApiTypes.BINARY})
    def get(self, request: Request) -> HttpResponse:
        """The same as a workbook."""
        return export_money(Books().by(self.plan()))


urlpatterns = [
    path("money/", FirmMoney.as_view(), name="api-money"),
    path("money/projects/", ProjectsMoney.as_view(), name="api-money-projects"),
    path("money/export.xlsx", MoneyExport.as_view(), name="api-money-export"),
    path("projects/<int:pk>/money/", OneProjectsMoney.as_view(), name="api-project-money"),
]
