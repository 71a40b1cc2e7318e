"""Everyone's rates side by side, how they have changed, and the currency."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from projects import editing
from projects.access import SignedInRequest, admins, money_readers
from projects.editing.money import backdate_rates, rate_changes
from projects.models import Organisation, Unit
from projects.planning.money.tariff import rates_on
from projects.storage.tariffs import noted_tariff
from projects.views.common.asking import page_of, search_text
from projects.views.common.outcomes import attempt

CHANGES_SHOWN = 100


@money_readers
@require_safe
def rates(request: SignedInRequest) -> HttpResponse:
    organisation, search = Organisation.get(), search_text(request)
    page = page_of(
        request, Unit.objects.filter(name__icontains=search).select_related("pool").order_by("pool__name", "name")
    )
    tariff = noted_tariff([unit.pk for unit in page])
    changes = [change for change in rate_changes() if search.casefold() in change.name.casefold()]
    context = {
        "organisation": organisation,
        "search": search,
        "page": page,
        "rows": [(unit, rates_on(tariff.units.get(unit.pk, []), organisation.today())) for unit in page],
        "changes": changes[:CHANGES_SHOWN],
        "more_changes": len(changes[CHANGES_SHOWN:]),
    }
    return render(request, "money/rates.html", context)


@admins
@require_POST
def correct(request: SignedInRequest) -> HttpResponse:
    def backdate() -> None:
        for note in backdate_rates(request.user, request.POST.getlist("change")):
            messages.warning(request, note)

    attempt(request, backdate, "The new rates now hold for the earlier hours too.")
    return redirect("rates")


@admins
@require_POST
def currency(request: SignedInRequest) -> HttpResponse:
    values = {"currency": request.POST.get("currency", "").strip().upper() or None}
    attempt(request, lambda: editing.save_organisation(request.user, values), "Saved the currency.")
    return redirect("rates")
