from django import forms

from projects.exchange.text import ENCODINGS
from projects.views.common.forms import DayField


class PeriodForm(forms.Form):
    since = DayField(label="From", required=False)
    until = DayField(label="To", required=False)


class MonthForm(forms.Form):
    month = DayField()
    reopen = forms.BooleanField(required=False)


class ImportForm(forms.Form):
    file = forms.FileField(label="CSV file", help_text="With the columns Date, Person, Project, Activity and Hours.")
    date_order = forms.ChoiceField(
        label="Dates", required=False, choices=[("", "As the file shows"), ("dmy", "Day first"), ("mdy", "Month first")]
    )
    encoding = forms.ChoiceField(required=False, choices=[("", "Find out"), *ENCODINGS.items()])
