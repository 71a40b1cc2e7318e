"""Activities that last from the first start to the last finish of others."""

from collections.abc import Iterator

from projects.portfolio.document import Activity, Portfolio, Project
from projects.portfolio.links import Directory
from projects.portfolio.wording import quoted


def spanned_rows(directory: Directory, project: Project, activity: Activity) -> list[int]:
    """In its project. Raises LookupError with the reason."""
    if isinstance(activity.spans, list):
        return sorted({directory.find(project.name, one)[1] for one in activity.spans})
    return [row for row, other in enumerate(project.activities) if not other.spans] if activity.spans else []


def span_problems(portfolio: Portfolio) -> Iterator[str]:
    """Links to and from them are judged with the other links."""
    spans = [(project, one) for project in portfolio.projects for one in project.activities if one.spans is not False]
    if spans:
        directory = Directory(portfolio)
        for project, activity in spans:
            for fault in _faults(directory, project, activity):
                yield f"{quoted(activity.name)} in {quoted(project.name)}: {fault}."


def _faults(directory: Directory, project: Project, activity: Activity) -> Iterator[str]:
    if not activity.spans:
        yield "its list of activities to span is empty"
    try:
        others = [project.activities[row] for row in spanned_rows(directory, project, activity)]
        yield from (f"it cannot span {quoted(one.name)}, which spans others" for one in others if one.spans)
    except LookupError as error:
        yield str(error)
    if activity.modes[1:]:
        yield "an activity that spans others has one mode"
    if activity.not_before or activity.due or (activity.pin and activity.pin.first_day):
        yield "an activity that spans others has no dates of its own"
    if activity.progress and not activity.progress.worked:
        yield "an activity that spans others has no progress of its own"
