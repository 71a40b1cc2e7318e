from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from projects.access import SignedInRequest, planners
from projects.models import Organisation, Plan
from projects.plans.free_hours import free_hours_tables
from projects.plans.money import money_for
from projects.portfolio.errors import Refused
from projects.storage.exporting import export_plan, export_portfolio, export_template


@planners
@require_safe
def plan(request: SignedInRequest, pk: int, format: str) -> HttpResponse:
    found = get_object_or_404(Plan, pk=pk)
    try:
        return export_plan(found, format, money_for(request.user, found), free_hours_tables(found))
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("plan", pk)


@planners
@require_safe
def portfolio(request: SignedInRequest) -> HttpResponse:
    return export_portfolio(with_money=request.user.may_see_money)


@planners
@require_safe
def template(request: SignedInRequest, name: str) -> HttpResponse:
    return export_template(name, Organisation.get().today())
