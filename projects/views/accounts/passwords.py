from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.contrib.auth.views import PasswordResetConfirmView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.views.decorators.debug import sensitive_post_parameters

from projects import mail
from projects.access import SignedInRequest, public, signed_in
from projects.accounts.passwords import claim_reset_mail, reset_path, unlock
from projects.addresses import absolute_url
from projects.models import Event, User
from projects.storage import history
from projects.storage.leavers import is_let_in
from projects.views.accounts.forms import PlainPasswordHelp
from projects.views.accounts.signing_in import sign_in_as
from projects.views.common.asking import submitted


class ForgottenForm(forms.Form):
    email = forms.EmailField(label="E-mail", widget=forms.EmailInput({"autocomplete": "email", "autofocus": True}))


class ChooseForm(PlainPasswordHelp, SetPasswordForm):  # type: ignore[type-arg]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password1"].widget.attrs["autofocus"] = True


class ChangeForm(PlainPasswordHelp, PasswordChangeForm):
    pass


@public
def forgotten(request: HttpRequest) -> HttpResponse:
    form = ForgottenForm(submitted(request))
    if form.is_valid():
        for user in claim_reset_mail(form.cleaned_data["email"]):
            context = {"user": user, "link": absolute_url(reset_path(user), request)}
            mail.try_to_send(mail.compose(user.email, "Reset your Crewplan password", "mail/reset.txt", context))
        # The same answer for every address, so that it does not tell who has a login.
        messages.info(request, "If a login has that address, a link to reset its password is on its way.")
        return redirect("sign-in")
    return render(request, "accounts/password_forgotten.html", {"form": form, "has_mail": mail.is_delivered()})


class ChooseView(PasswordResetConfirmView):
    template_name = "accounts/password_choose.html"
    form_class = ChooseForm
    success_url = reverse_lazy("home")

    def get_user(self, uidb64: str) -> User | None:
        user = super().get_user(uidb64)
        return user if isinstance(user, User) and is_let_in(user) else None

    def form_valid(self, form: "SetPasswordForm[User]") -> HttpResponse:
        response = super().form_valid(form)
        unlock(form.user)
        history.record(form.user, Event.Kind.ACCOUNT, "Reset their password")
        sign_in_as(self.request, form.user)
        messages.success(self.request, "Your new password is set.")
        return response


choose = public(ChooseView.as_view())


@signed_in
@sensitive_post_parameters()
def change(request: SignedInRequest) -> HttpResponse:
    form = ChangeForm(request.user, submitted(request))
    if form.is_valid():
        form.save(commit=False).save(update_fields=["password"])
        update_session_auth_hash(request, request.user)
        history.record(request.user, Event.Kind.ACCOUNT, "Changed their password")
        messages.success(request, "Your password is changed, and your other devices are signed out.")
        return redirect("account")
    return render(request, "accounts/password_change.html", {"form": form})
