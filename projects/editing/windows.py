"""The rule that no edit may make a maximum lag, or work in one go, impossible."""

from django.db.models import Q

from projects.editing.edits import Row
from projects.editing.reach import linked
from projects.models import Precedence
from projects.portfolio.windows import impossible_windows, too_long_for_one_go
from projects.storage.snapshot import snapshot


def refuse_impossible(rows: list[Row]) -> None:
    """Once the rows are written, and before that is committed."""
    edited = [row for row in rows if {"links", "modes", "in_one_go"} & set(row.changed)]
    if edited:
        _check_one_go([row for row in edited if row.activity.in_one_go and {"modes", "in_one_go"} & set(row.changed)])
        _check_windows(edited)


def _check_one_go(rows: list[Row]) -> None:
    if rows:
        portfolio = snapshot(archived=True, only=[rows[0].activity.project_id])
        activities = {activity.id: activity for activity in portfolio.projects[0].activities}
        for row in rows:
            activity = activities[row.activity.pk]
            has_begun = activity.assumed or (activity.progress and activity.progress.state != "waiting")
            if not has_begun and (why := too_long_for_one_go(activity, portfolio)):
                row.refuse("in_one_go", why)


def _check_windows(rows: list[Row]) -> None:
    windows = Precedence.objects.filter(Q(max_lag__isnull=False) | Q(max_lag_hours__isnull=False))
    if not (closing := set(windows.values_list("successor", flat=True))):
        return
    reached = linked({row.activity.pk: row.activity.project_id for row in rows})
    if closing & reached.keys() and (contradiction := impossible_windows(snapshot(only=set(reached.values())))):
        ids = {activity.id for activity in contradiction.activities}
        for row in (row for row in rows if row.activity.pk in ids):
            row.refuse("after" if "links" in row.changed else "modes.0.days", contradiction.text)
