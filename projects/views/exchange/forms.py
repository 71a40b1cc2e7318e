from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import capfirst

from projects.exchange import limits
from projects.exchange.merging.pooling import Poolable
from projects.exchange.questions import TOPICS, Question
from projects.exchange.readers.tables.columns import FIELDS, IGNORE
from projects.exchange.source import PASTED, SIDES, Column, Options
from projects.exchange.text import ENCODINGS
from projects.models import Project
from projects.portfolio.document import MAX_NAME
from projects.portfolio.errors import Refused

ALL_PROJECTS = "all"
_UNREAD_SHOWN = 300  # a tracker may export thousands of columns, and a form takes only so many fields
_COLUMN = "column:"
_POOL = "pool:"
_ANSWER = "answer:"
_CONFLICT = "conflict:"


class UploadForm(forms.Form):
    file = forms.FileField(required=False)
    text = forms.CharField(
        label="Or paste rows from a spreadsheet, with their headers",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "spellcheck": "false", "wrap": "off"}),
    )

    def clean(self) -> None:
        file, text = self.cleaned_data.get("file"), self.cleaned_data.get("text", "")
        if not self.errors and bool(file) == bool(text.strip()):
            raise forms.ValidationError("Choose a file or paste rows" + (", but not both." if file else "."))
        try:
            if file:
                limits.check_upload(file, file.size)
            limits.check_size(len(text), text[: limits.HEAD].encode())
        except Refused as refusal:
            raise forms.ValidationError(refusal.problems) from refusal

    def content(self) -> tuple[str, bytes]:
        file = self.cleaned_data["file"]
        return (file.name, file.read()) if file else (PASTED, self.cleaned_data["text"].encode())


class OptionsForm(forms.Form):
    """All that the preview asks. Columns are fields too, but which there are is known only once the file is read."""

    project = forms.ChoiceField(label="Import as", required=False)
    name = forms.CharField(label="Project name", max_length=MAX_NAME, required=False)
    date_order = forms.ChoiceField(
        label="01/03/2027 means", required=False, choices={"": "Work it out", "dmy": "1 March", "mdy": "3 January"}
    )
    decimal_mark = forms.ChoiceField(
        required=False, choices={"": "Work it out", ".": "Point, as in 1,234.5", ",": "Comma, as in 1.234,5"}
    )
    encoding = forms.ChoiceField(required=False, choices={"": "Work it out", **ENCODINGS})
    default_length = forms.CharField(
        label="Length of rows that give none",
        max_length=40,
        required=False,
        widget=forms.TextInput({"placeholder": "1 day"}),
    )
    free_dates = forms.BooleanField(
        label="Free the starts that no link explains",
        required=False,
        help_text="Otherwise they are kept as “not before”.",
    )
    skip_damaged = forms.BooleanField(label="Leave out the rows that cannot be read", required=False)
    pool_by_group = forms.BooleanField(label="By the file's groups", required=False)

    def __init__(self, data: QueryDict) -> None:
        if "instead" in data:
            data = data.copy()
            data["project"] = ALL_PROJECTS
        if "all" in data:
            data = data.copy()
            data["conflicts"] = str(data["all"])
            for key in [key for key in data if key.startswith(_CONFLICT)]:
                del data[key]
        super().__init__(data)
        self._projects = {str(pk): name for pk, name in Project.objects.order_by("name").values_list("pk", "name")}
        updates = {pk: f"An update of “{name}”" for pk, name in self._projects.items()}
        self._offer({"": "A new project", ALL_PROJECTS: "An update, by its name"} | updates)

    def offer_for_several(self) -> None:
        self._offer({"": "New projects", ALL_PROJECTS: "Updates, by their names"})

    def _offer(self, choices: dict[str, str]) -> None:
        field: Any = self.fields["project"]
        field.choices = choices

    def options(self) -> Options:
        self.is_valid()
        given = self.cleaned_data
        project = given.get("project", "")
        return Options(
            name=self._projects.get(project) or given.get("name", ""),
            update=bool(project),
            columns=self._chosen(_COLUMN),
            date_order=given.get("date_order") or None,
            decimal_mark=given.get("decimal_mark") or None,
            encoding=given.get("encoding", ""),
            default_length=given.get("default_length", ""),
            free_dates=given.get("free_dates", False),
            choices={key: side for key, given in self._chosen(_CONFLICT).items() for side in SIDES if side == given},
            conflicts=next((side for side in SIDES if side == self.data.get("conflicts")), None),
            pool_by_group=given.get("pool_by_group", False),
            pools=self._chosen(_POOL),
            answers=self._chosen(_ANSWER),
            skip_damaged=given.get("skip_damaged", False),
        )

    def _chosen(self, prefix: str) -> dict[str, str]:
        given = {key: self.data[key].strip() for key in self.data if key.startswith(prefix)}
        return {key.removeprefix(prefix): value for key, value in given.items() if value}

    def has_pools(self) -> bool:
        return bool(self._chosen(_POOL))

    def pool_boxes(self, resources: list[Poolable]) -> list[tuple[Poolable, str]]:
        """Each resource with its box, which shows what leaving it empty does."""
        boxes: list[tuple[Poolable, str]] = []
        for resource in resources:
            name = _POOL + resource.name
            attributes = {"aria-label": f"The pool of “{resource.name}”", "list": "pool-names", "maxlength": MAX_NAME}
            box = forms.TextInput({**attributes, "placeholder": resource.pool or "Not pooled"})
            boxes.append((resource, box.render(name, self.data.get(name, ""))))
        return boxes

    def question_menus(self, questions: list[Question]) -> dict[str, list[tuple[Question, str]]]:
        """By their heading. The first choice is the usual answer, so that only a change is sent and remembered."""
        menus: dict[str, list[tuple[Question, str]]] = {}
        for one in sorted(questions, key=lambda one: list(TOPICS).index(one.topic)):
            others = [(answer, capfirst(words)) for answer, words in one.choices.items() if answer != one.usual]
            choices = [("", capfirst(one.choices[one.usual])), *others]
            select = forms.Select({"aria-label": f"What “{one.subject}” means", "form": "options"}, choices)
            menu = select.render(_ANSWER + one.key, "" if one.answer == one.usual else one.answer)
            menus.setdefault(TOPICS[one.topic], []).append((one, menu))
        return menus

    def column_menus(self, columns: list[Column]) -> list[tuple[Column, str]]:
        """Each column with its menu. The first choice leaves it to recognition, and says what that found."""
        labels = {name: label for group in FIELDS.values() for name, label in group.items()}
        menus: list[tuple[Column, str]] = []
        unread = {column.label for column in columns if not column.field}
        hidden = set(sorted(unread)[_UNREAD_SHOWN:])
        for column in (column for column in columns if column.label not in hidden):
            chosen = self.data.get(_COLUMN + column.label, "")
            found = "As recognised" if chosen else labels.get(column.field, "Not read")
            choices = [
                ("", found),
                (IGNORE, "Leave out"),
                *((group, list(own.items())) for group, own in FIELDS.items()),
            ]
            select = forms.Select({"aria-label": f"What “{column.label}” holds"}, choices)
            menus.append((column, select.render(_COLUMN + column.label, chosen)))
        return menus
