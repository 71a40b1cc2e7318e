from datetime import timedelta
from typing import Any

from django import forms
from django.http import HttpRequest

from projects.models import Absence, Organisation, Unit
from projects.personal.availability import Availability
from projects.views.common.forms import DayField, EntryForm, NameField
from projects.views.people.fields import HoursField, plain

LONGEST_LOOK = timedelta(days=366)


class AbsenceForm(EntryForm):
    first_day = DayField()
    last_day = DayField(required=False, help_text="Empty for one day.")
    part = forms.ChoiceField(
        label="Away for",
        required=False,
        choices=[("all", "The whole day"), ("half", "Half the day"), ("hours", "Some hours")],
    )
    hours = HoursField(label="Hours away", help_text="On each of the days.")
    note = NameField(required=False)

    def __init__(self, request: HttpRequest, unit: Unit, absence: Absence | None = None, *, bound: bool = True) -> None:
        self._unit, hours = unit, absence.hours if absence else None
        super().__init__(request, absence, bound=bound, part="hours" if hours else "all", hours=plain(hours))

    def entered(self) -> dict[str, Any]:
        values = super().entered()
        values |= {"unit": self._unit, "last_day": values["last_day"] or values["first_day"]}
        part = values.pop("part")
        if part == "hours" and not values["hours"]:
            raise forms.ValidationError({"hours": "Say how many hours."})
        if part in ("all", "half"):
            values["hours"] = self._half(values) if part == "half" else None
        return values

    def _half(self, values: dict[str, Any]) -> float | None:
        first, last = values["first_day"], min(values["last_day"], values["first_day"] + LONGEST_LOOK)
        if last < first:
            return None  # the edit is refused, with that reason
        availability = Availability(Organisation.get(), self._unit, first, last, duties=[])
        lengths = set(map(availability.usual_hours, availability.dates)) - {0}
        if not lengths:
            raise forms.ValidationError({"part": "This is not a day at work, so it has no half."})
        if len(lengths) > 1:
            raise forms.ValidationError({"part": "These days differ in length. Enter them apart, or give the hours."})
        return lengths.pop() / 2
