"""Finds the projects whose work is all as late as it can be, which here are just in time."""

from datetime import date

from projects.exchange.notes import Notes
from projects.exchange.readers.outline.links import Links
from projects.exchange.readers.outline.paces import Paces
from projects.exchange.readers.outline.tasks import Outline, Task
from projects.exchange.readers.outline.times import Times
from projects.exchange.readers.working_time import instant
from projects.portfolio.document import MAX_DAYS
from projects.portfolio.lengths import DAY_MINUTES


def aim_just_in_time(outline: Outline, paces: Paces, times: Times, links: Links, today: date, notes: Notes) -> None:
    """The aim is a whole project's, so it is not taken where it would put off work that the file has early."""
    work = [task for task in outline.tasks if not (task.children or task.is_idle or task.spans)]
    late, project = [task for task in work if task.is_late], outline.project
    finish = outline.finish or max(filter(None, (task.finish for task in work)), default=None)
    is_wanted = outline.finish or (late and not _has_early_work(work, paces, times, links))
    if not (is_wanted and work and finish and min(finish, project.due or finish) >= today):
        project.due, outline.finish = project.due or outline.finish, None
        for task in late:
            notes.about("“As late as possible” holds only through the start that the file gives", task.name)
        return
    project.aim, project.due, calendar = "just_in_time", project.due or finish, paces.project(work[0])
    room = calendar.between(instant(finish, DAY_MINUTES), instant(project.due, DAY_MINUTES))
    project.buffer = min(max(room, 0) // calendar.day_minutes, MAX_DAYS)
    notes.about("Projects whose work is as late as possible are just in time for their finish", outline.name, finish)
    for task in late:
        if not task.finish_not_before:
            times.loose.pop(task, None)


def _has_early_work(work: list[Task], paces: Paces, times: Times, links: Links) -> bool:
    """Whether any that is not as late as possible could start later without moving the finish."""
    finish, tight = max(times.dates(task)[1] for task in work), set()
    for task in work:
        for one in links.get(task, ()):
            if paces.pace[task].between(times.lag(task, one).end, times.dates(task)[one.link.type[1] == "F"]) <= 0:
                tight.add(one.before)
    waiting = (task for task in work if not (task.is_late or task.actual_start or task.share_done or task in tight))
    return any(paces.pace[task].between(times.dates(task)[1], finish) > 0 for task in waiting)
