"""Reports of progress. All but the state has a default, so that a report takes one tap."""

from collections.abc import Mapping
from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import Max, Min, QuerySet

from projects.editing.errors import Conflict, Problems
from projects.editing.records import current
from projects.editing.rights import may_report, require
from projects.editing.values import assign_or_raise
from projects.models import Activity, AssumedProgress, HoursWorked, PlannedActivity, Progress, Unit, User
from projects.plans.agreeing import keep_current
from projects.portfolio.lengths import hours_text, is_milestone
from projects.portfolio.wording import day_text
from projects.storage.history import changing, locked
from projects.storage.reports import version_of
from projects.storage.worked_totals import add_up_hours

State = Progress.State
Booked = PlannedActivity | AssumedProgress


def report_progress(
    user: User,
    activity: Activity,
    state: str,
    *,
    first_day: date | None = None,
    last_day: date | None = None,
    remaining_days: int | None = None,
    remaining_hours: float | None = None,
    version: int | None = None,
    as_of: date | None = None,
) -> Progress:
    """`version` is that of the report which the user saw. If there has been another since, nothing is saved.

    What is left is counted from the morning of `as_of`, by default today.
    """
    with locked() as organisation:
        activity = _reportable(user, activity)
        today = organisation.today()
        earlier = Progress.objects.filter(activity=activity).first()
        planned = PlannedActivity.objects.filter(plan__is_published=True, activity_id=activity.pk).first()
        report = Progress(pk=earlier.pk if earlier else None, activity=activity, as_of=as_of or today, reported_by=user)
        given = {"state": state, "first_day": first_day, "last_day": last_day, "remaining_days": remaining_days}
        assign_or_raise(report, given | {"remaining_hours": remaining_hours})
        if problems := _contradictions(report, today):
            raise ValidationError(dict(problems))
        worked = _worked(activity).aggregate(first=Min("day"), last=Max("day"))
        if worked["first"]:
            _agree_with_hours(report, earlier, worked["first"], worked["last"])
        units: list[Unit] = []
        if state != State.WAITING:
            assumed = None if planned else AssumedProgress.objects.filter(activity_id=activity.pk).first()
            _fill_days(report, earlier, planned or assumed, today)
            _fill_mode(report, earlier, planned or assumed)
            units = (
                _crew(planned, report.last_day or today) if planned else list(earlier.units.all() if earlier else [])
            )
        if earlier and _says(earlier) == _says(report):
            return earlier
        _refuse_stale(activity, earlier, version)
        with changing(user, f"Reported {_title(activity)} as {_in_words(report)}"):
            report.save()
            report.units.set(units)
        if planned:
            keep_current(report, planned, organisation.revision)
    return report


def confirm_done(user: User, days: Mapping[int, tuple[date, date]]) -> int:
    """Reports activities done on their assumed first and last days, unless they are by now. Gives how many."""
    with locked():
        activities = list(Activity.objects.filter(pk__in=days).exclude(progress__state=State.DONE))
        for activity in activities:
            known = [*days[activity.pk], *_worked(activity).values_list("day", flat=True)]
            report_progress(user, activity, State.DONE, first_day=min(known), last_day=max(known))
    return len(activities)


def clear_progress(user: User, activity: Activity, version: int | None = None) -> None:
    with locked():
        activity = _reportable(user, activity)
        if report := Progress.objects.filter(activity=activity).first():
            _refuse_stale(activity, report, version)
            with changing(user, f"Withdrew the report on {_title(activity)}"):
                before = version_of(report)
                report.delete()
                add_up_hours({activity.pk: ()}, user)
                if version_of(Progress.objects.filter(activity=activity).first()) == before:
                    raise ValidationError(
                        f"That report follows from the hours worked on “{activity}”. Change those instead."
                    )


def _worked(activity: Activity) -> QuerySet[HoursWorked]:
    return HoursWorked.objects.filter(activity_id=activity.pk, hours__gt=0)


def _agree_with_hours(report: Progress, earlier: Progress | None, first: date, last: date) -> None:
    if report.state == State.WAITING:
        raise ValidationError({"state": f"It has hours worked on {day_text(first)}, so it has started."})
    if report.first_day and report.first_day > first:
        raise ValidationError({"first_day": f"It has hours worked before that, on {day_text(first)}."})
    if report.last_day and report.last_day < last:
        raise ValidationError({"last_day": f"It has hours worked after that, on {day_text(last)}."})
    report.first_day = report.first_day or min(first, (earlier and earlier.first_day) or first)


