from typing import Any

from django.db.models import Q, QuerySet
from django.urls import reverse
from django_filters.rest_framework import ChoiceFilter, FilterSet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects.addresses import absolute_url
from projects.api.fields import Day, Id, Names, Number, Plain, Stored
from projects.api.filters import Whether
from projects.api.permissions import Planners
from projects.api.resources.money import PriceSerializer
from projects.api.resources.moves import KeptMoveSerializer
from projects.api.resources.outcomes import CulpritSerializer
from projects.api.views import ApiView, Readable
from projects.editing.rights import require_right_to_publish, require_right_to_stop
from projects.models import Plan, Progress, Run
from projects.planning.progress import assumptions
from projects.planning.what_if import MAX_UNIT_CHANGE, WhatIf, apply_what_if
from projects.plans.answers.what_ifs import SUPPORTING, answer_to
from projects.portfolio.document import MAX_PRIORITY
from projects.portfolio.hours_rules import overtime_faults
from projects.portfolio.wording import quoted
from projects.runs import MAX_SECONDS, MAX_SEED, ask_what_if, run_warning, start_run, stop_run
from projects.storage.snapshot import snapshot


class ChangesSerializer(Plain):
    units = serializers.DictField(
        child=serializers.IntegerField(min_value=-MAX_UNIT_CHANGE, max_value=MAX_UNIT_CHANGE),
        required=False,
        help_text="More units, or fewer if negative, by the pool's name.",
    )
    priorities = serializers.DictField(
        child=serializers.IntegerField(min_value=1, max_value=MAX_PRIORITY),
        required=False,
        help_text="By the project's name.",
    )
    releases = serializers.DictField(child=Day(), required=False, help_text="By the project's name.")
    left_out = Names(required=False, help_text="Projects' names.")
    skills = serializers.DictField(child=Names(), required=False, help_text="Pools to be also in, by the unit's name.")
    confirmed = Names(required=False, help_text="Tentative projects to plan as if they were real.")
    reserves = serializers.DictField(
        child=serializers.IntegerField(min_value=1, max_value=MAX_UNIT_CHANGE),
        required=False,
        help_text="More reserves, by the pool's name.",
    )
    overtime = serializers.DictField(
        child=serializers.DictField(child=Number(min_value=0, max_value=24)),
        required=False,
        help_text='The overtime that each member can work, by the pool\'s name, as `{"mon": 2, "sat": 8}`.',
    )

    def validate_overtime(self, overtime: dict[str, dict[str, float]]) -> dict[str, dict[str, float]]:
        for pool, hours in overtime.items():
            for _, fault in overtime_faults(hours):
                raise serializers.ValidationError(f"{quoted(pool)}: {fault}.")
        return overtime


class TotalsSerializer(Plain):
    left_out = serializers.IntegerField(help_text="Projects.")
    broken_pins = serializers.IntegerField()
    days_late = serializers.IntegerField(help_text="Of projects and of activities.")
    delay = serializers.IntegerField()
    weighted_days_late = serializers.IntegerField(help_text="Times priority.")
    weighted_delay = serializers.IntegerField()
    first_delay = serializers.IntegerField(help_text="Of the projects that go first, times priority.")
    extra_hours = serializers.FloatField(help_text="Of reserves and overtime.")
    priced_delay = serializers.IntegerField(help_text="Of the others, with the price of used buffer, times priority.")


class WhatIfAnswerSerializer(Plain):
    plan = Id(source="plan.pk", help_text="The best known with the change. A later search may have found it.")
    without = Id(source="without.pk", help_text="The best plan known without the change.")
    totals = TotalsSerializer()
    saved = TotalsSerializer(help_text="Negative for a loss. All 0 unless it is clear.")
    price = PriceSerializer(allow_null=True, help_text="Of the one plan against the other.")
    noise = TotalsSerializer(help_text="By how much the two plans may differ by luck.")
    is_clear = serializers.BooleanField()


class StatusDateSerializer(Plain):
    status_date = Day(required=False, help_text="Nothing new starts before it. By default today.")


class SearchSerializer(StatusDateSerializer):
    seconds = Number(min_value=0.01, max_value=MAX_SECONDS, default=10, help_text="The time limit.")
    steady = serializers.BooleanField(default=True, help_text="False asks for a fresh plan.")
    method = serializers.ChoiceField(Run.Method.values, default=Run.Method.TUNED.value)
    seed = serializers.IntegerField(min_value=0, max_value=MAX_SEED, required=False)


class NewRunSerializer(SearchSerializer):
    publish = serializers.BooleanField(default=False, help_text="Publish the plan when it is done, if you may publish.")
    draft = Id(required=False, help_text="A draft to go on from instead of the published plan. Its moves hold.")


class NewWhatIfSerializer(SearchSerializer):
    what_if = ChangesSerializer()


