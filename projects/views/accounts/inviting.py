from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from projects import mail
from projects.access import SignedInRequest, admins
from projects.accounts import invitations
from projects.addresses import absolute_url
from projects.models import Invitation, Organisation, Unit
from projects.views.accounts.forms import GrantForm
from projects.views.accounts.secrets import secret_of, show_secret
from projects.views.common.asking import submitted
from projects.views.common.rendering import render_page


class InviteForm(GrantForm):
    def clean_email(self) -> str:
        unit = self.cleaned_data.get("unit")
        return str(self.cleaned_data["email"] or (unit.email if unit else ""))


@admins
def invite(request: SignedInRequest) -> HttpResponse:
    form = InviteForm(submitted(request))
    form.fields["email"].help_text = "Left empty, it is the person's own. You also get the link to pass on yourself."
    if unit := _chosen_unit(request, form):
        form.initial = {"unit": unit, "email": unit.email}
    if form.is_valid():
        try:
            invitation, token = invitations.invite(request.user, **form.cleaned_data)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            return _deliver(request, invitation, token)
    return render(request, "accounts/invite.html", {"form": form})


@admins
def invited(request: SignedInRequest, pk: int) -> HttpResponse:
    invitation = invitations.open_invitations().filter(pk=pk).first()
    if invitation is None:
        messages.info(request, "That invitation has been used or withdrawn, or has expired.")
        return redirect("logins")
    context = {"invitation": invitation, "has_mail": mail.is_delivered(), **secret_of(request, pk)}
    return render_page(request, "accounts/invited.html", context)


@admins
@require_POST
def withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    invitation = get_object_or_404(Invitation, pk=pk)
    invitations.withdraw(request.user, invitation)
    messages.success(request, f"The invitation for {invitation} no longer works.")
    return redirect("logins")


def _chosen_unit(request: SignedInRequest, form: InviteForm) -> Unit | None:
    try:
        unit: Unit | None = form.fields["unit"].clean(request.GET.get("unit"))
    except ValidationError:
        messages.warning(request, "That person has a login already, or cannot have one.")
        return None
    return unit


def _deliver(request: SignedInRequest, invitation: Invitation, token: str) -> HttpResponse:
    context = {
        "invitation": invitation,
        "link": absolute_url(reverse("join", args=[token]), request),
        "days": invitations.LIFETIME.days,
        "organisation": Organisation.get(),
    }
    sent = False
    if invitation.email:
        message = mail.compose(invitation.email, "Your invitation to Crewplan", "mail/invitation.txt", context)
        sent = mail.try_to_send(message)
    return show_secret(
        request, reverse("invitation", args=[invitation.pk]), invitation.pk, link=context["link"], sent=sent
    )
