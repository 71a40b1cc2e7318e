"""What would help most, and when a tentative project can be promised."""

from typing import Any

import msgspec
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.addresses import absolute_url
from projects.api.fields import Day, Id, Number, Plain
from projects.api.permissions import Planners
from projects.api.resources.comparisons import DueChangeSerializer, ProjectChangeSerializer
from projects.api.resources.money import PriceSerializer, ProjectMoneySerializer
from projects.api.resources.moves import KeptSerializer
from projects.api.resources.runs import ChangesSerializer, TotalsSerializer
from projects.api.views import ApiView
from projects.editing import confirm_promise
from projects.models import Project
from projects.plans.answers.promises import OFFERS, Fit, latest_promise
from projects.plans.answers.remedies import latest_ranking
from projects.plans.answers.what_ifs import Answer
from projects.plans.money import money_for
from projects.runs import MAX_SECONDS, QUESTION_SECONDS, ask_for_help, ask_to_fit


class LimitSerializer(Plain):
    seconds = Number(min_value=0.01, max_value=MAX_SECONDS, default=QUESTION_SECONDS, help_text="For each run.")


class RemedySerializer(Plain):
    text = serializers.CharField()
    what_if = serializers.SerializerMethodField()
    plan = Id(source="plan.pk")
    saved = TotalsSerializer(help_text="All 0 unless it is clear.")
    is_clear = serializers.BooleanField(help_text="It saves more than the noise.")
    price = PriceSerializer(allow_null=True, help_text="Against the best re-plan with no change.")

    @extend_schema_field(ChangesSerializer)
    def get_what_if(self, remedy: Answer) -> Any:
        return msgspec.to_builtins(remedy.changes)


class AnswerSerializer(Plain):
    active_run = Id(
        source="active.pk", allow_null=True, help_text="Null once all is done. Cancelling it ends them all."
    )
    is_outdated = serializers.BooleanField(
        help_text="The portfolio has been edited since, another plan has been published, or the day has passed."
    )


class RankingSerializer(AnswerSerializer):
    asked_at = serializers.DateTimeField()
    message = serializers.CharField(source="run.message", help_text="Why the first re-plan failed.")
    is_cut_short = serializers.BooleanField(help_text="Some of its runs failed or were cancelled.")
    without = TotalsSerializer(allow_null=True, help_text="The best re-plan with no change.")
    noise = TotalsSerializer(allow_null=True, help_text="By how much that may be luck.")
    remedies = RemedySerializer(many=True, help_text="Best first.")


class OfferSerializer(Plain):
    day = serializers.DateField()
    chance = serializers.FloatField(allow_null=True, help_text="Of finishing by then, from 0 to 1.")
    kind = serializers.ChoiceField(list(OFFERS))


class ChancesSerializer(Plain):
    p80 = serializers.DateField(allow_null=True)
    chance_on_time = serializers.FloatField(allow_null=True)


class OddsLossSerializer(Plain):
    project = serializers.CharField(source="old.name")
    old = ChancesSerializer()
    new = ChancesSerializer()


class ConfirmingSerializer(Plain):
    plan = Id(help_text="Of the fit that offered the date.")
    due = Day(help_text="One of its `offers`.")


class FitSerializer(Plain):
    run = Id(source="run.pk")
    plan = Id(source="plan.pk", allow_null=True)
    last_day = serializers.DateField(source="project.last_day", allow_null=True)
    days_late = serializers.IntegerField(source="project.days_late", allow_null=True)
    message = serializers.SerializerMethodField(help_text="Why there is no date.")
    offers = OfferSerializer(many=True, help_text="The dates that can be confirmed, the 80% date first.")
    odds_lost = OddsLossSerializer(many=True, help_text="The other projects whose odds fall.")
    moved = serializers.IntegerField(help_text="Other projects' activities.")
    payers = ProjectChangeSerializer(many=True, help_text="The other projects that finish later.")
    late_work = DueChangeSerializer(many=True, help_text="Their activities that go further past a due date.")
    money = serializers.SerializerMethodField(help_text="What the project would cost and earn.")

    @extend_schema_field(ProjectMoneySerializer(allow_null=True))
    def get_money(self, fit: Fit) -> Any:
        money = fit.project and money_for(self.context["user"], fit.plan, fit.project.id)
        return ProjectMoneySerializer(money.projects[0]).data if money else None

    def get_message(self, fit: Fit) -> str:
        return fit.refusal.reason if fit.refusal else "" if fit.project else fit.run.message


class PromiseSerializer(AnswerSerializer):
    around = FitSerializer(allow_null=True, help_text="Moving nothing else. Null if there is no other work.")
    freely = FitSerializer()
    days_sooner = serializers.IntegerField(help_text="Working days that moving other work gains.")
    holds_published = serializers.BooleanField(help_text="False if it no longer fits, and a re-plan was held instead.")


class WhatWouldHelp(ApiView):
    permission_classes = [Planners]

    @extend_schema(tags=["runs"], responses={200: RankingSerializer, 204: None})
    def get(self, request: Request) -> Response:
        """The latest ranking of the changes tried, as far as it has got. Empty until someone asks."""
        if (ranking := latest_ranking()) is None:
            return Response(status=204)
        return Response(RankingSerializer(ranking).data)

    @extend_schema(tags=["runs"], request=LimitSerializer, responses={202: RankingSerializer})
    def post(self, request: Request) -> Response:
        """Tries one more unit in each busy pool, scarce skills, reserves and overtime, as background runs."""
        ask_for_help(self.user, **self.body(LimitSerializer))
        return Response(RankingSerializer(latest_ranking()).data, 202)


class ProjectPromise(ApiView):
    permission_classes = [Planners]

    @extend_schema(tags=["projects"], responses={200: PromiseSerializer, 204: None})
    def get(self, request: Request, pk: int) -> Response:
        """The two dates that were last found for a tentative project. Empty until someone asks."""
        if (promise := latest_promise(get_object_or_404(Project, pk=pk))) is None:
            return Response(status=204)
        return Response(PromiseSerializer(promise, context={"user": self.user}).data)

    @extend_schema(tags=["projects"], request=LimitSerializer, responses={202: PromiseSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Fits a tentative project in twice: moving nothing else, and freely."""
        project = get_object_or_404(Project, pk=pk)
        ask_to_fit(self.user, project, **self.body(LimitSerializer))
        return Response(PromiseSerializer(latest_promise(project), context={"user": self.user}).data, 202)


class ConfirmPromise(ApiView):
    permission_classes = [Planners]

    @extend_schema(tags=["projects"], request=ConfirmingSerializer, responses={201: KeptSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Confirms a tentative project for a date that was offered, and stores the fit's plan as a draft."""
        draft = confirm_promise(self.user, get_object_or_404(Project, pk=pk), **self.body(ConfirmingSerializer))
        location = absolute_url(reverse("api-plan-detail", args=[draft.pk]), request)
        return Response(KeptSerializer(draft).data, 201, headers={"Location": location})
