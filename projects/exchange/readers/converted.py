"""Formats that MPXJ, an optional extra, turns into MS Project XML: .mpp, Primavera, MPX and more."""

from importlib.util import find_spec

from projects.exchange.notes import Notes
from projects.exchange.readers.child import read_in_child
from projects.exchange.readers.constraints import constrain
from projects.exchange.readers.mpxj_child import WITHOUT_MPXJ, Conversion, Converted
from projects.exchange.readers.mpxj_input import unescaped
from projects.exchange.readers.mspdi.reading import Plans
from projects.exchange.readers.outline.spans import span_hammocks
from projects.exchange.readers.outline.tasks import CODE_KEY, LagCalendar, Outline, Task
from projects.exchange.readers.xml import day_in, parse_xml
from projects.exchange.source import Reading, Source
from projects.portfolio.errors import Refused
from projects.portfolio.wording import counted

_LAG_CALENDARS: dict[str, LagCalendar] = {
    "PREDECESSOR": "predecessor",
    "PROJECT_DEFAULT": "project",
    "TWENTY_FOUR_HOUR": "elapsed",
}


def read_converted(source: Source, kind: str, data: bytes) -> Reading:
    if not (find_spec("mpxj") and find_spec("jpype")):
        raise Refused(f'This is {kind}. To read it, install Java and run pip install ".[mpxj]". {WITHOUT_MPXJ}')
    failure = f"This looks like {kind}, but it is damaged, has a password, or is of a version that cannot be read."
    conversion = read_in_child("projects.exchange.readers.mpxj_child", data, Conversion, failure)
    notes = Notes()
    if (lost := _links_in(data) - conversion.links) > 0:
        notes.add(f"Left out: {counted(lost, 'link')} with activities of projects that are not in the file.")
    plans = Plans(source, [parse_xml(unescaped(project.xml)) for project in conversion.projects], notes)
    hammocks: set[Task] = set()
    for outline, project in zip(plans.outlines, conversion.projects, strict=True):
        hammocks |= _complete(outline, project, notes)
    tasks = [task for outline in plans.outlines for task in outline.tasks]
    span_hammocks(hammocks, plans.outlines, notes)
    for uid in plans.resources.keys() & conversion.machines:
        plans.resources[uid].unit.kind = "machine"
    assigned = {resource for task in tasks for resource in task.ways[0].shares}
    for uid in sorted(plans.resources.keys() & conversion.headings):
        if plans.resources[uid] not in assigned:
            notes.about("Roles and headings of resources, with no work, were left out", plans.resources.pop(uid).name)
    return plans.flatten("mpxj")


def _complete(outline: Outline, project: Converted, notes: Notes) -> set[Task]:
    """Returns its hammocks."""
    outline.lag_calendar = _LAG_CALENDARS.get(project.lag_calendar, "successor")
    tasks = {task.key: task for task in outline.tasks}
    outline.start = min(filter(None, [outline.start, day_in(project.start)]), default=None)
    outline.project.due = outline.project.due or day_in(project.due)
    for uid, kind, day in project.constraints:
        if uid in tasks and not tasks[uid].children:
            constrain(tasks[uid], kind, day_in(day), notes)
    for uid in project.expected_finishes:
        if uid in tasks:
            notes.about("An expected finish holds only through the duration that the file gives", tasks[uid].name)
    codes = {task: project.codes.get(uid, "").strip() for uid, task in tasks.items() if not task.children}
    if len(set(codes.values()) - {""}) == len(codes):
        for task, code in codes.items():
            task.key = CODE_KEY + code
    return {tasks[uid] for uid in project.hammocks if uid in tasks and not tasks[uid].children}


def _links_in(data: bytes) -> int:
    """MPXJ drops, without a word, those of which it finds only one end."""
    if data.startswith(b"<?xml"):  # where a baseline has links too
        projects = (part.partition(b"</Project>")[0] for part in data.split(b"<Project>")[1:])
        return sum(project.count(b"<Relationship>") for project in projects)
    return data.replace(b"\r", b"").partition(b"%T\tTASKPRED\n")[2].partition(b"\n%T\t")[0].count(b"\n%R\t")
