from django import forms
from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.forms import AuthenticationForm, UsernameField
from django.contrib.auth.views import LoginView
from django.http import HttpRequest

from projects.access import public
from projects.accounts.sessions import BACKEND
from projects.accounts.verifying import logins_at
from projects.models import User
from projects.storage.logins import active_admins


class SignInForm(AuthenticationForm):
    username = UsernameField(label="Username or e-mail", widget=forms.TextInput({"autofocus": True}))
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That username and password do not match an active login."
    }

    def clean_username(self) -> str:
        """Any spelling of a login gives its one username, so that all of them count towards the same lock."""
        typed: str = self.cleaned_data["username"]
        # An address comes first, since anyone can choose a username that looks like another's address.
        for logins in (
            logins_at(typed),
            User.objects.filter(username=typed),
            User.objects.filter(username__iexact=typed),
        ):
            if len(found := logins[:2]) == 1:
                return found[0].username
        return typed


def sign_in_as(request: HttpRequest, user: User) -> None:
    """For someone who has just proved who they are by a link or at the sign-on provider."""
    login(request, user, backend=BACKEND)


sign_in = public(
    LoginView.as_view(
        template_name="accounts/sign_in.html",
        authentication_form=SignInForm,
        extra_context={"has_admin": lambda: active_admins().exists(), "provider": lambda: settings.OIDC},
    )
)
