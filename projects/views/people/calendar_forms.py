"""What the forms of the organisation's calendar and of named ones share."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.http import HttpRequest

from projects.models import NamedCalendar, Organisation
from projects.portfolio.calendars import region_matters
from projects.portfolio.document import FIRST_DATE, LAST_DATE
from projects.views.common.forms import DayField, EntryForm, NameField
from projects.views.portfolio.places import countries, regions

LONGEST_CLOSURE = 92
NATIONWIDE = "-"


class PlaceForm(EntryForm):
    """Asks for the region where a country's own holidays are not what most people there get."""

    def add_place(self, stored: Organisation | NamedCalendar) -> None:
        self._place = stored.country, stored.region
        country = self.data.get("country", stored.country)
        self.fields["country"] = _choice("Public holidays of", "No country", countries(), stored.country)
        kept = stored.region if country == stored.country else ""
        self.fields["region"] = _choice("Region", "None chosen", region_options(country), kept)
        if stored.country and not stored.region and region_matters(stored.country):
            self.fields["region"].help_text = "Without a region, holidays that most of the country keeps are missing."

    def entered(self) -> dict[str, Any]:
        values = super().entered()
        if not values["region"] and (values["country"], "") != self._place and region_matters(values["country"]):
            raise forms.ValidationError({"region": "Holidays in this country differ by region. Choose yours."})
        return values | ({"region": ""} if values["region"] == NATIONWIDE else {})


class ClosureForm(EntryForm):
    day = DayField(label="First day")
    last_day = DayField(required=False, help_text="Empty for one day.")
    title = NameField(label="Name", required=False)


class ExtraDayForm(EntryForm):
    extra_day = DayField(label="Date worked")


def region_options(country: str) -> list[tuple[str, str]]:
    known = regions(country)
    return [*known, (NATIONWIDE, "Only the nationwide days")] if known and region_matters(country) else known


def days_from(first: date, last: date | None) -> list[date]:
    length = ((last or first) - first).days + 1
    if not 1 <= length <= LONGEST_CLOSURE:
        problem = "The last day is before the first." if length < 1 else f"Add at most {LONGEST_CLOSURE} days at once."
        raise forms.ValidationError({"last_day": problem})
    return [first + timedelta(offset) for offset in range(length)]


def year_asked_for(request: HttpRequest, today: date) -> int:
    asked = request.GET.get("year", "")
    return int(asked) if asked in map(str, range(FIRST_DATE.year, LAST_DATE.year + 1)) else today.year


def place_of(calendar: Organisation | NamedCalendar) -> str:
    country = dict(countries()).get(calendar.country, calendar.country)
    region = dict(regions(calendar.country)).get(calendar.region, calendar.region)
    return ", ".join(filter(None, (country, region)))


def _choice(label: str, empty: str, choices: list[tuple[str, str]], stored: str) -> forms.ChoiceField:
    # The API and imports accept other codes for the same place, such as UK for GB.
    other = [(stored, stored)] if stored and stored not in dict(choices) else []
    return forms.ChoiceField(label=label, required=False, choices=[("", empty), *other, *choices])