def _refuse_stale(activity: Activity, latest: Progress | None, version: int | None) -> None:
    if version not in (None, version_of(latest)):
        news = f"was reported as {_in_words(latest)}" if latest else "had its report withdrawn"
        raise Conflict(f"“{activity}” {news} in the meantime. Nothing was saved. If that is wrong, report again.")


def _reportable(user: User, activity: Activity) -> Activity:
    require(may_report(user, activity), "You can report progress only on your own activities.")
    activity = current(activity)
    if activity.is_span:
        raise ValidationError(f"“{activity}” spans other activities, so it needs no report.")
    return activity


def _contradictions(report: Progress, today: date) -> Problems:
    problems = {}
    for name, day in (("first_day", report.first_day), ("last_day", report.last_day)):
        if day and day > today:
            problems[name] = ["This day is still to come."]
    if report.state == State.WAITING and report.first_day:
        problems["first_day"] = ["Work that has not started has no first day."]
    if report.state != State.DONE and report.last_day:
        problems["last_day"] = ["Only work that is done has a last day."]
    if report.state != State.STARTED and report.remaining_days is not None:
        problems["remaining_days"] = ["Days remain only of work that is started and not done."]
    if report.state != State.STARTED and report.remaining_hours is not None:
        problems["remaining_hours"] = ["Hours remain only of work that is started and not done."]
    elif report.remaining_days is not None and report.remaining_hours is not None:
        problems["remaining_hours"] = ["Give what is left in days or in hours, not both."]
    if report.first_day and report.last_day and report.last_day < report.first_day:
        problems["last_day"] = ["The last day is before the first."]
    return problems


def _fill_days(report: Progress, earlier: Progress | None, planned: Booked | None, today: date) -> None:
    if report.state == State.DONE and not report.last_day:
        report.last_day = max((earlier and earlier.last_day) or today, report.first_day or date.min)
    if report.first_day:
        return
    latest = report.last_day or today
    # A bare "started" means today. Any other first report says that work began before, presumably as planned.
    began_before = report.state == State.DONE or (report.remaining_days, report.remaining_hours) != (None, None)
    if earlier:
        report.first_day = min(earlier.first_day or latest, latest)
    elif (
        planned
        and (isinstance(planned, AssumedProgress) or planned.days)
        and (began_before or planned.state != State.WAITING)
    ):
        report.first_day = min(planned.first_day, latest)
    else:
        report.first_day = latest


def _fill_mode(report: Progress, earlier: Progress | None, planned: Booked | None) -> None:
    modes = {mode.pk: mode for mode in report.activity.modes.all()}
    choices = (earlier and earlier.mode_id, planned and planned.mode_id, report.activity.pinned_mode_id, *modes)
    report.mode = next(modes[pk] for pk in choices if pk in modes)
    if report.state == State.STARTED and is_milestone(report.mode):
        raise ValidationError({"state": "A milestone takes no time, so it is either done or not."})


def _crew(planned: PlannedActivity, day: date) -> list[Unit]:
    """Those on the activity on its working day that is nearest before `day`: after a handover, those who took over."""
    worked = list(planned.assignments.values_list("unit_id", "worked"))
    days = sorted({each for _, unit_days in worked for each in unit_days})
    if not days:
        return []
    chosen = max((each for each in days if each <= day.isoformat()), default=days[0])
    return list(Unit.objects.filter(pk__in=[unit for unit, unit_days in worked if chosen in unit_days]))


def _says(report: Progress) -> tuple[object, ...]:
    as_of = None if report.state == State.DONE else report.as_of
    return report.state, report.first_day, report.last_day, report.remaining_days, report.remaining_hours, as_of


def _title(activity: Activity) -> str:
    return f"“{activity}” in “{activity.project}”"


def _in_words(report: Progress) -> str:
    if report.state == State.DONE:
        return f"done on {report.last_day}"
    if report.state == State.WAITING:
        return "not started"
    remaining = "" if report.remaining_days is None else f", days remaining: {report.remaining_days}"
    if report.remaining_hours is not None:
        remaining = f", remaining: {hours_text(report.remaining_hours)}"
    return f"started on {report.first_day}{remaining}"
