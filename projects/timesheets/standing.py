"""How the activities on a timesheet stand, and saying that one is done or how much is left."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import Max

from projects import editing
from projects.models import Activity, HoursWorked, Mode, Organisation, PlannedActivity, Progress, Unit, User
from projects.portfolio.lengths import length_minutes, to_hours
from projects.storage.history import locked
from projects.storage.reports import version_of
from projects.storage.worked_totals import totals_by_activity


@dataclass(frozen=True)
class Standing:
    activity: Activity
    mode: Mode
    report: Progress | None
    worked: float  # by everyone
    estimate: float  # hours in all; 0 where hours do not measure it

    @property
    def is_done(self) -> bool:
        return bool(self.report and self.report.state == "done")

    @property
    def is_said(self) -> bool:
        """Someone has said that it is done or what is left. Any other report only follows from hours."""
        return self.is_done or bool(
            self.report and (self.report.remaining_days, self.report.remaining_hours) != (None, None)
        )

    @property
    def is_used_up(self) -> bool:
        return 0 < self.estimate <= self.worked + 0.1 and not self.is_said

    @property
    def version(self) -> int:
        return version_of(self.report if self.is_said else None)


def standings(ids: Collection[int], day_hours: float) -> dict[int, Standing]:
    found = Activity.objects.filter(pk__in=ids, is_span=False).select_related("project", "progress")
    planned = PlannedActivity.objects.filter(plan__is_published=True, activity_id__in=ids)
    planned_modes, totals, result = dict(planned.values_list("activity_id", "mode_id")), totals_by_activity(ids), {}
    for activity in found.prefetch_related("modes__needs"):
        report, modes = getattr(activity, "progress", None), {mode.pk: mode for mode in activity.modes.all()}
        choices = (report and report.mode_id, planned_modes.get(activity.pk), activity.pinned_mode_id, *modes)
        mode = next(modes[pk] for pk in choices if pk in modes)
        crew = sum(need.units * (need.share or 100) for need in mode.needs.all()) / 100
        estimate = 0 if mode.elapsed else mode.work or to_hours(length_minutes(mode, day_hours) * crew)
        worked = sum(total.hours for total in totals.get(activity.pk, ()))
        result[activity.pk] = Standing(activity, mode, report, worked, estimate)
    return result


def say(user: User, unit: Unit, activity_id: int, *, hours_left: float | None, version: int | None) -> None:
    """After the unit's hours so far. No hours left, or None, is done.

    They are the whole crew's where the work is shared, and otherwise what each member has left.
    """
    with locked() as organisation:
        standing = standings([activity_id], organisation.hours).get(activity_id)
        if standing is None:
            raise editing.Conflict("An activity has been deleted in the meantime. Nothing was saved.")
        seen = version if version not in (None, standing.version) else None
        lines = HoursWorked.objects.filter(activity_id=activity_id)
        if not hours_left:
            last_day = lines.filter(hours__gt=0).aggregate(last=Max("day"))["last"]
            editing.report_progress(user, standing.activity, "done", last_day=last_day, version=seen)
            return
        left = hours_left if standing.mode.work else round(hours_left * 100 / _share(standing.mode, unit), 4)
        as_of = _day_after(lines.filter(unit_id=unit.pk).aggregate(last=Max("day"))["last"], organisation)
        editing.report_progress(user, standing.activity, "started", remaining_hours=left, as_of=as_of, version=seen)


def _share(mode: Mode, unit: Unit) -> float:
    pools = {unit.pool_id, *unit.also_in.values_list("pk", flat=True)}
    own = mode.unit_shares.filter(unit=unit).values_list("share", flat=True).first()
    return own or next((need.share for need in mode.needs.all() if need.pool_id in pools and need.share), 100)


def _day_after(last: date | None, organisation: Organisation) -> date:
    return last + timedelta(1) if last else organisation.today()
