"""Reports that run behind the plan. Finishing early leaves room, but breaks nothing."""

from collections.abc import Iterator
from datetime import date, timedelta
from math import ceil

from projects.plans.clashes.review import Clash, Review, title
from projects.portfolio.document import Activity, Mode, Progress
from projects.portfolio.lengths import DAY_MINUTES, hours_text, to_minutes
from projects.portfolio.outcome import PlannedActivity
from projects.portfolio.wording import day_text
from projects.portfolio.worked import days_in

LONGEST_OVERRUN = 100_000  # working days; more could pass the last date that there is
LEAST_BEHIND = 0.25  # hours


def progress_clashes(
    review: Review, report: Progress | None, work: PlannedActivity, mode: Mode | None
) -> Iterator[Clash]:
    if report is None:
        return
    if report.state == "waiting":
        if work.first_day < review.today:
            text = f"{title(work)} has not started, but was planned to on {day_text(work.first_day)}."
            yield Clash("progress", text, work.first_day, work.id)
        return
    finish = report.last_day if report.state == "done" else _finish(review, report, work, mode)
    if finish and finish > work.last_day:
        verb = "finished on" if report.state == "done" else "now runs until"
        text = f"{title(work)} {verb} {day_text(finish)}, but was planned to finish on {day_text(work.last_day)}."
        yield Clash("progress", text, work.last_day, work.id)


def hours_clashes(old: Activity, new: Activity, work: PlannedActivity, day_hours: float) -> Iterator[Clash]:
    """Fewer hours than were planned have been worked since the plan was made, and no later report says what is left."""
    report = new.progress
    if not report or report.state != "started" or work.elapsed:
        return
    then, now = ({(x.unit, day) for x in one.worked_totals for day in days_in(x.days + x.idle)} for one in (old, new))
    is_said = (report.remaining_days, report.remaining_hours) != (None, None) and report != old.progress
    days = (
        (stint.unit, day, hours) for stint in work.assignments for day, hours in stint.hours_by_day(day_hours).items()
    )
    planned = sum(hours for unit, day, hours in days if (unit, day) in now and (unit, day) not in then)
    behind = planned + sum(x.hours for x in old.worked_totals) - sum(x.hours for x in new.worked_totals)
    if behind >= LEAST_BEHIND and not is_said:
        text = f"{title(work)} has had {hours_text(behind)} less than was planned, so more of it is left."
        yield Clash("progress", text, work.last_day, work.id)


def _finish(review: Review, report: Progress, work: PlannedActivity, mode: Mode | None) -> date | None:
    """At the planned pace."""
    calendar, since = review.calendar, report.as_of or review.today
    if report.remaining_days is None and report.remaining_hours is None:
        late_start = calendar.day(report.first_day or work.first_day) - calendar.day(work.first_day)
        return calendar.date(calendar.end(work.last_day) + late_start - 1) if late_start > 0 else None
    day = DAY_MINUTES if work.elapsed else to_minutes(review.outcome.day_hours)
    left = to_minutes(report.remaining_hours or 0) + (report.remaining_days or 0) * day
    if not left or work.elapsed:
        return since + timedelta((left - 1) // day) if left else None
    done_on = _progress_by_day(review, work, in_all=bool(report.remaining_hours and mode and mode.work is not None))
    pace = max(done_on.values(), default=day) or day
    done_on[work.last_day] = pace  # the rest of its last day is room too
    over = left - sum(minutes for when, minutes in done_on.items() if when >= since)
    if over <= 0:
        return None
    days_more = min(ceil(over / pace), LONGEST_OVERRUN)
    return calendar.date(max(calendar.end(work.last_day), calendar.day(since)) + days_more - 1)


def _progress_by_day(review: Review, work: PlannedActivity, *, in_all: bool) -> dict[date, int]:
    """Minutes of its length, or with `in_all` of its whole crew's work."""
    calendar, day_hours = review.calendar, review.outcome.day_hours
    if not work.assignments:
        days = calendar.dates(calendar.day(work.first_day), calendar.end(work.last_day))
        return {day: to_minutes(day_hours) for day in days if day not in work.pauses}
    minutes: dict[date, int] = {}
    for stint in work.assignments:
        for day, hours in stint.hours_by_day(day_hours).items():
            so_far = minutes.get(day, 0)
            minutes[day] = so_far + to_minutes(hours) if in_all else max(so_far, to_minutes(hours * 100 / stint.share))
    return minutes
