from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from projects import mail
from projects.access import SignedInRequest, signed_in
from projects.accounts import keys, verifying
from projects.accounts.logins import change_own_mail
from projects.models import ApiKey
from projects.storage.tokens import digest
from projects.views.accounts.secrets import secret_of, show_secret
from projects.views.common.asking import submitted
from projects.views.common.rendering import render_page


class MailForm(forms.Form):
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    wants_mail = forms.BooleanField(label="E-mail me when my schedule changes", required=False)


class KeyForm(forms.Form):
    name = forms.CharField(label="What is the key for?", required=False, max_length=100)


@signed_in
def account(request: SignedInRequest) -> HttpResponse:
    user = request.user
    form = MailForm(submitted(request), initial={"email": user.email, "wants_mail": user.wants_mail})
    if form.is_valid():
        is_new = change_own_mail(user, **form.cleaned_data)
        messages.success(request, "Your e-mail settings are saved.")
        if is_new and mail.is_delivered():
            _send_link(request)
        return redirect("account")
    context = {"form": form, "has_mail": mail.is_delivered(), "provider": settings.OIDC}
    return render(request, "accounts/account.html", context)


@signed_in
@require_POST
def email_link(request: SignedInRequest) -> HttpResponse:
    if request.user.email_unverified:
        _send_link(request)
    return redirect("account")


@signed_in
def verify_email(request: SignedInRequest, token: str) -> HttpResponse:
    if verifying.verify(request.user, token):
        messages.success(request, f"{request.user.email} is verified.")
    else:
        messages.error(request, "This link has expired, or is for another login or address.")
    return redirect("account")


def _send_link(request: SignedInRequest) -> None:
    if verifying.send_link(request.user, request):
        messages.info(request, f"Open the link that has been sent to {request.user.email}.")
    else:
        messages.warning(request, "No link was sent. Try again in two minutes, or ask an admin to verify the address.")


@signed_in
def api_keys(request: SignedInRequest) -> HttpResponse:
    form, own = KeyForm(submitted(request)), request.user.api_keys.order_by("id")
    if form.is_valid():
        key = keys.create_key(request.user, form.cleaned_data["name"])
        pk = own.get(digest=digest(key)).pk
        return show_secret(request, reverse("api-keys", query={"new": pk}), pk, new_key=key)
    new = next((key for key in own if str(key.pk) == request.GET.get("new")), None)
    context = {"form": form, "keys": own, **(secret_of(request, new.pk) if new else {})}
    return render_page(request, "accounts/keys.html", context)


@signed_in
@require_POST
def revoke_key(request: SignedInRequest, pk: int) -> HttpResponse:
    key = get_object_or_404(ApiKey.objects.all() if request.user.is_admin else request.user.api_keys.all(), pk=pk)
    keys.revoke_key(key, request.user)
    messages.success(request, f"The key “{key}” no longer works.")
    return redirect("api-keys") if key.user == request.user else redirect("login", key.user_id)
