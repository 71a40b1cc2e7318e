from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.shortcuts import get_object_or_404
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from projects.api.fields import Id, Plain, Stored
from projects.api.filters import Whether
from projects.api.permissions import Planners
from projects.api.resources.comparisons import ClashSerializer, ComparisonSerializer
from projects.api.resources.odds import OddsSerializer, odds_response
from projects.api.resources.outcomes import (
    BrokenPinSerializer,
    BudgetUseSerializer,
    ExplanationSerializer,
    ExtraHoursSerializer,
    LeftOutSerializer,
    OverspendSerializer,
    PlannedProjectSerializer,
    PoolLoadSerializer,
)
from projects.api.views import Readable
from projects.editing.rights import require_right_to_publish
from projects.models import Organisation, Plan
from projects.planning.money.as_planned import Price
from projects.plans.answers.what_ifs import SUPPORTING, yardstick
from projects.plans.clashes import clashes
from projects.plans.comparing import compare
from projects.plans.money import books_for, money_for
from projects.plans.publishing import NeedsReview, publish, shortfall


class PlanSerializer(Stored):
    is_outdated = serializers.BooleanField(help_text="The portfolio has been edited since. See its clashes.")
    needs_review = serializers.SerializerMethodField(help_text="It breaks pins, overspends or leaves projects out.")
    broken_pins = serializers.SerializerMethodField()
    left_out = serializers.SerializerMethodField(help_text="Projects that could not be planned.")
    overspent = serializers.SerializerMethodField(help_text="Budgets that projects under way cannot keep.")

    class Meta:
        model = Plan
        fields = (
            *("id", "run", "created_at", "is_published", "is_what_if", "is_outdated", "status_date", "last_day"),
            *("tpd", "late_projects", "handovers", "imbalance", "optimal", "day_hours"),
            *("needs_review", "broken_pins", "left_out", "overspent"),
        )
        read_only_fields = ("run", "is_published", "is_what_if", "day_hours")
        extra_kwargs = {"tpd": {"help_text": "Total project delay, in working days."}}

    def get_needs_review(self, plan: Plan) -> bool:
        return bool(shortfall(plan))

    # The counts spare a list of plans from reading each one's whole record.
    @extend_schema_field(BrokenPinSerializer(many=True))
    def get_broken_pins(self, plan: Plan) -> Any:
        return BrokenPinSerializer(plan.outcome.broken_pins if plan.broken_pins else [], many=True).data

    @extend_schema_field(OverspendSerializer(many=True))
    def get_overspent(self, plan: Plan) -> Any:
        found = plan.outcome.overspent if plan.overspent else []
        return [
            {**BudgetUseSerializer(one).data, "project": owner.name, "project_id": owner.id} for owner, one in found
        ]

    @extend_schema_field(LeftOutSerializer(many=True))
    def get_left_out(self, plan: Plan) -> Any:
        return LeftOutSerializer(plan.outcome.left_out if plan.left_out else [], many=True).data


class PublishingSerializer(Plain):
    replacing = Id(required=False, allow_null=True, help_text="Refuse unless this is the plan now published.")
    reviewed = serializers.BooleanField(default=False, help_text="Must be true for a plan that `needs_review`.")


class AgainstQuery(Plain):
    against = Id(required=False, help_text="The older plan. By default the published one, or a what-if's baseline.")


class ActivityQuery(Plain):
    project = Id(required=False)
    activity = Id(required=False)


class PlanFilter(FilterSet):
    is_published = Whether(Q(is_published=True))
    is_what_if = Whether(Q(is_what_if=True))


def _pages_of(shape: type[Plain], *parameters: type[Plain]) -> Any:
    return extend_schema(parameters=list(parameters), responses=shape(many=True), filters=False)


