from typing import Any

from django import forms

from projects import editing
from projects.access import SignedInRequest
from projects.models import NamedCalendar, Organisation, Pool, Unit
from projects.portfolio.document import WEEKDAYS
from projects.templatetags.ui import week
from projects.views.common.forms import DayField, EntryForm, MoneyField, NameField, WeekField
from projects.views.people.fields import HoursField, WeekHours, initial_hours, plain


class UnitForm(WeekHours, EntryForm):
    name = NameField()
    kind = forms.ChoiceField(choices=Unit.Kind.choices)
    email = forms.EmailField(label="E-mail", required=False, help_text="Where an invitation goes.")
    week = WeekField(label="Days at work")
    joins = DayField(label="Joins on", required=False, help_text="The first day at work.")
    leaves = DayField(label="Leaves on", required=False, help_text="The last day at work.")
    reserve = forms.BooleanField(
        label="A reserve, such as a freelancer or a hired machine",
        required=False,
        help_text="Plans use reserves and overtime only to cut days late.",
    )
    rate = MoneyField("Cost rate", "What an hour costs. Empty for the pool’s. A change holds from today.")
    bill_rate = MoneyField("Bill rate", "What an hour is billed at. Empty for the pool’s.")
    overtime_rate = MoneyField("Overtime rate", "What an hour of overtime costs. Empty for the cost rate.")

    def __init__(self, request: SignedInRequest, unit: Unit, *, bound: bool = True) -> None:
        self._unit, self._organisation = unit, Organisation.get()
        self._pools = Pool.objects.all() if request.user.is_admin else Pool.objects.exclude(project=None)
        skills = list(unit.also_in.all())
        self._kept = [pool for pool in skills if not editing.may_edit_pool(request.user, pool)]
        usual = unit.calendar or self._organisation
        by_weekday = usual.hours if isinstance(usual.hours, dict) else {}
        days = unit.week or [day for day, hours in by_weekday.items() if hours] or usual.week
        self._usual_hours = None if by_weekday else plain(usual.hours or self._organisation.hours)
        super().__init__(
            request,
            unit,
            bound=bound,
            follows="weekdays" if isinstance(unit.hours, dict) else "own" if unit.week else "usual",
            week=days,
            also_in=[pool.pk for pool in skills if pool not in self._kept],
            **{f"overtime_{day}": plain(hours or None) for day, hours in unit.overtime.items()},
            **initial_hours(unit.hours, days, self._usual_hours or self._organisation.hours),
        )

    def prepare(self) -> None:
        self.fields["pool"] = forms.ModelChoiceField(self._pools, empty_label=None)
        self.fields["also_in"] = forms.ModelMultipleChoiceField(
            self._pools.exclude(pk=self._unit.pool_id),
            label="Can also work as",
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )
        usual = f"The organisation’s ({week(self._organisation.week)})"
        if NamedCalendar.objects.exists():
            usual = "The calendar’s"
            self.fields["calendar"] = forms.ModelChoiceField(
                NamedCalendar.objects.all(), required=False, empty_label="The organisation’s"
            )
        self.fields["follows"] = forms.ChoiceField(
            label="Working week", choices=[("usual", usual), ("own", "Own week"), ("weekdays", "Own hours by weekday")]
        )
        self.fields["hours"] = HoursField(
            label="Hours a day", placeholder=self._usual_hours or "", help_text="Empty for the usual."
        )
        self.add_weekdays()
        for day in WEEKDAYS:
            self.fields[f"overtime_{day}"] = HoursField(label=f"{day.title()} overtime", may_be_zero=True)
        for name in ("rate", "bill_rate"):
            if (usual_rate := getattr(self._unit.pool, name)) is not None:
                self.fields[name].widget.attrs["placeholder"] = usual_rate
        if self._unit.user_id:
            self.fields["leaves"].help_text = "The last day at work. Their login ends with it."

    def overtime_fields(self) -> list[tuple[str, forms.BoundField]]:
        return [(day.title(), self[f"overtime_{day}"]) for day in WEEKDAYS]

    def uses_extras(self) -> bool:
        return any(field.value() for field in (self["reserve"], *(field for _, field in self.overtime_fields())))

    def entered(self) -> dict[str, Any]:
        values = super().entered()
        values["overtime"] = {day: plain(hours) for day in WEEKDAYS if (hours := values.pop(f"overtime_{day}"))}
        follows, weekdays = values.pop("follows"), self.take_weekdays(values, self._unit.hours)
        values["also_in"] = [pool for pool in (*values["also_in"], *self._kept) if pool != values["pool"]]
        if follows == "weekdays":
            return values | {"hours": weekdays, "week": self._unit.week if weekdays is self._unit.hours else None}
        return values | {"hours": plain(values["hours"]), "week": values["week"] if follows == "own" else None}
