"""What an outline itself says of its dates and work, for the preview to compare with the import."""

from datetime import date

from projects.exchange.readers.outline.paces import Paces
from projects.exchange.readers.outline.tasks import Outline, Task
from projects.exchange.readers.outline.times import Times
from projects.exchange.readers.working_time import day_at, instant
from projects.exchange.source import Options, Stated, StatedTask
from projects.portfolio.lengths import DAY_MINUTES


def stated_of(outline: Outline, paces: Paces, times: Times, options: Options) -> Stated:
    tasks = [
        _task(task, paces, times, options)._replace(progress=_progress(task), baselines=(*task.baselines.items(),))
        for task in outline.tasks
        if not task.children
    ]
    if outline.project.aim == "just_in_time" and (starts := [task.start for task in tasks if task.start]):
        return Stated(min(starts), [task._replace(is_just_in_time=True) for task in tasks])
    return Stated(outline.release or outline.start, tasks)


def _progress(task: Task) -> str:
    left = task.remaining and f"{task.remaining.days} {task.remaining.hours}"
    return f"{task.share_done} {task.actual_start} {task.actual_finish} {left}"


def _task(task: Task, paces: Paces, times: Times, options: Options) -> StatedTask:
    if task.is_idle:
        return StatedTask()
    if task.is_defaulted:
        why = "it has the default length"
        return StatedTask(task.start, task.finish, None, why, why, is_defaulted=True)
    way, dates = task.ways[0], paces.stated(task)
    work = sum(way.works.values()) if way.works else way.work
    return StatedTask(
        task.start,
        day_at(dates[1] - 1) if dates else task.finish,
        None if work is None and not task.uncounted_work else float((work or 0) + task.uncounted_work),
        task.why_dates or _why_dates(task, times, options),
        task.why_work
        or ("it lasts as long as what it spans" if task.spans else "")
        or ("nobody is assigned to it" if way.work and not way.shares else ""),
        task in times.within_a_day,
        _eve(task, paces),
        is_estimate=bool(way.work and not way.span.days and not way.shares),
    )


def _eve(task: Task, paces: Paces) -> date | None:
    if not task.finish or task.finish_time == DAY_MINUTES:
        return None
    calendar, end = paces.project(task), instant(task.finish, task.finish_time)
    return None if calendar.into_day(end) else day_at(calendar.start_after(end, -1))


def _why_dates(task: Task, times: Times, options: Options) -> str:
    if task.spans:
        return "it lasts as long as what it spans"
    if task in times.early:
        if task.actual_start or task.share_done:
            return "it began before its links allow"
        return "the file starts it before its links or “not before” date allow"
    if task in times.loose and options.free_dates:
        return "its start was freed"
    return "the file had delayed it by levelling, which the optimiser does anew" if task.is_levelled else ""