class RunSerializer(Stored):
    created_by = serializers.CharField(source="created_by.username", allow_null=True)
    what_if = ChangesSerializer(allow_null=True)
    plan = Id(source="plan.pk", allow_null=True, help_text="Once it is done.")
    culprits = CulpritSerializer(many=True, help_text="Of a failed run: what must be changed.")
    moves = KeptMoveSerializer(many=True, help_text="By hand. They become pins when its plan is published.")
    purpose = serializers.ChoiceField(
        Run.Purpose.values, allow_blank=True, help_text="Empty unless Crewplan started it to answer a question."
    )

    class Meta:
        model = Run
        fields: tuple[str, ...] = (
            *("id", "status", "plan", "progress", "best_delay", "message", "culprits"),
            *("seconds", "publish", "steady", "status_date", "method", "seed", "what_if", "purpose", "baseline"),
            *("draft", "moves", "created_by", "created_at", "started_at", "finished_at"),
        )
        read_only_fields = ("status", "progress", "best_delay", "message", "baseline", "draft")
        extra_kwargs = {
            "message": {"help_text": "Why it failed, or why its plan was not published."},
            "draft": {"help_text": "The plan that it went on from, if not the published one."},
            "baseline": {"help_text": "Of a what-if: the run that plans the same data without the change."},
        }


class RunDetailSerializer(RunSerializer):
    warning = serializers.SerializerMethodField(help_text="Why it is not moving, such as that there is no worker.")
    answer = serializers.SerializerMethodField(help_text="Of a what-if that is done: what its change saves.")
    trace = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField()), help_text="Seconds and delay at each improvement."
    )

    class Meta(RunSerializer.Meta):
        fields = (*RunSerializer.Meta.fields, "warning", "answer", "trace")

    def get_warning(self, run: Run) -> str:
        return run_warning(run)

    @extend_schema_field(WhatIfAnswerSerializer(allow_null=True))
    def get_answer(self, run: Run) -> Any:
        return WhatIfAnswerSerializer(answer).data if (answer := answer_to(run)) else None


class AssumptionSerializer(Plain):
    activity_id = serializers.IntegerField()
    project = serializers.CharField()
    activity = serializers.CharField()
    state = serializers.ChoiceField(Progress.State.values)
    text = serializers.CharField()
    first_day = serializers.DateField(allow_null=True)
    last_day = serializers.DateField(allow_null=True, help_text="Report it done with these two days to confirm it.")


class RunFilter(FilterSet):
    status = ChoiceFilter(choices=Run.Status.choices)
    what_if = Whether(Q(what_if__isnull=False))


class Runs(Readable):
    """
    One optimisation. Its status goes from `queued` through `scheduling` and `assigning` to `done`, `failed` or
    `cancelled`.
    """

    permission_classes = [Planners]
    queryset = Run.objects.select_related("plan", "created_by")
    filterset_class = RunFilter

    def get_queryset(self) -> QuerySet[Run]:
        runs = super().get_queryset()
        return runs.exclude(purpose__in=SUPPORTING) if self.action == "list" else runs

    def get_serializer_class(self) -> type[RunSerializer]:
        return RunSerializer if self.action == "list" else RunDetailSerializer

    @extend_schema(request=NewRunSerializer, responses={202: RunDetailSerializer})
    def create(self, request: Request) -> Response:
        """Queues a run. Poll its address, which is in the Location header, until it has ended."""
        options = self.body(NewRunSerializer)
        if options["publish"]:
            require_right_to_publish(self.user)
        return _accepted(request, start_run(self.user, **options))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """Ends a run without a plan. A run that has ended is left as it is."""
        return self._stop(keep=False)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def stop(self, request: Request, pk: str) -> Response:
        """Stops the search and keeps the best plan so far."""
        return self._stop(keep=True)

    @extend_schema(parameters=[StatusDateSerializer], responses=AssumptionSerializer(many=True), filters=False)
    @action(["get"], detail=False)
    def assumptions(self, request: Request) -> Response:
        """What a run would assume of work that was due and has no report."""
        published = Plan.published()
        portfolio = snapshot(start=self.query(StatusDateSerializer).get("status_date"))
        return self.show_page(assumptions(portfolio, published.outcome if published else None), AssumptionSerializer)

    def _stop(self, *, keep: bool) -> Response:
        run = self.get_object()
        require_right_to_stop(self.user, run)
        stop_run(run, self.user, keep=keep)
        return self.show(self.get_object())


class WhatIfs(ApiView):
    """Queues a run on a changed copy of the portfolio, and its baseline. Its plan is never published."""

    permission_classes = [Planners]

    @extend_schema(tags=["runs"], request=NewWhatIfSerializer, responses={202: RunDetailSerializer})
    def post(self, request: Request) -> Response:
        options = self.body(NewWhatIfSerializer)
        what_if = WhatIf(**options.pop("what_if"))
        # Tried at once, so that a wrong name is an error here and not a failed run later.
        apply_what_if(snapshot(start=options.get("status_date")), what_if)
        return _accepted(request, ask_what_if(self.user, what_if, **options))


def _accepted(request: Request, run: Run) -> Response:
    location = absolute_url(reverse("api-run-detail", args=[run.pk]), request)
    return Response(RunDetailSerializer(run).data, 202, headers={"Location": location})
