from datetime import date

from django import template
from django.utils.html import escape, format_html_join
from django.utils.safestring import SafeString

from projects.models import Absence, Assignment, PlannedActivity
from projects.personal.days import Day
from projects.personal.jobs import Job
from projects.personal.taps import likely_left
from projects.plans.comparing import Change
from projects.portfolio.lengths import hours_text
from projects.portfolio.stretches import stretches
from projects.portfolio.wording import counted, day_text, span_text
from projects.templatetags.palette import colour

register = template.Library()

MOST_RUNS = 5
MOST_PAUSES = 2
CURRENT = ' aria-current="date"'


@register.filter
def span(period: Job | Absence | Assignment | PlannedActivity) -> str:
    return span_text(period.first_day, period.last_day)


@register.filter
def span_of(days: list[date]) -> str:
    return span_text(days[0], days[-1])


@register.filter
def pauses(days: list[date]) -> str:
    if len(days) > MOST_PAUSES:
        return f"{len(days)} days from {span_of(days)}"
    return " and ".join(map(day_text, days))


@register.filter
def days_so_far(job: Job, today: date) -> int:
    return sum(day <= today for day in job.worked)


@register.filter
def job_length(job: Job) -> str:
    days = counted(len(job.worked), "day")
    if not job.in_hours:
        return days
    if len(job.worked) == 1:
        return hours_text(job.hours[0])
    if len(set(job.hours)) == 1:
        return f"{days}, {hours_text(job.hours[0])} a day"
    return f"{total(job.hours)} over {days}"


@register.filter
def total(hours: list[float]) -> str:
    return hours_text(sum(hours))


@register.filter
def hours_on(job: Job, day: date) -> float:
    return job.hours_by_day.get(day, 0)


@register.filter
def next_days(hours: dict[date, float]) -> str:
    runs = [(short_day(first), short_day(last)) for first, last, _ in stretches(dict.fromkeys(hours, 0))]
    named = [first if first == last else f"{first} to {last}" for first, last in runs]
    return ", ".join(named[:MOST_RUNS]) + (" and later" if named[MOST_RUNS:] else "")


@register.filter
def short_day(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


@register.filter
def other_hours(change: Change) -> str:
    days = zip(change.new_days, change.old_hours, change.new_hours, strict=True)
    words = [f"{short_day(day)}: {hours_text(new)}, was {hours_text(old)}" for day, old, new in days if old != new]
    return "; ".join(words[:MOST_RUNS]) + (" and more" if words[MOST_RUNS:] else "")


@register.simple_tag
def day_items(days: list[Day], today: date) -> SafeString:
    """A template would take longer over a fortnight of these than all the page's queries."""
    items = (
        f'<li{CURRENT * (day.date == today)}><time datetime="{day.date}">{day.date:%a} {day.date.day}</time> '
        f"<div>{chips(day) or _nothing(day.off)}</div></li>"
        for day in days
    )
    return SafeString("\n".join(items))


@register.filter
def chips(day: Day) -> SafeString:
    away = day.off if day.is_away or day.clashes else day.part_off
    parts = [("away", away, away, "", "")] if away else []
    parts += [("duty", f"Duty: {name}", name, project, hours_text(hours)) for name, hours, project in day.duties]
    for job, hours in day.work:
        style = colour(job.project_id) + " void" * (day.clashes or job.deleted)
        name, amount = job.activity + " (done)" * (job.reported_last == day.date), hours_text(hours) * day.shows_hours
        parts.append((style, f"{job.activity} ({job.project})", name, job.project, amount))
    if day.overtime:
        parts.append(
            ("duty", "Of these hours, so many are overtime", "Of which overtime", "", hours_text(day.overtime))
        )
    for job in [] if day.is_away else day.paused:
        name = f"Paused: {job.activity}"
        parts.append((f"paused {colour(job.project_id)}", name, name, job.project, ""))
    if day.is_overbooked and not day.off:
        parts.append(("away", "The plan was made before an absence or duty was entered", "More than fits", "", ""))
    return format_html_join(
        " ", '<span class="chip {}" title="{}"><span>{} <small>{}</small></span> <b>{}</b></span>', parts
    )


def _nothing(off: str) -> str:
    return f'<span class="muted">{escape(off or "Nothing planned")}</span>'


register.filter("hours", hours_text)
register.filter(likely_left)
