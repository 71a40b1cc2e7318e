"""The views from which the resources are built."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer
from rest_framework.viewsets import ViewSetMixin

from projects.api.fields import Id, Plain
from projects.models import Unit, User

ID_PATTERN = "[0-9]{1,18}"
Shape = type[BaseSerializer[Any]]


class ApiView(GenericAPIView[Any]):
    @property
    def user(self) -> User:
        assert isinstance(self.request.user, User), "permissions are checked before a handler runs"
        return self.request.user

    def visible_units(self) -> QuerySet[Unit]:
        return Unit.objects.all() if self.user.is_planner else Unit.objects.filter(user=self.user)

    def body(self, shape: Shape | None = None) -> Any:
        """The request's body, validated."""
        partial = self.request.method == "PATCH"
        return self._valid((shape or self.get_serializer_class())(data=self.request.data, partial=partial))

    def query(self, shape: Shape) -> Any:
        """The query string, validated. Parameters that the shape does not name are left to others."""
        given = self.request.query_params.dict()
        names = shape().fields  # type: ignore[attr-defined]
        return self._valid(shape(data={name: value for name, value in given.items() if name in names}))

    def show(self, row: object, status: int = 200) -> Response:
        return Response(self.get_serializer(row).data, status)

    def show_page(self, rows: Sequence[object], shape: Shape, **context: object) -> Response:
        return self.get_paginated_response(shape(self.paginate_queryset(rows), many=True, context=context).data)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        if isinstance(response, Response):
            response.add_post_render_callback(self._let_go)
        return super().finalize_response(request, response, *args, **kwargs)

    def _let_go(self, response: Any) -> None:
        """View, request and response refer to each other, so all that was sent would wait for the garbage collector."""
        response.renderer_context.clear()
        vars(self).clear()

    def _valid(self, serializer: BaseSerializer[Any]) -> Any:
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data


class Resource(ViewSetMixin, ApiView):
    lookup_value_regex = ID_PATTERN
    filter_backends = [DjangoFilterBackend]

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return super().filter_queryset(queryset) if self.action == "list" else queryset


class Listed(mixins.ListModelMixin, Resource):
    pass


class Readable(mixins.RetrieveModelMixin, Listed):
    pass


class Changeable(Readable):
    def save_row(self, row: Any, values: Any) -> Any:
        """`row` is None for a new one."""
        raise NotImplementedError

    def create(self, request: Request) -> Response:
        return self.show(self.save_row(None, self.body()), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        return self.show(self.save_row(self.get_object(), self.body()))


class VersionQuery(Plain):
    version = Id(required=False, help_text="Refuse if it has been edited since this version.")


class Editable(Changeable):
    """Rows that have a version."""

    def delete_row(self, row: Any, version: int | None) -> None:
        raise NotImplementedError

    @extend_schema(parameters=[VersionQuery])
    def destroy(self, request: Request, pk: str) -> Response:
        self.delete_row(self.get_object(), self.query(VersionQuery).get("version"))
        return Response(status=204)