class Plans(Readable):
    """A run's result. It never changes, and one plan is published at a time."""

    permission_classes = [Planners]
    queryset = Plan.objects.annotate(is_outdated=Exists(Organisation.objects.filter(revision__gt=OuterRef("revision"))))
    serializer_class = PlanSerializer
    filterset_class = PlanFilter

    def get_queryset(self) -> QuerySet[Plan]:
        plans = super().get_queryset()
        return plans.exclude(run__purpose__in=SUPPORTING) if self.action == "list" else plans

    @action(["get"], detail=False)
    def published(self, request: Request) -> Response:
        """The plan that employees see."""
        plan = self.get_queryset().filter(is_published=True).first()
        if plan is None:
            raise NotFound("No plan has been published yet.")
        return self.show(plan)

    @extend_schema(request=PublishingSerializer)
    @action(["post"], detail=True)
    def publish(self, request: Request, pk: str) -> Response:
        """Publishes a plan, or an older one again. For admins, and for planners once an admin lets them."""
        require_right_to_publish(self.user)
        plan = self.get_object()
        try:
            publish(plan, self.user, **self.body(PublishingSerializer))
        except NeedsReview as refusal:
            raise NeedsReview(
                f"{refusal} Read its broken_pins, overspent and left_out, then send reviewed as true."
            ) from None
        return self.show(plan)

    @_pages_of(PlannedProjectSerializer)
    @action(["get"], detail=True)
    def projects(self, request: Request, pk: str) -> Response:
        """Each project's finish, delay and budgets, the chain that sets its finish, and the days lost to each pool."""
        plan = self.get_object()
        money = money_for(self.user, plan)
        return self.show_page(plan.outcome.projects, PlannedProjectSerializer, outcome=plan.outcome, money=money)

    @extend_schema(responses=OddsSerializer)
    @action(["get"], detail=True)
    def odds(self, request: Request, pk: str) -> Response:
        """How sure each project's finish is, and the activities that put it most at risk."""
        plan = self.get_object()
        return odds_response(plan.outcome, money_for(self.user, plan))

    @_pages_of(ExtraHoursSerializer)
    @action(["get"], detail=True, url_path="extra-hours")
    def extra_hours(self, request: Request, pk: str) -> Response:
        """The reserves and the overtime that it uses, and the due dates that each use saves."""
        outcome = self.get_object().outcome
        return self.show_page(outcome.extra_hours, ExtraHoursSerializer, outcome=outcome)

    @_pages_of(PoolLoadSerializer)
    @action(["get"], detail=True)
    def pools(self, request: Request, pk: str) -> Response:
        """Each pool's load by day, and how evenly its units share it."""
        outcome = self.get_object().outcome
        return self.show_page(outcome.pools, PoolLoadSerializer, outcome=outcome)

    @_pages_of(ExplanationSerializer, ActivityQuery)
    @action(["get"], detail=True)
    def explanations(self, request: Request, pk: str) -> Response:
        """What holds each activity's start."""
        outcome, only = self.get_object().outcome, self.query(ActivityQuery)
        found = [
            planned
            for planned in outcome.activities
            if only.get("activity") in (None, planned.id) and only.get("project") in (None, planned.project_id)
        ]
        return self.show_page(found, ExplanationSerializer, outcome=outcome)

    @extend_schema(parameters=[AgainstQuery], responses=ComparisonSerializer)
    @action(["get"], detail=True)
    def comparison(self, request: Request, pk: str) -> Response:
        """What would change if this plan replaced another: finishes, spending, activities and units' work."""
        plan, against = self.get_object(), self.query(AgainstQuery).get("against")
        old = get_object_or_404(Plan, pk=against) if against else yardstick(plan).plan
        books = books_for(self.user)
        price = Price.of(books.by(plan)) - Price.of(books.by(old)) if books and old else None
        return Response(ComparisonSerializer(compare(old, plan), context={"against": old, "price": price}).data)

    @_pages_of(ClashSerializer)
    @action(["get"], detail=True)
    def clashes(self, request: Request, pk: str) -> Response:
        """Where the plan no longer fits the portfolio, such as someone now absent during their work."""
        return self.show_page(clashes(self.get_object()), ClashSerializer)
