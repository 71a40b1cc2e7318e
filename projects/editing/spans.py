"""The spans in an edit of activities."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db.models import F, Q

from projects.editing.edits import Row
from projects.editing.errors import quoted_list
from projects.editing.records import update_rows
from projects.models import Activity, Mode, Precedence
from projects.portfolio.lengths import is_milestone


class Spans:
    def __init__(self, rows: list[Row], stored: Collection[Activity]) -> None:
        self._by_number = {activity.number: activity for activity in (*stored, *(row.activity for row in rows))}
        self._spanned: dict[Row, list[Activity]] = {}
        for row in (row for row in rows if "spans" in row.edit):
            self._read(row, row.edit["spans"])

    def check(self, row: Row, modes: list[Mode]) -> None:
        activity = row.activity
        if not activity.is_span:
            return
        if modes[1:] or not all(is_milestone(mode) and not mode.elapsed for mode in modes):
            row.refuse("spans", "An activity that spans others has one mode, with no length of its own.")
        for name in (name for name in ("not_before", "due", "pinned_day") if getattr(activity, name)):
            row.refuse(name if name in row.changed else "spans", "An activity that spans others has no dates.")
        if not row.is_new and hasattr(activity, "progress"):
            row.refuse("spans", "Progress has been reported on it. Withdraw the report first.")

    def unlist(self) -> None:
        """Comes before deleting, which must not count the lists that the edit replaces."""
        stored = [row.activity for row in self._spanned if not row.is_new]
        Activity.spanned.through.objects.filter(from_activity__in=stored).delete()

    def write(self) -> None:
        pair, rows = Activity.spanned.through, self._spanned
        update_rows(Activity, [row.activity for row in rows], "is_span")
        pair.objects.bulk_create(pair(from_activity=r.activity, to_activity=one) for r in rows for one in rows[r])

    def refuse_ties(self, rows: list[Row]) -> None:
        """Once all is written, since one edit may remove a link and make a span."""
        if not any("links" in row.changed or row in self._spanned for row in rows):
            return
        by_id = {row.activity.pk: row for row in rows}
        links = Precedence.objects.filter(Q(predecessor__is_span=True) | Q(successor__is_span=True))
        for link in links.select_related("predecessor", "successor"):
            span, other = sorted((link.predecessor, link.successor), key=lambda one: not one.is_span)
            text = f"“{span}” spans other activities, so it cannot be linked with “{other}”."
            if (row := by_id.get(link.successor_id)) and "links" in row.changed:
                row.refuse("after", text)
            elif (row := by_id.get(span.pk)) and row in self._spanned:
                row.refuse("spans", text)
        nested = Activity.spanned.through.objects.filter(to_activity__is_span=True)
        for outer, inner, name in nested.values_list("from_activity", "to_activity", "to_activity__name"):
            if row := by_id.get(outer) or by_id.get(inner):
                row.refuse("spans", f"“{name}” cannot both span activities and be spanned by name.")

    def _read(self, row: Row, spans: bool | list[int]) -> None:
        numbers = set(spans) - {row.activity.number} if isinstance(spans, list) else set()
        if isinstance(spans, list) and not numbers:
            row.refuse("spans", "Give the other activities that it spans.")
        for number in sorted(numbers - self._by_number.keys())[:1]:
            row.refuse("spans", f"There is no activity number {number} in this project.")
        before = set() if row.is_new else {one.number for one in row.activity.spanned.all()}
        if (bool(spans), numbers) != (row.activity.is_span, before):
            row.activity.is_span = bool(spans)
            self._spanned[row] = [self._by_number[number] for number in sorted(numbers & self._by_number.keys())]
            row.changed.append("spans")
        for mode in row.edit.get("modes", ()) if spans else ():
            if all(mode.get(key) is None for key in ("days", "hours", "work")):
                mode["days"] = 0


def release_from_spans(deleted: list[Activity], changed: list[Activity]) -> None:
    """Before they are deleted. A span that lost its whole list would quietly span its project."""
    gone = {activity.pk for activity in deleted}
    spans = Activity.objects.filter(spanned__in=gone).exclude(pk__in=gone).distinct().prefetch_related("spanned")
    if bare := quoted_list(span for span in spans if {one.pk for one in span.spanned.all()} <= gone):
        raise ValidationError(f"That would leave {bare} with nothing to span. Change or delete that first.")
    others = {span.pk for span in spans} - {activity.pk for activity in changed}
    Activity.objects.filter(pk__in=others).update(version=F("version") + 1)
