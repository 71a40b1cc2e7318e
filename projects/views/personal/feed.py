from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import conditional_page, require_POST, require_safe

from projects.access import SignedInRequest, public, signed_in
from projects.addresses import absolute_url
from projects.models import Feed
from projects.personal.feed import renew_feed, revoke_feed, write_feed
from projects.storage.leavers import is_let_in
from projects.views.personal.schedule import no_unit


@public
@require_safe
@conditional_page
@cache_control(private=True, no_cache=True)
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    working = Feed.objects.filter(user__is_active=True, user__unit__isnull=False).select_related("user__unit")
    found = get_object_or_404(working, secret=secret)
    if not is_let_in(found.user):
        raise Http404
    return HttpResponse(write_feed(found, found.user.unit), content_type="text/calendar; charset=utf-8")


@signed_in
def subscription(request: SignedInRequest) -> HttpResponse:
    if request.user.own_unit is None:
        return no_unit(request)
    if request.method == "POST":
        renew_feed(request.user)
        return redirect("subscription")
    secret = Feed.objects.filter(user=request.user).values_list("secret", flat=True).first()
    address = absolute_url(reverse("feed", args=[secret]), request) if secret else ""
    context = {"address": address, "webcal": "webcal:" + address.partition(":")[2]}
    return render(request, "personal/subscription.html", context)


@signed_in
@require_POST
def revoke(request: SignedInRequest) -> HttpResponse:
    revoke_feed(request.user)
    messages.success(request, "The calendar address no longer works.")
    return redirect("subscription")
