"""Imports and exports."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from projects.api.fields import Names, Plain
from projects.api.permissions import Planners
from projects.api.views import ApiView
from projects.editing.imports import undo_import
from projects.exchange import limits
from projects.exchange.source import PASTED, SIDES, Source, options_from
from projects.models import Plan
from projects.plans.free_hours import free_hours_tables
from projects.plans.money import money_for
from projects.portfolio.document import MAX_NAME
from projects.storage import importing
from projects.storage.exporting import MEDIA_TYPES, PLAN_FORMATS, export_plan, export_portfolio
from projects.storage.remains import undoable


class Import(Plain):
    file = serializers.FileField(required=False, help_text="Any format that Crewplan reads, told by its content.")
    text = serializers.CharField(required=False, trim_whitespace=False, help_text="In place of a file.")
    dry_run = serializers.BooleanField(default=False, help_text="Answer with the preview, and change nothing.")
    fingerprint = serializers.CharField(required=False, help_text="A preview's. Refuse if the result would differ.")
    update = serializers.BooleanField(default=False, help_text="Update projects of the same name.")  # type: ignore[assignment]
    name = serializers.CharField(default="", max_length=MAX_NAME, help_text="For a file with one project.")
    columns = Names(default=list, help_text="What columns hold, each as `HEADER=FIELD`.")
    date_order = serializers.ChoiceField(["dmy", "mdy"], required=False)
    decimal_mark = serializers.ChoiceField([".", ","], required=False)
    encoding = serializers.CharField(default="", max_length=40)
    default_length = serializers.CharField(default="", max_length=40, help_text="Of rows that give none, as `4 h`.")
    free_dates = serializers.BooleanField(default=False, help_text="Do not keep starts that no link explains.")
    choices = Names(default=list, help_text="How to settle conflicts, each as `KEY=crewplan` or `KEY=file`.")
    conflicts = serializers.ChoiceField(SIDES, required=False, help_text="The side that wins the other conflicts.")
    pool_by_group = serializers.BooleanField(default=False, help_text="Pool people by the file's groups.")
    pools = Names(default=list, help_text="People to pool, each as `NAME=POOL`.")
    answers = Names(default=list, help_text="Answers to a preview's `questions`, each as `KEY=ANSWER`.")
    skip_damaged = serializers.BooleanField(default=False, help_text="Leave out rows that cannot be read.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if ("file" in values) == ("text" in values):
            raise serializers.ValidationError("Send either a file or text.")
        return values


class ImportDifference(Plain):
    activity = serializers.CharField()
    what = serializers.CharField()
    why = serializers.CharField()


class ImportedProject(Plain):
    id = serializers.IntegerField(source="project.id", allow_null=True, help_text="Null until it is saved.")
    name = serializers.CharField()
    is_new = serializers.BooleanField()
    activities = serializers.IntegerField()
    links = serializers.IntegerField()
    critical_path = serializers.IntegerField()
    work_hours = serializers.FloatField(source="reconciliation.work_hours", help_text="Of units, in first modes.")
    unlevelled_finish = serializers.DateField(
        source="reconciliation.unlevelled_finish",
        allow_null=True,
        help_text="From the file's own start, with no resource limits and with progress ignored.",
    )
    file_work_hours = serializers.FloatField(source="reconciliation.file_work_hours", allow_null=True)
    file_finish = serializers.DateField(source="reconciliation.file_finish", allow_null=True)
    differences = ImportDifference(source="reconciliation.differences", many=True)


class ImportedPool(Plain):
    name = serializers.CharField()
    is_new = serializers.BooleanField()
    units = serializers.IntegerField()


class ImportedResource(Plain):
    name = serializers.CharField()
    group = serializers.CharField(allow_blank=True)
    pool = serializers.CharField(allow_blank=True, help_text="The pool that it joins, if any.")


class ImportConflict(Plain):
    key = serializers.CharField(help_text="For `choices`. It changes if either side does.")
    project = serializers.CharField(allow_blank=True)
    name = serializers.CharField()
    what = serializers.CharField()
    crewplan = serializers.CharField()
    file = serializers.CharField()
    choice = serializers.ChoiceField(SIDES, allow_null=True, help_text="Null keeps Crewplan's, and asks again.")


class ImportQuestion(Plain):
    key = serializers.CharField(help_text="For `answers`, such as `status:Shipped`.")
    answer = serializers.CharField(help_text="The one that was given, remembered or proposed.")
    choices = serializers.DictField(child=serializers.CharField(), help_text="The answers, each with its meaning.")
    is_guess = serializers.BooleanField(help_text="Nobody has answered it, and the proposal could well be wrong.")


class Undone(Plain):
    notes = Names(help_text="On whatever did not go back, such as a value that was edited since.")


class ImportResult(Plain):
    id = serializers.IntegerField(allow_null=True, help_text="By which to undo it. Null if nothing was changed.")
    conflicts = ImportConflict(many=True)
    questions = ImportQuestion(many=True)
    projects = ImportedProject(many=True)
    pools = ImportedPool(many=True)
    resources = ImportedResource(source="poolable", many=True, help_text="Those that can be pooled.")
    notes = Names(source="all_notes")
    fingerprint = serializers.CharField()


class Imports(ApiView):
    permission_classes = [Planners]
    parser_classes = [MultiPartParser, *ApiView.parser_classes]
    serializer_class = Import

    @extend_schema(
        tags=["exchange"], summary="Preview or import a file", responses={200: ImportResult, 201: ImportResult}
    )
    def post(self, request: Request) -> Response:
        given = self.body()
        file = given.get("file")
        if file:
            limits.check_upload(file, file.size)
        options = options_from(given)
        source = Source(file.name, file.read(), options) if file else Source(PASTED, given["text"].encode(), options)
        result = importing.preview(source, self.user)
        if given["dry_run"]:
            return Response(ImportResult(result).data)
        try:
            return Response(ImportResult(importing.apply(result, self.user, given.get("fingerprint"))).data, 201)
        except importing.Outdated:
            return Response({"detail": "The import would no longer do what that preview showed."}, 409)


class ImportUndoing(ApiView):
    permission_classes = [Planners]

    @extend_schema(tags=["exchange"], summary="Undo an import", request=None, responses=Undone)
    def post(self, request: Request, pk: int) -> Response:
        """Within 30 days. What has been edited since stays, and what it added goes to Recently deleted."""
        return Response({"notes": undo_import(self.user, get_object_or_404(undoable(), pk=pk))})


class Download(ApiView):
    permission_classes = [Planners]

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """The address says which format is wanted, and errors are always JSON."""
        return super().perform_content_negotiation(request, force=True)


class PortfolioExport(Download):
    @extend_schema(tags=["exchange"], summary="The portfolio document", responses=OpenApiTypes.OBJECT)
    def get(self, request: Request) -> HttpResponse:
        return export_portfolio(with_money=self.user.may_see_money)


class PlanExport(Download):
    @extend_schema(
        tags=["exchange"],
        summary="A plan as a file",
        parameters=[OpenApiParameter("format", str, OpenApiParameter.PATH, enum=PLAN_FORMATS)],
        responses={(200, MEDIA_TYPES[ending]): OpenApiTypes.BINARY for ending in ("xlsx", "csv", "xml")},
    )
    def get(self, request: Request, pk: int, format: str) -> HttpResponse:
        plan = get_object_or_404(Plan, pk=pk)
        return export_plan(plan, format, money_for(self.user, plan), free_hours_tables(plan))


urlpatterns = [
    path("imports/", Imports.as_view(), name="api-imports"),
    path("imports/<int:pk>/undo/", ImportUndoing.as_view(), name="api-import-undo"),
    path("portfolio/", PortfolioExport.as_view(), name="api-export-portfolio"),
    path("plans/<int:pk>/export/<str:format>", PlanExport.as_view(), name="api-export-plan"),
]
