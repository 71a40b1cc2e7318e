"""How links and spends are written in a cell, and the reader of every cell. What is written can be read back."""

import re
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from functools import cached_property

from projects.editing import LinkEdit
from projects.exchange import cells
from projects.exchange.cells import BadCell, TypedLink
from projects.models import Activity, Organisation, Project
from projects.portfolio.wording import listed, quoted
from projects.views.portfolio.grid.crews import Crew, Staff
from projects.views.portfolio.grid.days import Days, read_days
from projects.views.portfolio.grid.lengths import Scale, read_lag, read_max_lag
from projects.views.portfolio.grid.names import MASKED, Names

REFERENCE = re.compile(rf"({MASKED})?(\d{{1,10}})")
CREW = re.compile(r"\(?(?<![^\W\d])(same|different)(?: (?:crew|people|person|team))?\)? ?(?=[,;]|$)", re.IGNORECASE)


def link_text(
    number: int, project: str = "", kind: str = "FS", lag: str = "", crew: str | None = None, most: str = ""
) -> str:
    suffix = (
        (kind + lag if lag else kind.removeprefix("FS")) + f" max {most}" * bool(most) + (f" {crew}" if crew else "")
    )
    return f"{project}:{number}{suffix}" if project else f"{number}{suffix}"


def reference(number: int, other_project: int | None = None) -> str:
    """The key under which a page says which activity it showed with that number."""
    return f"{other_project}:{number}" if other_project else str(number)


def spend_text(budget: str, amount: Decimal) -> str:
    return f"{budget}: {amount:.2f}".removesuffix(".00")


class Reader:
    """Reads the cells of one project. Each method raises BadCell."""

    def __init__(self, project: Project, new_numbers: Collection[int] = ()) -> None:
        """`new_numbers` are those of the rows that are being added."""
        self.project, self.staff, self._new_numbers = project, Staff(project), new_numbers
        self.notes: list[str] = []
        organisation = Organisation.get()
        self._scale = Scale(len(organisation.week), organisation.hours)

    @cached_property
    def budgets(self) -> Names[int]:
        return Names(self.project.budgets.values_list("pk", "name"))

    @cached_property
    def _projects(self) -> Names[int]:
        return Names(Project.objects.values_list("pk", "name"))

    @cached_property
    def ids(self) -> dict[int, int]:
        """Of the project's activities, by number."""
        return dict(self.project.activities.values_list("number", "pk"))

    @cached_property
    def _numbers(self) -> set[int]:
        """Of the activities that can be spanned."""
        return {*self._new_numbers, *self.project.activities.filter(is_span=False).values_list("number", flat=True)}

    @cached_property
    def _own_ids(self) -> set[int]:
        return set(self.ids.values())

    def days(self, text: str) -> Days:
        return read_days(text, self._scale, self._numbers)

    def needs(self, text: str) -> Crew:
        crew = self.staff.read(text)
        self.notes += crew.notes
        return crew

    def after(self, text: str, shown: Mapping[str, int | None] | None = None) -> list[LinkEdit]:
        """`shown` gives the id that each reference had for whoever typed it, or None if it had none."""
        masked = self._projects.mask(text, r"\s*:\s*") if ":" in text else text
        try:
            typed = list(self._links(masked))
        except BadCell as error:
            example = " For another project’s activity, type that project’s name, a colon and the number."
            raise BadCell(self._projects.unmask(str(error), ":") + example * (":" in text)) from None
        links = []
        for link, most, crew in typed:
            if link.percent is not None:
                raise BadCell("Type a lag in days or hours, such as 5SS+2 or 5SS+4h, not as a percentage.")
            found = REFERENCE.fullmatch(link.reference)
            assert found
            project = (found[1] and self._projects.get(found[1])) or self.project.pk
            links.append(self._predecessor(project, int(found[2]), shown or {}) | LinkEdit(type=link.type, crew=crew))
            links[-1].update(read_lag(link.lag, self._scale))
            links[-1].update(read_max_lag(most, links[-1], self._scale))
        return links

    def spends(self, text: str) -> dict[int, Decimal]:
        budgets = self.budgets.all()
        unnamed, *named = re.split(f"({MASKED})", self.budgets.mask(text, r"\s*[:=]\s*|\s+"))
        amounts = list(zip(named[::2], named[1::2], strict=True))
        if unnamed.strip():
            if not budgets:
                raise BadCell("This project has no budgets yet. Add one under Budgets.")
            if len(budgets) > 1 or ":" in unnamed:
                example, known = spend_text(budgets[0], Decimal(500)), listed(budgets)
                raise BadCell(f"Type a budget and an amount, such as {quoted(example)}. This project has {known}.")
            amounts.append((budgets[0], unnamed))
        spends: dict[int, Decimal] = {}
        for name, amount in amounts:
            pk = self.budgets.get(name) or 0
            spends[pk] = spends.get(pk, 0) + cells.parse_amount(amount.strip(" ,;"), ".")
        return spends

    def _predecessor(self, project: int, number: int, shown: Mapping[str, int | None]) -> LinkEdit:
        is_own = project == self.project.pk
        key = reference(number, None if is_own else project)
        if pk := shown.get(key):
            if pk not in self._own_ids and not Activity.objects.filter(pk=pk).exists():
                raise BadCell(f"The activity that was number {number} has been deleted.")
            return LinkEdit(predecessor=pk)
        if is_own and key in shown and number in self.ids and number not in self._new_numbers:
            name = quoted(Activity.objects.get(pk=self.ids[number]))
            raise BadCell(f"Someone else has just given number {number} to {name}. If you mean that, type it again.")
        return LinkEdit(project=project, number=number)

    def _links(self, text: str) -> Iterator[tuple[TypedLink, str | None, str | None]]:
        """“Same” or “different” belongs to the link before it."""
        parts = CREW.split(text)
        for part, crew in zip(parts[::2], [*parts[1::2], None], strict=True):
            links = list(self._with_maximums(part))
            if crew and (not links or part.rstrip()[-1] in ",;"):
                raise BadCell(f"Type {quoted(crew)} after a number, such as 3 {crew.lower()}.")
            yield from ((*link, None) for link in links[:-1])
            yield from ((*link, crew and crew.lower()) for link in links[-1:])

    def _with_maximums(self, text: str) -> Iterator[tuple[TypedLink, str | None]]:
        parts = cells.MAXIMUM.split(text)
        for part, most in zip(parts[::2], [*parts[1::2], None], strict=True):
            links = cells.parse_links(part, lambda word: bool(REFERENCE.fullmatch(word)), **self._scale._asdict())
            if most and (not links or part.rstrip()[-1] in ",;"):
                raise BadCell("Type “max” after a number, such as 3 max 2.")
            yield from ((link, None) for link in links[:-1])
            yield from ((link, most and most.strip()) for link in links[-1:])
