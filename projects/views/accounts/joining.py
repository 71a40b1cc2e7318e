from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.forms import UserCreationForm
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from projects.access import public
from projects.accounts.invitations import accept, find_invitation
from projects.accounts.verifying import send_link
from projects.models import User
from projects.views.accounts.forms import PlainPasswordHelp
from projects.views.accounts.signing_in import SignInForm, sign_in_as
from projects.views.common.asking import submitted


class JoinForm(PlainPasswordHelp, UserCreationForm):  # type: ignore[type-arg]
    class Meta(UserCreationForm.Meta):
        model = User
        fields = ("username", "email")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].help_text = "Letters, digits and @ . + - _"
        self.fields["email"].label = "E-mail"
        self.fields["email"].help_text = "For changes to your schedule, and in case you forget your password."


@public
@never_cache
@sensitive_post_parameters()
def join(request: HttpRequest, token: str) -> HttpResponse:
    invitation = find_invitation(token)
    if invitation is None:
        return _used(request)
    initial = {"username": invitation.email.partition("@")[0], "email": invitation.email}
    form = JoinForm(submitted(request), initial=initial)
    if form.is_valid():
        user = form.save(commit=False)
        try:
            accept(token, user)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            if send_link(user, request):
                messages.info(request, f"To verify your address, open the link that has been sent to {user.email}.")
            return _welcome(request, user)
    if form.is_bound and find_invitation(token) is None:
        return _used(request)
    # The first admin needs a password, to get in while the provider is down.
    context = {"form": form, "invitation": invitation, "token": token, "provider": invitation.by_id and settings.OIDC}
    return render(request, "accounts/join.html", context)


def _used(request: HttpRequest) -> HttpResponse:
    """A form that is sent twice finds its link used up, by the login that its username and password open."""
    form = SignInForm(request, {"username": request.POST.get("username"), "password": request.POST.get("password1")})
    if form.is_valid() and isinstance(user := form.get_user(), User):
        return _welcome(request, user)
    return render(request, "accounts/link_gone.html", status=404)


def _welcome(request: HttpRequest, user: User) -> HttpResponse:
    sign_in_as(request, user)
    messages.success(request, f"Welcome to Crewplan. Your username is {user.username}.")
    return redirect("home")
