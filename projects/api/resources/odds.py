"""A plan's odds. The serializers' context holds its outcome."""

from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.response import Response

from projects.api.fields import Plain
from projects.api.resources.money import Figure
from projects.planning.money.figures import Money
from projects.portfolio.odds import Odds, ProjectOdds
from projects.portfolio.outcome import Outcome, PlannedProject
from projects.portfolio.verdicts import verdict_on

BEYOND = "Null if it lies beyond `horizon`."


class RiskSerializer(Plain):
    project = serializers.CharField(source="activity.project")
    activity = serializers.CharField(source="activity.activity")
    activity_id = serializers.IntegerField(source="activity.id")
    chance = serializers.FloatField(source="risk.chance", help_text="That the project's finish waits for it.")
    days = serializers.FloatField(source="risk.days", help_text="That it then overruns, averaged over all futures.")


class ProjectOddsSerializer(Plain):
    project = serializers.CharField(source="name")
    project_id = serializers.IntegerField(source="id")
    planned = serializers.DateField()
    due = serializers.DateField(allow_null=True)
    p50 = serializers.DateField(allow_null=True, help_text=f"Half of all futures have finished by then. {BEYOND}")
    p80 = serializers.DateField(allow_null=True, help_text=BEYOND)
    p95 = serializers.DateField(allow_null=True, help_text=BEYOND)
    chance_on_time = serializers.FloatField(allow_null=True, help_text="From 0 to 1; null without a due date.")
    margin_p50 = Figure(help_text="Half of all futures earn at least this.")
    margin_p80 = Figure()
    risks = serializers.SerializerMethodField(help_text="What puts its finish most at risk, the worst first.")

    @extend_schema_field(RiskSerializer(many=True))
    def get_risks(self, project: ProjectOdds) -> Any:
        activities = self.context["outcome"].activities
        return RiskSerializer([{"activity": activities[r.activity], "risk": r} for r in project.risks], many=True).data


class ReplacementSerializer(Plain):
    unit = serializers.CharField()
    chance = serializers.FloatField(help_text="That it leaves with work which no colleague can take over.")


class OddsSerializer(Plain):
    futures = serializers.IntegerField(help_text="How often the plan was played out.")
    spread = serializers.FloatField(help_text="Per cent by which work with no range overruns one time in ten.")
    horizon = serializers.DateField(help_text="The last day played.")
    projects = ProjectOddsSerializer(many=True)
    replacements = ReplacementSerializer(many=True, help_text="The dates assume that these units are replaced.")


class WithOdds(Plain):
    """Adds the main odds to a planned project. They are null in a plan that has none."""

    p50 = serializers.SerializerMethodField()
    p80 = serializers.SerializerMethodField()
    p95 = serializers.SerializerMethodField()
    chance_on_time = serializers.SerializerMethodField()
    verdict = serializers.SerializerMethodField(
        help_text="`late`, `at_risk` with a chance under 80%, or `on_time`. Null with no due date."
    )

    def get_verdict(self, project: PlannedProject) -> str | None:
        return found.kind if (found := verdict_on(project, self.context["outcome"])) else None

    def get_p50(self, project: PlannedProject) -> date | None:
        return odds.p50 if (odds := self._odds(project)) else None

    def get_p80(self, project: PlannedProject) -> date | None:
        return odds.p80 if (odds := self._odds(project)) else None

    def get_p95(self, project: PlannedProject) -> date | None:
        return odds.p95 if (odds := self._odds(project)) else None

    def get_chance_on_time(self, project: PlannedProject) -> float | None:
        return odds.chance_on_time if (odds := self._odds(project)) else None

    def _odds(self, project: PlannedProject) -> ProjectOdds | None:
        odds: Odds | None = self.context["outcome"].odds
        return odds.of(project.name) if odds else None


def odds_response(outcome: Outcome, money: Money | None) -> Response:
    if not (odds := outcome.odds):
        raise NotFound("This plan has no odds. New runs give them.")
    return Response(OddsSerializer(odds, context={"outcome": outcome, "money": money}).data)
