from django.db.models import Q, QuerySet
from django.urls import reverse
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.accounts import invitations
from projects.accounts.logins import change_login, change_own_mail, delete_login
from projects.accounts.sign_on import untie
from projects.accounts.verifying import send_link
from projects.addresses import absolute_url
from projects.api.fields import Id, Related, Stored
from projects.api.filters import Containing, Whether
from projects.api.permissions import Admins, SignedIn
from projects.api.views import ApiView, Listed, Readable
from projects.models import Invitation, Role, Unit, User
from projects.storage.history import locked

PEOPLE = Unit.objects.filter(kind=Unit.Kind.PERSON)


class MeSerializer(Stored):
    role = serializers.ChoiceField(Role.values, source="shown_role", read_only=True)
    unit = Id(source="unit.pk", read_only=True, allow_null=True)
    email_verified = serializers.BooleanField(
        read_only=True, help_text="A new address is sent a link that verifies it."
    )

    class Meta:
        model = User
        fields = ("id", "username", "role", "unit", "email", "email_verified", "wants_mail")
        read_only_fields = ("username",)


class Me(ApiView):
    """The key's own login."""

    permission_classes = [SignedIn]
    serializer_class = MeSerializer

    def get(self, request: Request) -> Response:
        return self.show(self.user)

    def patch(self, request: Request) -> Response:
        if change_own_mail(self.user, **{"email": self.user.email, "wants_mail": self.user.wants_mail, **self.body()}):
            send_link(self.user, request)
        return self.show(self.user)


class LoginSerializer(Stored):
    role = serializers.ChoiceField(Role.values, source="shown_role")
    unit = Related(queryset=PEOPLE, allow_null=True, help_text="The person whose schedule it sees.")
    is_tied = serializers.BooleanField(required=False, help_text="To a single sign-on account. False unties it.")
    email_verified = serializers.BooleanField(
        required=False, help_text="True vouches for it, as changing it here does."
    )
    stays_planned = serializers.BooleanField(
        required=False, write_only=True, help_text="With `is_active` false: gives the person no last day."
    )

    class Meta:
        model = User
        fields = (
            "id",
            "username",
            "role",
            "unit",
            "email",
            "email_verified",
            "is_active",
            "stays_planned",
            "is_tied",
            "last_login",
        )
        read_only_fields = ("username", "last_login")
        extra_kwargs = {
            "is_active": {
                "help_text": "Turning it off revokes its keys and calendar address, and makes today its person's "
                "last day. Turning it on takes away a last day that has come."
            }
        }


class LoginFilter(FilterSet):
    username = Containing("username")
    is_active = Whether(Q(is_active=True))


class Logins(Readable):
    """Who can sign in, for admins. New logins come by invitation. The last admin cannot be removed."""

    permission_classes = [Admins]
    queryset = User.objects.select_related("unit").order_by("id")
    serializer_class = LoginSerializer
    filterset_class = LoginFilter

    def partial_update(self, request: Request, pk: str) -> Response:
        changes = self.body()
        with locked():
            login = self.get_object()
            change_login(
                self.user,
                login.pk,
                role=changes.get("shown_role", login.shown_role),
                email=changes.get("email", login.email),
                unit=changes.get("unit", login.own_unit),
                is_active=changes.get("is_active", login.is_active),
                stays_planned=changes.get("stays_planned", False),
                email_verified=changes.get("email_verified", False),
            )
            if changes.get("is_tied") and not login.is_tied:
                raise serializers.ValidationError({"is_tied": ["A login is tied only by signing in at the provider."]})
            if login.is_tied and changes.get("is_tied") is False:
                untie(self.user, login)
            return self.show(self.get_object())

    def destroy(self, request: Request, pk: str) -> Response:
        delete_login(self.user, self.get_object().pk)
        return Response(status=204)


class InvitationSerializer(Stored):
    role = serializers.ChoiceField(Role.values, default=Role.EMPLOYEE.value)
    unit = Related(queryset=PEOPLE, allow_null=True, default=None)
    email = serializers.EmailField(max_length=254, allow_blank=True, default="")

    class Meta:
        model = Invitation
        fields: tuple[str, ...] = ("id", "role", "unit", "email", "expires_at")
        read_only_fields = ("expires_at",)


class NewInvitationSerializer(InvitationSerializer):
    link = serializers.SerializerMethodField(help_text="Shown only this once.")

    class Meta(InvitationSerializer.Meta):
        fields = (*InvitationSerializer.Meta.fields, "link")

    def get_link(self, invitation: Invitation) -> str:
        return str(self.context["link"])


class Invitations(Listed):
    """Links that each make one login, for admins."""

    permission_classes = [Admins]
    queryset = Invitation.objects.all()
    serializer_class = InvitationSerializer

    def get_queryset(self) -> QuerySet[Invitation]:
        return invitations.open_invitations()

    @extend_schema(responses={201: NewInvitationSerializer})
    def create(self, request: Request) -> Response:
        """Makes an invitation and answers with its link, to be passed on. No e-mail is sent."""
        invitation, token = invitations.invite(self.user, **self.body())
        link = absolute_url(reverse("join", args=[token]), request)
        return Response(NewInvitationSerializer(invitation, context={"link": link}).data, 201)

    def destroy(self, request: Request, pk: str) -> Response:
        invitations.withdraw(self.user, self.get_object())
        return Response(status=204)
