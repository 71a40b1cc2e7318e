"""What the forms for entering the portfolio share. Their rules are in `projects.editing`."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, QueryDict

from projects.editing.records import Values
from projects.models import User
from projects.models.base import PLAUSIBLE_DATE, Versioned
from projects.portfolio.document import MAX_NAME, MAX_PRIORITY, MAX_RATE, WEEKDAYS

Saved = TypeVar("Saved")


class NameField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=MAX_NAME, widget=forms.TextInput({"autocomplete": "off"}), **options)


class NotesField(forms.CharField):
    def __init__(self) -> None:
        super().__init__(required=False, widget=forms.Textarea({"rows": 3}))

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class DayField(forms.DateField):
    default_validators = [*PLAUSIBLE_DATE]
    widget = forms.DateInput({"type": "date", "max": "9999-12-31"}, format="%Y-%m-%d")


class PriorityField(forms.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=MAX_PRIORITY, initial=1, required=False, **options)

    def to_python(self, value: Any) -> int:
        number = super().to_python(value)
        return 1 if number is None else number


class MoneyField(forms.DecimalField):
    """An `EntryForm` drops it for those who may not see money."""

    def __init__(self, label: str, help_text: str = "", *, most: Decimal = MAX_RATE) -> None:
        super().__init__(
            label=label, help_text=help_text, required=False, min_value=0, max_value=most, decimal_places=2
        )


class WeekField(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def __init__(self, **options: Any) -> None:
        super().__init__(choices=[(day, day.title()) for day in WEEKDAYS], required=False, **options)


class EntryForm(forms.Form):
    """Adds a row or edits one. The second of two editors is told, and is shown both people's changes together."""

    version = forms.IntegerField(required=False, widget=forms.HiddenInput)
    seen = forms.JSONField(required=False, widget=forms.HiddenInput)  # what the fields held when the form was opened

    seldom: tuple[str, ...] = ()  # fields that stay folded away until they are used

    def __init__(
        self, request: HttpRequest, row: Versioned | None = None, *, bound: bool = True, **initial: Any
    ) -> None:
        """`bound` is false for a form that shares its page with the one that was posted."""
        self._posted = request.POST.copy() if bound and request.method == "POST" else None
        super().__init__(self._posted, initial=initial, auto_id=f"{type(self).__name__}-%s")
        self.row = row
        self.prepare()
        if self._money() and not (isinstance(request.user, User) and request.user.may_see_money):
            self.fields = {name: field for name, field in self.fields.items() if name not in self._money()}
        if row:
            stored = {name: row.serializable_value(name) for name in self.fields if hasattr(row, name)}
            self.initial = {**stored, **self.initial}
            self.initial["seen"] = self._stored()

    def prepare(self) -> None:
        """The place to add, drop and fill fields."""

    def seldom_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.seldom]

    def uses_seldom(self) -> bool:
        return any(
            field.errors or _texts(field.value(), field.field) not in ([], _texts(field.field.initial))
            for field in self.seldom_fields()
        )

    def money_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._money()]

    def uses_money(self) -> bool:
        return any(field.errors or _texts(field.value()) for field in self.money_fields())

    def entered(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "seen"}

    def submit(self, save: Callable[[Values], Saved]) -> Saved | None:
        """Saves what was posted, if anything was. When that is refused, the form holds the reasons."""
        if self._posted is None:
            return None
        if news := self._merge(self._posted):
            self.add_error(None, news)
        if self.is_valid():
            try:
                return save(self.entered())
            except ValidationError as error:
                self.refuse(error)
        return None

    def refuse(self, error: ValidationError) -> None:
        problems = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
        for name, texts in problems.items():
            self.add_error(name if name in self._shown() else None, ValidationError(texts))

    def _money(self) -> list[str]:
        return [name for name, field in self.fields.items() if isinstance(field, MoneyField)]

    def _shown(self) -> dict[str, forms.Field]:
        return {name: field for name, field in self.fields.items() if not field.widget.is_hidden}

    def _stored(self) -> dict[str, list[str]]:
        return {name: _texts(self.initial.get(name), field) for name, field in self._shown().items()}

    def _merge(self, posted: QueryDict) -> list[str]:
        """Brings another's edit into the fields that this user left alone, and says what it was."""
        if not self.row or posted.get("version") == str(self.row.version):
            return []
        try:
            seen = self.fields["seen"].clean(posted.get("seen"))
        except ValidationError:
            seen = None
        if not isinstance(seen, dict):
            return []
        stored, news = self._stored(), []
        for name, theirs in stored.items():
            before, mine = seen.get(name, []), _texts(posted.getlist(name))
            if theirs == before:
                continue
            field = self.fields[name]
            news.append(f"{self[name].label} is now {_in_words(field, theirs)}.")
            if mine == before:
                posted.setlist(name, theirs)
            elif mine != theirs:
                news[-1] += " Saving again replaces that with your entry."
        if seen.keys() - stored.keys():
            news.append("A part that you saw has been removed.")
        posted["version"] = str(self.row.version)
        posted["seen"] = self.fields["seen"].prepare_value(stored)
        opening = "Someone else changed this while you were editing. Your entries are kept below, but not yet saved."
        return [opening, *news] if news else []


def _texts(value: object, field: forms.Field | None = None) -> list[str]:
    """A value as a browser would send it."""
    if field and isinstance(field.widget, forms.CheckboxInput):
        return ["on"] if field.to_python(value) else []
    parts = value if isinstance(value, list) else [value]
    texts = (str(part) for part in parts if part is not None)
    return sorted(filter(None, (text.replace("\r\n", "\n").strip() for text in texts)))


def _in_words(field: forms.Field, texts: list[str]) -> str:
    if isinstance(field.widget, forms.CheckboxInput):
        return "on" if texts else "off"
    labels = {str(value): str(label) for value, label in getattr(field, "choices", ())}
    words = [label for value, label in labels.items() if value in texts] or texts
    return f"“{', '.join(words)}”" if words else "empty"
