"""Assumed progress, to the document and back. The table has ids, so that renaming a unit or a mode loses nothing."""

from collections.abc import Mapping, Sequence
from datetime import date

import msgspec

from projects.models import AssumedProgress
from projects.portfolio.document import Activity, Assumed
from projects.storage.columns import columns_of, values_of

Crew = list[tuple[int | None, str, dict[date, float]]]


def add_assumed(activities: Mapping[int, Activity], units: Mapping[int | None, str]) -> None:
    for row in AssumedProgress.objects.values(*columns_of(AssumedProgress, Assumed), "activity_id", "mode_id", "crew"):
        if activity := activities.get(row.pop("activity_id")):
            mode_id, crew = row.pop("mode_id"), msgspec.convert(row.pop("crew"), Crew)
            activity.assumed = Assumed(
                **row,
                mode=next((mode.name for mode in activity.modes if mode.id == mode_id), None),
                hours={units.get(key, name): hours for key, name, hours in crew},
            )


def save_assumed(activities: Sequence[Activity], units: Mapping[str, int | None]) -> None:
    """An activity with none keeps what is stored, since most files cannot say it."""
    rows = [_row(one, one.assumed, units) for one in activities if one.assumed]
    AssumedProgress.objects.filter(activity_id__in=[row.activity_id for row in rows]).delete()
    AssumedProgress.objects.bulk_create(rows, batch_size=2000)


def _row(activity: Activity, assumed: Assumed, units: Mapping[str, int | None]) -> AssumedProgress:
    assert activity.id
    return AssumedProgress(
        activity_id=activity.id,
        mode_id=next((mode.id for mode in activity.modes if mode.name == assumed.mode), None),
        crew=msgspec.to_builtins([(units.get(name), name, hours) for name, hours in assumed.hours.items()]),
        **values_of(AssumedProgress, assumed),
    )
