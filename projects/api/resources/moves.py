from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.addresses import absolute_url
from projects.api.fields import Day, Id, Names, Plain
from projects.api.permissions import Planners
from projects.api.resources.money import PriceSerializer
from projects.api.views import ApiView
from projects.models import Plan
from projects.planning.moves import Move
from projects.steering import sketches
from projects.steering.keeping import discard, keep
from projects.steering.moves import MoveRefused
from projects.steering.sketches import STATES, Sketch

TAGS = ["moves"]


class WhereSerializer(Plain):
    activity = Id()
    first_day = Day(required=False, allow_null=True)
    unit = Id(required=False, allow_null=True, help_text="Who is to do it.")
    instead_of = Id(required=False, allow_null=True, help_text="Whose place `unit` takes, if it could be several.")


class NewMoveSerializer(WhereSerializer):
    plan = Id(required=False, help_text="A draft or the published plan. By default that of the earlier moves.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if not values.get("first_day") and not values.get("unit"):
            raise serializers.ValidationError("Give first_day, unit or both.")
        return values


class HandMoveSerializer(WhereSerializer):
    text = serializers.CharField()


class KeptMoveSerializer(Plain):
    activity = serializers.IntegerField(source="move.activity")
    text = serializers.CharField(source="move.text")


class ShiftSerializer(Plain):
    activity_id = serializers.IntegerField()
    activity = serializers.CharField()
    project_id = serializers.IntegerField()
    project = serializers.CharField()
    old_first_day = serializers.DateField()
    old_last_day = serializers.DateField()
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    text = serializers.CharField()


class MovedFinishSerializer(Plain):
    project_id = serializers.IntegerField()
    project = serializers.CharField()
    old_last_day = serializers.DateField()
    last_day = serializers.DateField()
    shift = serializers.IntegerField(help_text="Working days later.")
    old_days_late = serializers.IntegerField()
    days_late = serializers.IntegerField()


class SketchSerializer(Plain):
    state = serializers.ChoiceField(STATES)
    plan = Id(source="plan.pk", allow_null=True)
    trial = Id(allow_null=True, help_text="Names this answer. Send it with `keep` or `undo`.")
    reason = serializers.CharField(help_text="Why the last move was refused, or why the answer is stale.")
    instead = WhereSerializer(source="refused.instead", allow_null=True, help_text="A move like the refused one.")
    moves = HandMoveSerializer(source="report.moves", many=True)
    changed = ShiftSerializer(source="report.shifts", many=True, help_text="Against today's data without the moves.")
    finishes = MovedFinishSerializer(source="report.finishes", many=True)
    caught_up = serializers.IntegerField(
        source="report.caught_up", help_text="Activities that move anyway, because the plan is outdated."
    )
    price = PriceSerializer(source="report.price", allow_null=True, help_text="Of all the moves together.")
    notes = Names(source="report.notes")


class SeenSerializer(Plain):
    trial = Id(required=False, help_text="Refuse unless this is still the answer.")


class KeptSerializer(Plain):
    plan = Id(source="pk", help_text="The draft.")


class SketchView(ApiView):
    permission_classes = [Planners]
    serializer_class = SketchSerializer

    def accepted(self) -> Response:
        answer = self.show(Sketch(self.user), 202)
        answer["Location"] = absolute_url(reverse("api-moves"), self.request)
        return answer


@extend_schema(tags=TAGS)
class Moves(SketchView):
    def get(self, request: Request) -> Response:
        """The login's own moves that are not kept yet, and what they change."""
        return self.show(Sketch(self.user))

    @extend_schema(request=NewMoveSerializer, responses={202: SketchSerializer})
    def post(self, request: Request) -> Response:
        """Tries one more move. Poll this address until `state` is no longer `trying`."""
        values = self.body(NewMoveSerializer)
        if "plan" in values:
            plan: Plan | None = get_object_or_404(Plan, pk=values.pop("plan"))
        else:
            sketch = Sketch(self.user)
            plan = sketch.plan if sketch.report.moves else Plan.published()
        if plan is None:
            raise MoveRefused("No plan is published. Give a draft as plan.")
        sketches.add_move(self.user, plan, Move(**values))
        return self.accepted()

    def delete(self, request: Request) -> Response:
        """Undoes them all."""
        sketches.undo_all(self.user)
        return Response(status=204)


class Undo(SketchView):
    @extend_schema(tags=TAGS, request=SeenSerializer)
    def post(self, request: Request) -> Response:
        """Takes back the move that is being tried, or else the last one that held."""
        sketches.undo(self.user, **self.body(SeenSerializer))
        return self.show(Sketch(self.user))


class Again(SketchView):
    @extend_schema(tags=TAGS, request=None, responses={202: SketchSerializer})
    def post(self, request: Request) -> Response:
        """Tries the same moves on the data as it is now, which a `stale` answer needs before it can be kept."""
        sketches.try_again(self.user)
        return self.accepted()


class Keep(SketchView):
    @extend_schema(tags=TAGS, request=SeenSerializer, responses={201: KeptSerializer})
    def post(self, request: Request) -> Response:
        """Stores the answer as a new draft. Its moves become pins when it, or a run from it, is published."""
        plan = keep(self.user, **self.body(SeenSerializer))
        location = absolute_url(reverse("api-plan-detail", args=[plan.pk]), request)
        return Response(KeptSerializer(plan).data, 201, headers={"Location": location})


class Discard(SketchView):
    @extend_schema(tags=TAGS, request=None, responses={204: None})
    def post(self, request: Request, pk: int) -> Response:
        """Deletes a draft that has moves by hand, and cancels any run from it."""
        discard(self.user, get_object_or_404(Plan, pk=pk))
        return Response(status=204)


urlpatterns = [
    path("moves/", Moves.as_view(), name="api-moves"),
    path("moves/undo/", Undo.as_view(), name="api-moves-undo"),
    path("moves/again/", Again.as_view(), name="api-moves-again"),
    path("moves/keep/", Keep.as_view(), name="api-moves-keep"),
    path("plans/<int:pk>/discard/", Discard.as_view(), name="api-plan-discard"),
]
