"""What the account forms share."""

from typing import Any

from django import forms
from django.contrib.auth.password_validation import get_default_password_validators

from projects.accounts.logins import units_without_login
from projects.models import Role, Unit


class PlainPasswordHelp(forms.BaseForm):
    """One line of help in place of Django's list of rules."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        shortest = max((getattr(rule, "min_length", 1) for rule in get_default_password_validators()), default=1)
        for name, field in self.fields.items():
            if name.endswith("password1"):
                field.help_text = f"At least {shortest} characters, and hard to guess."
            elif name.endswith("password2"):
                field.label, field.help_text = "The same password again", ""


class GrantForm(forms.Form):
    """What an admin decides about a login, before or after it exists."""

    unit = forms.ModelChoiceField(
        Unit.objects.none(),
        label="Person",
        required=False,
        empty_label="Nobody: no schedule of their own",
        help_text="Whose schedule and absences are theirs.",
        error_messages={"invalid_choice": "This person has a login already, has left or has been removed."},
    )
    role = forms.ChoiceField(
        choices=[
            (Role.EMPLOYEE, "Employee: sees their own schedule"),
            (Role.PLANNER, "Planner: also edits projects and optimises"),
            (Role.ADMIN, "Admin: also manages people and logins, and publishes"),
        ],
        initial=Role.EMPLOYEE,
    )
    email = forms.EmailField(label="E-mail", required=False, max_length=254)

    def __init__(self, *args: Any, own: Unit | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        people = units_without_login() | Unit.objects.filter(pk__in=[own.pk] if own else [])
        self.fields["unit"].queryset = people.order_by("name")  # type: ignore[attr-defined]
