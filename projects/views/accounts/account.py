from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from projects.access import SignedInRequest, signed_in
from projects.accounts import keys
from projects.accounts.logins import change_own_mail
from projects.models import ApiKey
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
        change_own_mail(user, **form.cleaned_data)
        messages.success(request, "Your e-mail settings are saved.")
        return redirect("account")
    return render(request, "accounts/account.html", {"form": form})


@signed_in
def api_keys(request: SignedInRequest) -> HttpResponse:
    form, new_key = KeyForm(submitted(request)), None
    if form.is_valid():
        # Shown in this answer, not after a redirect, which would mean storing it.
        form, new_key = KeyForm(), keys.create_key(request.user, form.cleaned_data["name"])
    context = {"form": form, "new_key": new_key, "keys": request.user.api_keys.order_by("id")}
    return render_page(request, "accounts/keys.html", context)


@signed_in
@require_POST
def revoke_key(request: SignedInRequest, pk: int) -> HttpResponse:
    key = get_object_or_404(ApiKey.objects.all() if request.user.is_admin else request.user.api_keys.all(), pk=pk)
    keys.revoke_key(key, request.user)
    messages.success(request, f"The key “{key}” no longer works.")
    return redirect("api-keys") if key.user == request.user else redirect("login", key.user_id)
