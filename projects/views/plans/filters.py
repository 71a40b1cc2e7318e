"""Choices that come in a page's address. A bad one is left out, so a mangled link still opens the page."""

from typing import Any

from django import forms

from projects.access import SignedInRequest
from projects.models.base import PLAUSIBLE_DATE
from projects.portfolio.document import MAX_NAME


class Filters(forms.Form):
    start = forms.DateField(validators=PLAUSIBLE_DATE)
    status_date = forms.DateField(validators=PLAUSIBLE_DATE)
    weeks = forms.IntegerField(min_value=1, max_value=12)
    pool = forms.IntegerField()
    name = forms.CharField(max_length=MAX_NAME)
    draft = forms.IntegerField(min_value=1, max_value=2**63 - 1)
    against = forms.IntegerField(min_value=1, max_value=2**63 - 1)


def filters_of(request: SignedInRequest) -> dict[str, Any]:
    form = Filters(request.GET)
    form.full_clean()
    return form.cleaned_data
