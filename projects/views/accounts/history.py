from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from projects.access import SignedInRequest, planners
from projects.accounts.events import visible_kinds
from projects.models import Event, Organisation
from projects.views.common.asking import page_of
from projects.views.common.forms import DayField

PAGE_SIZE = 50
LOOKUPS = {
    "q": "summary__icontains",
    "kind": "kind",
    "who": "username",
    "first": "at__date__gte",
    "last": "at__date__lte",
}


class FilterForm(forms.Form):
    q = forms.CharField(label="Text", required=False, max_length=255, widget=forms.SearchInput)
    kind = forms.ChoiceField(required=False)
    who = forms.ChoiceField(required=False)
    first = DayField(label="From", required=False)
    last = DayField(label="To", required=False)

    def __init__(self, request: SignedInRequest) -> None:
        super().__init__(request.GET)
        kinds = {kind.value: kind.label for kind in visible_kinds(request.user)}
        self.events = Event.objects.filter(kind__in=kinds)
        names = self.events.exclude(username="").order_by("username").values_list("username", flat=True).distinct()
        self.fields["kind"].choices = {"": "Everything", **kinds}  # type: ignore[attr-defined]
        self.fields["who"].choices = {"": "Anyone"} | {name: name for name in names}  # type: ignore[attr-defined]

    def matches(self) -> QuerySet[Event]:
        if not self.is_valid():
            return self.events.none()
        return self.events.filter(**{LOOKUPS[name]: value for name, value in self.cleaned_data.items() if value})


@planners
def history(request: SignedInRequest) -> HttpResponse:
    form, zone = FilterForm(request), Organisation.get().time_zone
    with timezone.override(zone):
        page = page_of(request, form.matches(), PAGE_SIZE)
        return render(request, "accounts/history.html", {"form": form, "page": page, "zone": zone})
