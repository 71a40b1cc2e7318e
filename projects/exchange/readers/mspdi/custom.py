"""The rules for which MS Project has no field. An export puts them in custom text fields, known by their names."""

import re
from fractions import Fraction
from xml.etree.ElementTree import Element

from projects.exchange.cells import BadCell, Span
from projects.exchange.notes import Notes
from projects.exchange.readers.outline.tasks import Resource, Task
from projects.exchange.readers.xml import text_of
from projects.portfolio.document import WEEKDAYS
from projects.portfolio.wording import quoted

SPANS, IN_ONE_GO, MAX_LAGS, CREW = "Spans UIDs", "In one go", "Maximum lags", "Elastic crew"
RESERVE, OVERTIME = "Reserve", "Possible overtime"
# MS Project's number and name for each.
CUSTOM_FIELDS = {
    SPANS: (188743731, "Text1"),
    IN_ONE_GO: (188743734, "Text2"),
    MAX_LAGS: (188743737, "Text3"),
    CREW: (188743740, "Text4"),
    RESERVE: (205520904, "Text1"),
    OVERTIME: (205520905, "Text2"),
}
_HOURS = r"\d{1,7}(?:\.\d{1,4})?"


def read_custom_fields(root: Element, tasks: dict[str, Task], resources: dict[str, Resource], notes: Notes) -> None:
    defined = root.iterfind("ExtendedAttributes/ExtendedAttribute")
    names = {text_of(field, "FieldID"): text_of(field, "Alias") for field in defined}

    def said(element: Element) -> dict[str | None, str]:
        fields = element.iterfind("ExtendedAttribute")
        return {names.get(text_of(field, "FieldID")): text_of(field, "Value") for field in fields}

    for element in root.iterfind("Tasks/Task[ExtendedAttribute]"):
        if (task := tasks.get(text_of(element, "UID"))) and not task.children:
            with notes.faults_at(f"Task {quoted(task.name)}"):
                _read_task(task, said(element), tasks)
    for element in root.iterfind("Resources/Resource[ExtendedAttribute]"):
        if resource := resources.get(text_of(element, "UID")):
            with notes.faults_at(f"Resource {quoted(resource.name)}"):
                _read_resource(resource, said(element))


def _read_task(task: Task, said: dict[str | None, str], tasks: dict[str, Task]) -> None:
    task.in_one_go = True if said.get(IN_ONE_GO) == "yes" else None
    for fewest, most in _entries(said, CREW, r"([1-9]\d{0,3})-([1-9]\d{0,3})", "1-3"):
        task.elastic_crew = int(fewest), int(most)
    ranges = _entries(said, SPANS, r"(\d{1,9})(?:-(\d{1,9}))?", "1-4; 7")
    bounds = [(int(first), int(last or first)) for first, last in ranges]
    uids = [uid for first, last in bounds for uid in map(str, range(first, min(last, first + len(tasks)) + 1))]
    task.spans = [tasks[uid] for uid in dict.fromkeys(uids) if uid in tasks and not tasks[uid].children]
    for uid, kind, hours, elapsed in _entries(said, MAX_LAGS, rf"(\d+)([FS][FS]) (-?{_HOURS})(e?)h", "3FS 16h"):
        max_lag = Span(Fraction(), bool(elapsed), Fraction(hours))
        task.links = [
            link._replace(max_lag=max_lag) if (link.before, link.type) == (tasks.get(uid), kind) else link
            for link in task.links
        ]


def _read_resource(resource: Resource, said: dict[str | None, str]) -> None:
    resource.unit.reserve = said.get(RESERVE) == "yes"
    hours = {one[0]: one[1] for one in _entries(said, OVERTIME, rf"({'|'.join(WEEKDAYS)}) ({_HOURS})", "mon 2; sat 8")}
    resource.unit.overtime = {day: float(hours[day]) for day in WEEKDAYS if day in hours} or resource.unit.overtime


def _entries(said: dict[str | None, str], name: str, pattern: str, example: str) -> list[tuple[str, ...]]:
    found = [re.fullmatch(pattern, part.strip()) for part in said.get(name, "").split(";") if part.strip()]
    if not all(found):
        raise BadCell(f"its {quoted(name)} must read like {quoted(example)}.")
    return [one.groups("") for one in found if one]
