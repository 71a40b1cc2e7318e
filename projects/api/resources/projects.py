from typing import Any

from django.db.models import Q
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects import editing
from projects.api.fields import Amount, Day, Id, Plain, Versioned, require
from projects.api.filters import ById, Containing, Whether
from projects.api.permissions import Planners
from projects.api.rendering import Confidential
from projects.api.resources.activities import ActivityRowSerializer, ActivitySerializer, with_parts
from projects.api.resources.money import Figure
from projects.api.views import Editable
from projects.editing.edits import PROJECT_FIELDS
from projects.editing.orders import MAX_ORDERS, Order, make_projects
from projects.exchange.limits import MAX_ACTIVITIES
from projects.models import Budget, Plan, Project
from projects.plans.money import money_for
from projects.portfolio.document import MAX_NAME


class BillRateSerializer(Plain):
    pool = Id(source="pool_id")
    rate = Amount(allow_null=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        require(attrs, pool="pool_id", rate="rate")
        return attrs


class BillRates(serializers.ListField):
    child = BillRateSerializer()

    def to_representation(self, data: Any) -> Any:
        return Confidential(super().to_representation(data.all()))

    def to_internal_value(self, data: Any) -> Any:
        rates = {one["pool_id"]: one["rate"] for one in super().to_internal_value(data)}
        if len(rates) < len(data):
            raise serializers.ValidationError("Name each pool once.")
        return rates


class ProjectSerializer(Versioned):
    bill_rates = BillRates(required=False, allow_null=True, help_text="By the pool needed. They overrule the units'.")
    cost = Figure(help_text="As it stands today, by the published plan, like the next two.")
    income = Figure()
    margin = Figure()

    class Meta:
        model = Project
        fields = ("id", "version", *PROJECT_FIELDS, "bill_rates", "cost", "income", "margin")
        extra_kwargs = {
            "buffer": {"help_text": "Working days to finish ahead of the due date. Null is the usual."},
            "template": {"help_text": "Only there to make others from. A template is always archived too."},
            "fee": {"help_text": "Null bills its hours."},
            "late_cost": {"help_text": "Of each working day late."},
        }


class CopySerializer(Plain):
    name = serializers.CharField(max_length=MAX_NAME, required=False)
    release = Day(required=False, help_text="The copy's other dates move with it.")
    template = serializers.BooleanField(required=False, help_text="Make the copy a template.")


class OrderSerializer(Plain):
    name = serializers.CharField(max_length=MAX_NAME)
    due = Day(required=False, allow_null=True)
    size = serializers.DecimalField(
        8, 4, required=False, help_text="Scales work, fee, costs and budgets. 1 by default."
    )
    release = Day(required=False, help_text="Today by default.")


class OrdersSerializer(Plain):
    projects = OrderSerializer(many=True, max_length=MAX_ORDERS)  # type: ignore[call-arg]
    tentative = serializers.BooleanField(default=False)


class BatchSerializer(Plain):
    activities = ActivityRowSerializer(many=True, required=False, max_length=MAX_ACTIVITIES)  # type: ignore[call-arg]
    delete = serializers.ListField(child=Id(), required=False, help_text="Ids of activities.")
    order = serializers.ListField(child=serializers.IntegerField(), required=False, help_text="Numbers, top first.")


class ProjectFilter(FilterSet):
    name = Containing("name")
    archived = Whether(Q(archived=True))
    tentative = Whether(Q(tentative=True))
    template = Whether(Q(template=True))


class Projects(Editable):
    """A project has a release date, and may have a due date. One that is archived or tentative is left out of plans."""

    permission_classes = [Planners]
    queryset = Project.objects.prefetch_related("bill_rates")
    serializer_class = ProjectSerializer
    filterset_class = ProjectFilter

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        serializer = super().get_serializer(*args, **kwargs)
        if args:  # rows are to be shown
            only = args[0].pk if isinstance(args[0], Project) else None
            serializer.context["money"] = money_for(self.user, Plan.published(), only)  # type: ignore[index]
        return serializer

    def save_row(self, row: Project | None, values: Any) -> Project:
        return editing.save_project(self.user, row, values)

    def delete_row(self, row: Project, version: int | None) -> None:
        editing.delete_project(self.user, row, version)

    @extend_schema(request=CopySerializer, responses={201: ProjectSerializer})
    @action(["post"], detail=True)
    def copy(self, request: Request, pk: str) -> Response:
        """Copies a project with its activities, budgets and own pools, but without progress and pins."""
        return self.show(editing.copy_project(self.user, self.get_object(), **self.body(CopySerializer)), 201)

    @extend_schema(request=OrdersSerializer, responses={201: ProjectSerializer(many=True)}, filters=False)
    @action(["post"], detail=True, pagination_class=None)
    def copies(self, request: Request, pk: str) -> Response:
        """Makes many projects from a template, or from any project, all or nothing."""
        template, given = self.get_object(), self.body(OrdersSerializer)
        orders = [Order(row, **values) for row, values in enumerate(given["projects"])]
        try:
            made = make_projects(self.user, template, orders, tentative=given["tentative"])
        except editing.RowErrors as error:
            raise serializers.ValidationError({"projects": error.rows}) from error
        return Response(self.get_serializer(made, many=True).data, 201)

    @extend_schema(request=BatchSerializer, responses=ActivitySerializer(many=True), filters=False)
    @action(["post"], detail=True, pagination_class=None)
    def batch(self, request: Request, pk: str) -> Response:
        """Adds, changes, deletes and reorders many activities, all or nothing. Answers with those that were sent."""
        project, batch = self.get_object(), self.body(BatchSerializer)
        delete = dict.fromkeys(batch.get("delete", ()))
        saved = editing.save_activities(
            self.user, project, batch.get("activities", ()), delete=delete, order=batch.get("order")
        )
        return Response(ActivitySerializer(with_parts(saved), many=True).data)


class BudgetSerializer(Versioned):
    class Meta:
        model = Budget
        fields = ("id", "version", "project", "name", "amount")


class BudgetFilter(FilterSet):
    project = ById("project_id")


class Budgets(Editable):
    """Money or material that a project's activities spend."""

    permission_classes = [Planners]
    queryset = Budget.objects.all()
    serializer_class = BudgetSerializer
    filterset_class = BudgetFilter

    def save_row(self, row: Budget | None, values: Any) -> Budget:
        return editing.save_budget(self.user, row, values)

    def delete_row(self, row: Budget, version: int | None) -> None:
        editing.delete_budget(self.user, row, version)
