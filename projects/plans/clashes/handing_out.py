"""Work that must now go in one go or span other work, and projects with another aim or buffer."""

from collections.abc import Iterator
from datetime import timedelta
from math import ceil

from optimizer.paths import JUST_IN_TIME_BUFFER
from projects.plans.clashes.review import Clash, Review, title
from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Activity, Project
from projects.portfolio.lengths import is_in_one_go, to_minutes
from projects.portfolio.links import Directory
from projects.portfolio.outcome import PlannedActivity, PlannedProject
from projects.portfolio.spans import spanned_rows
from projects.portfolio.wording import counted, day_text, span_text

FULLEST_DAY_WITHIN = timedelta(weeks=4)


def handing_out_clashes(review: Review) -> Iterator[Clash]:
    planned, old = {one.id: one for one in review.outcome.projects}, {one.id: one for one in review.then.projects}
    waiting = {work.project_id for work in review.to_come if work.state == "waiting" and not work.spans}
    directory = Directory(review.now)
    for project in (one for one in review.now.projects if one.id in planned and not one.tentative):
        if project.id in waiting and (fault := _aim(review, old[project.id], project, planned[project.id])):
            yield Clash("project", f"{project.name} {fault}.")
        for activity in project.activities:
            if (work := review.planned.get(activity.id)) and review.is_to_come(work):
                spanned = [project.activities[row].id for row in spanned_rows(directory, project, activity)]
                if fault := _span(review, spanned, work) or _one_go(review, activity, work):
                    yield Clash("activity", f"{title(work)} {fault}.", work.first_day, work.id)


def _aim(review: Review, old: Project, new: Project, planned: PlannedProject) -> str:
    if new.aim == "first" != old.aim and planned.delay:
        return f"now goes first, but has {counted(planned.delay, 'day')} of delay"
    if old.aim == "just_in_time" != new.aim:
        held = (work for work in review.to_come if work.project_id == new.id and work.cause.kind == "just_in_time")
        if any(work.first_day > review.today for work in held):
            return "no longer finishes just in time, but its work is still held back for that"
    if not new.due or new.due < planned.last_day or (new.aim, new.buffer, new.due) == (old.aim, old.buffer, old.due):
        return ""
    room = review.calendar.end(new.due) - review.calendar.end(planned.last_day)
    ahead = (
        f"finishes {counted(room, 'working day')} before its due date" if room else "has no room before its due date"
    )
    if new.buffer is not None and new.buffer > max(room, planned.buffer):
        return f"now has a buffer of {counted(new.buffer, 'day')}, but {ahead}"
    buffer = ceil(planned.critical_path * JUST_IN_TIME_BUFFER) if new.buffer is None else new.buffer
    early = max((planned.room or 0) - planned.buffer, 0) if old.aim == "just_in_time" else 0  # the plan's own choice
    if new.aim == "just_in_time" and room - buffer > early:
        return f"should finish just in time, with a buffer of {counted(buffer, 'day')}, but {ahead}"
    return ""


def _span(review: Review, spanned: list[int | None], work: PlannedActivity) -> str:
    """Work that the plan lacks is a clash of its own."""
    if bool(spanned) != bool(work.spans):
        return "now spans other work, but is planned by itself" if spanned else "is planned as a span, but is none now"
    if others := [review.planned[key] for key in spanned if key in review.planned]:
        first, last = min(one.first_day for one in others), max(one.last_day for one in others)
        if (max(first, review.today), last) != (max(work.first_day, review.today), work.last_day):
            planned = span_text(work.first_day, work.last_day)
            return f"now spans work on other days ({span_text(first, last)}) than it is planned on ({planned})"
    return ""


def _one_go(review: Review, new: Activity, work: PlannedActivity) -> str:
    has_started = work.state != "waiting" or work.first_day < review.today or (new.progress and new.progress.first_day)
    if has_started or work.elapsed or work.first_day == work.last_day or not is_in_one_go(new, review.now):
        return ""
    if is_in_one_go(review.old[new.id], review.then):
        return ""
    days = [work.first_day + timedelta(step) for step in range((work.last_day - work.first_day).days + 1)]
    worked = {day for stint in work.assignments for day in stint.worked} or set(
        filter(review.calendar.is_working, days)
    )
    if gap := next((day for day in days if day not in worked or day in work.pauses), None):
        return f"must now be done in one go, but breaks off on {day_text(gap)}"
    crew = {stint.unit_id for stint in work.assignments if stint.first_day == work.first_day}
    attendance = Attendance.between(review.now, work.first_day, work.first_day + FULLEST_DAY_WITHIN)
    fullest = [attendance.free(unit).max() for pool in review.now.pools for unit in pool.units if unit.id in crew]
    length = to_minutes(work.hours or work.days * review.outcome.day_hours)
    if length <= min(fullest, default=to_minutes(review.now.day_hours)):
        return f"must now be done in one go and fits in a day, but is planned over {len(days)}"
    return ""
