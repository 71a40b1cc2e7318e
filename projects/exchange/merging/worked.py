"""A file's hours worked go round the merge: there may be years of them, and they have a table of their own."""

from typing import NamedTuple

from projects.portfolio.document import Activity, Portfolio, Project, Worked
from projects.portfolio.worked import lines_of


class FileHours(NamedTuple):
    project: Project  # as merged, like the activity
    given_name: str  # the project's in the file, in lower case
    activity: Activity | None  # None for the project's own lines
    lines: list[Worked]


def take_hours(new: Portfolio) -> dict[int, list[Worked]]:
    """Out of the file's portfolio, by the `id()` of the activity or project that had them."""
    hours: dict[int, list[Worked]] = {}
    for project in new.projects:
        for activity, line in lines_of(project):
            hours.setdefault(id(activity or project), []).append(line)
        project.worked = []
        for activity in project.activities:
            if activity.spans:
                activity.progress = None
            elif activity.progress:
                activity.progress.worked = []
    return hours
