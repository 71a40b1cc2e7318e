"""Baselines, slips and the page for a project's client."""

from typing import Any, get_args

from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from projects import editing
from projects.addresses import absolute_url
from projects.api.fields import Amount, Names, Plain, Related
from projects.api.filters import ById
from projects.api.permissions import Planners
from projects.api.views import ApiView, Readable
from projects.models import Baseline, ClientPage, Project
from projects.planning.slips import Kind
from projects.plans.baselines import catch_up
from projects.plans.for_client import State, report_for_client
from projects.plans.variances import variance_of
from projects.portfolio.document import MAX_NAME


class ExtentSerializer(Plain):
    first_day = serializers.DateField(read_only=True)
    last_day = serializers.DateField(read_only=True)
    hours = serializers.FloatField(read_only=True)
    cost = Amount(read_only=True)


class BaselineActivitySerializer(ExtentSerializer):
    activity_id = serializers.IntegerField(source="id")
    name = serializers.CharField(help_text="As it was then.")


class BaselineSerializer(ExtentSerializer):
    id = serializers.IntegerField(read_only=True)
    project = Related(queryset=Project.objects.all())
    name = serializers.CharField(max_length=MAX_NAME)
    in_use = serializers.BooleanField(required=False, help_text="Slips count from it. Each project has one in use.")
    day = serializers.DateField(read_only=True, help_text="On which it was taken.")
    plan_id = serializers.IntegerField(read_only=True, allow_null=True, help_text="Null if it came from a file.")
    due = serializers.DateField(read_only=True, allow_null=True)
    activities = BaselineActivitySerializer(many=True, read_only=True)


class BaselineFilter(FilterSet):
    project = ById("project_id")


class Baselines(Readable):
    """A project's dates, hours and cost at one time. A baseline never changes, and outlives its plan."""

    permission_classes = [Planners]
    queryset = Baseline.objects.all()
    serializer_class = BaselineSerializer
    filterset_class = BaselineFilter

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        catch_up()
        return super().list(request, *args, **kwargs)

    def create(self, request: Request) -> Response:
        """Takes one from the published plan."""
        return self.show(editing.add_baseline(self.user, **self.body()), 201)

    def destroy(self, request: Request, pk: str) -> Response:
        """The one in use cannot be deleted."""
        editing.delete_baseline(self.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def use(self, request: Request, pk: str) -> Response:
        """Makes slips count from this one."""
        return self.show(editing.use_baseline(self.user, self.get_object()))


class SlipReasonSerializer(Plain):
    kind = serializers.CharField(help_text=f"One of {', '.join(get_args(Kind))}.")
    text = serializers.CharField()


class ForecastSerializer(Plain):
    plan_id = serializers.IntegerField(help_text="The plan may have been deleted.")
    day = serializers.DateField(help_text="On which it was published, or the project confirmed.")
    last_day = serializers.DateField()
    due = serializers.DateField(allow_null=True)
    moved = serializers.IntegerField(help_text="Working days later than the forecast before.")
    reasons = SlipReasonSerializer(many=True)


class ActivityVarianceSerializer(Plain):
    activity_id = serializers.IntegerField(source="id")
    name = serializers.CharField()
    baseline = ExtentSerializer(allow_null=True)
    now = ExtentSerializer(allow_null=True)
    days = serializers.IntegerField(allow_null=True)


class VarianceSerializer(Plain):
    baseline_id = serializers.IntegerField(source="baseline.pk", allow_null=True)
    baseline = ExtentSerializer(allow_null=True, help_text="The one in use.")
    now = ExtentSerializer(allow_null=True, help_text="Null if the published plan does not have the project.")
    days = serializers.IntegerField(allow_null=True, help_text="Working days by which it now ends later.")
    hours = serializers.FloatField(allow_null=True, help_text="More than in the baseline, like the cost.")
    cost = Amount()
    forecasts = ForecastSerializer(many=True)
    activities = ActivityVarianceSerializer(many=True)


class Slips(ApiView):
    permission_classes = [Planners]

    @extend_schema(responses=VarianceSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """A project against its baseline, and its finish in each published plan with what moved it."""
        return Response(VarianceSerializer(variance_of(get_object_or_404(Project, pk=pk))).data)


class ClientStepSerializer(Plain):
    name = serializers.CharField()
    group = serializers.CharField()
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    is_milestone = serializers.BooleanField()
    state = serializers.CharField(help_text=f"One of {', '.join(get_args(State))}.")
    is_reported = serializers.BooleanField(help_text="Else the state is only what the plan has for today.")
    people = Names()


class ClientOddsSerializer(Plain):
    p80 = serializers.DateField(allow_null=True)
    chance_on_time = serializers.FloatField(allow_null=True)


class ClientReportSerializer(Plain):
    first_day = serializers.DateField(allow_null=True)
    last_day = serializers.DateField(allow_null=True)
    due = serializers.DateField(allow_null=True)
    percent_done = serializers.IntegerField(help_text="Finished work, by its length, rounded down.")
    percent_reported = serializers.IntegerField(help_text="The same of work that is reported done.")
    odds = ClientOddsSerializer(allow_null=True)
    steps = ClientStepSerializer(many=True)


class ClientPageSerializer(Plain):
    shared = serializers.BooleanField(help_text="False revokes the link for good. True then makes another.")
    shows_people = serializers.BooleanField()
    shows_odds = serializers.BooleanField()
    link = serializers.CharField(read_only=True, allow_null=True)
    report = ClientReportSerializer(read_only=True)


class ProjectClientPage(ApiView):
    permission_classes = [Planners]
    serializer_class = ClientPageSerializer

    def get(self, request: Request, pk: int) -> Response:
        """What the project's page for its client shows, and its link."""
        return self._answer(ClientPage.of(get_object_or_404(Project, pk=pk)))

    def patch(self, request: Request, pk: int) -> Response:
        """Shares the page, revokes its link, or chooses what it shows."""
        return self._answer(editing.save_client_page(self.user, get_object_or_404(Project, pk=pk), **self.body()))

    def _answer(self, page: ClientPage) -> Response:
        link = absolute_url(reverse("client-page", args=[page.secret]), self.request) if page.secret else None
        choices = {"shared": bool(link), "shows_people": page.shows_people, "shows_odds": page.shows_odds}
        return self.show(choices | {"link": link, "report": report_for_client(page)})


router = SimpleRouter()
router.register("baselines", Baselines, "api-baseline")
urlpatterns = [
    *router.urls,
    path("projects/<int:pk>/slips/", Slips.as_view(), name="api-project-slips"),
    path("projects/<int:pk>/client-page/", ProjectClientPage.as_view(), name="api-project-client-page"),
]
