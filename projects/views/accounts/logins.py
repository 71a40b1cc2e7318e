from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from projects.access import SignedInRequest, admins
from projects.accounts import passwords
from projects.accounts.choices import save_choices
from projects.accounts.invitations import open_invitations
from projects.accounts.logins import change_login, delete_login, units_without_login
from projects.accounts.sign_on import untie
from projects.addresses import absolute_url
from projects.editing.errors import changed_meanwhile
from projects.models import Event, Organisation, User
from projects.storage import history
from projects.storage.leavers import end_logins_of_leavers
from projects.views.accounts.forms import GrantForm
from projects.views.accounts.secrets import secret_of, show_secret
from projects.views.common.asking import page_of, submitted
from projects.views.common.outcomes import attempt
from projects.views.common.rendering import render_page

PAGE_SIZE = 50


class SearchForm(forms.Form):
    q = forms.CharField(required=False, max_length=255)


class RolesForm(forms.Form):
    employees_see_team = forms.BooleanField(label="Employees can see their team's schedule", required=False)
    planners_publish = forms.BooleanField(label="Planners can publish plans", required=False)
    planners_see_money = forms.BooleanField(
        label="Planners can see money",
        required=False,
        help_text="That includes everyone's rates, since a cost gives them away.",
    )


class LoginForm(GrantForm):
    is_active = forms.BooleanField(
        label="Active",
        required=False,
        help_text="Turning this off signs them out at once, and revokes their API keys and calendar address.",
    )
    stays_planned = forms.BooleanField(label="Go on planning their work, even if they cannot sign in", required=False)
    email_verified = forms.BooleanField(
        label="This e-mail address is theirs",
        required=False,
        help_text="They typed it themselves. Until it is verified, it cannot be used to sign in or reset a password.",
    )
    untie = forms.BooleanField(
        label="Untie from their single sign-on account",
        required=False,
        help_text="For someone whose account there was made anew. Their e-mail address then finds this login again.",
    )
    seen = forms.CharField(required=False, widget=forms.HiddenInput)

    field_order = ("unit", "role", "email", "email_verified")

    def __init__(self, request: SignedInRequest, login: User) -> None:
        initial = {"unit": login.own_unit, "role": login.shown_role, "email": login.email, "is_active": login.is_active}
        self.username, self.state = login.username, " ".join(map(str, initial.values()))
        super().__init__(submitted(request), initial={**initial, "seen": self.state}, own=login.own_unit)
        if not login.is_tied:
            del self.fields["untie"]
        if not login.email_unverified:
            del self.fields["email_verified"]
        unit, active = login.own_unit, self.fields["is_active"]
        has_left = unit and unit.leaves and unit.leaves <= Organisation.get().today()
        if unit and login.is_active and not has_left:
            active.help_text = f"{active.help_text} It also makes today the last day of {unit}."
        else:
            del self.fields["stays_planned"]
        if has_left and not login.is_active:
            active.help_text = f"Turning this on also takes away the last day of {unit}, who is then planned again."

    def clean(self) -> dict[str, Any]:
        """Or a page left open could bring back a login, or a role, that another admin has since taken away."""
        if self.cleaned_data.pop("seen", "") not in ("", self.state):
            self.data = {**self.data.dict(), "seen": self.state}  # type: ignore[attr-defined]
            raise ValidationError(changed_meanwhile(self.username))
        return self.cleaned_data


@admins
def logins(request: SignedInRequest) -> HttpResponse:
    end_logins_of_leavers()
    search = SearchForm(request.GET)
    text = search.cleaned_data["q"] if search.is_valid() else ""
    found = (
        User.objects.filter(Q(username__icontains=text) | Q(email__icontains=text) | Q(unit__name__icontains=text))
        .annotate(is_locked=Exists(passwords.lockouts().filter(username=OuterRef("username"))))
        .select_related("unit")
        .order_by("-is_active", Lower("username"))
    )
    context = {
        "page": page_of(request, found, PAGE_SIZE),
        "text": text,
        "invitations": open_invitations(),
        "uninvited": units_without_login().exclude(invitation__in=open_invitations()).count(),
        "form": RolesForm(initial=vars(Organisation.get())),
    }
    return render_page(request, "accounts/logins.html", context)


@admins
@require_POST
def roles(request: SignedInRequest) -> HttpResponse:
    form = RolesForm(request.POST)
    if form.is_valid():
        save_choices(request.user, form.cleaned_data)
        messages.success(request, "Saved what roles may do.")
    return redirect("logins")


@admins
def login(request: SignedInRequest, pk: int) -> HttpResponse:
    end_logins_of_leavers()
    shown = get_object_or_404(User, pk=pk)
    form = LoginForm(request, shown)
    if form.is_valid():
        untied = form.cleaned_data.pop("untie", False)
        try:
            saved = change_login(request.user, pk, **form.cleaned_data)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            if untied:
                untie(request.user, saved)
            messages.success(request, f"Saved the login {saved.username}.")
            return redirect("home" if saved == request.user and not saved.is_admin else "logins")
    context = {
        "login": shown,
        "unit": shown.own_unit,
        "today": Organisation.get().today(),
        "form": form,
        "keys": shown.api_keys.order_by("id"),
        "is_locked": passwords.lockouts().filter(username=shown.username).exists(),
    }
    return render_page(request, "accounts/login.html", context)


@admins
@require_POST
def delete(request: SignedInRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(User, pk=pk)
    deleted = attempt(request, lambda: delete_login(request.user, pk), f"Deleted the login {shown.username}.")
    return redirect("sign-in" if deleted and shown == request.user else "logins")


@admins
def password_link(request: SignedInRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(User, pk=pk, is_active=True)
    if request.method == "POST":
        history.record(request.user, Event.Kind.ACCOUNT, f"Made a link to reset the password of {shown.username}")
        return show_secret(request, request.path, pk, link=absolute_url(passwords.reset_path(shown), request))
    if secret := secret_of(request, pk):
        return render(request, "accounts/password_link.html", {"login": shown, **secret})
    messages.info(request, "A password link is shown only for a short while after it is made.")
    return redirect("login", pk)


@admins
@require_POST
def unlock(request: SignedInRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(User, pk=pk)
    passwords.unlock(shown)
    history.record(request.user, Event.Kind.ACCOUNT, f"Unlocked the login {shown.username}")
    messages.success(request, f"{shown.username} can try to sign in again.")
    return redirect("login", pk)
