"""What a file itself says, as against what its reader made up or could not know."""

from datetime import date
from itertools import repeat

from projects.exchange.merging.three_way import Rules, ThreeWay
from projects.exchange.merging.values import field_of, values_in
from projects.exchange.source import Options, Reading, StatedTask
from projects.portfolio.document import Activity, Part, Portfolio

# The columns of a table that feed a field, where their names differ from its own.
_COLUMNS = {
    "budgets": "budget",
    "crew": "same_crew different_crew",
    "due": "due deadline",
    "lag": "predecessors successors",
    "needs": "needs need assignee machine",
    "not_before": "not_before constraint_date start",
    "notes": "notes description",
    "pin": "needs assignee machine constraint_date",
    "priority": "priority activity_priority",
    "progress": "status done percent actual_start actual_finish",
    "range": "low high",
    "type": "predecessors successors",
}


class Saying:
    def __init__(self, new: Portfolio, reading: Reading, options: Options, merger: ThreeWay) -> None:
        """`new` is a copy of the file's portfolio, whose needs do not yet point at stored pools."""
        self.is_whole = reading.format == "document"
        self.can_link = reading.can_link
        self.today = reading.portfolio.start or date.min
        self._is_table = reading.format == "table"
        self._columns = {column.field for column in reading.columns}
        self._stated: dict[int, StatedTask] = {}
        self._used: set[tuple[type, str]] = set()
        pooling = [options.pool_by_group, options.pools] if options.pool_by_group or options.pools else []
        for place, project in enumerate(new.projects):
            tasks = reading.stated[place].tasks if reading.stated else repeat(StatedTask())
            for activity, stated in zip(project.activities, tasks, strict=False):
                self._stated[id(activity)] = stated
                self._listen(activity, stated, pooling, merger)
            if reading.stated:
                merger.listen(project, {"release": str(reading.stated[place].start)})
            parts = [project, *(part for a in project.activities for part in (a, *a.modes, *a.after))]
            if self._is_table:
                self._used |= {(type(part), _head(key)) for part in parts for key in values_in(part)}

    def stated(self, activity: Activity) -> StatedTask:
        return self._stated[id(activity)]

    def rules(self, part: Part, base: dict[str, object]) -> Rules:
        def may_clear(key: str) -> bool:
            head = _head(key)
            if key == "release":
                return False  # every project has one
            if not self.is_whole and head in ("due", "not_before") and str(base.get(key)) <= str(self.today):
                return False  # readers leave out dates that have passed
            columns = _COLUMNS.get(head, head).split()
            return not self._is_table or (type(part), head) in self._used or not self._columns.isdisjoint(columns)

        return Rules(may_clear=may_clear)

    def _listen(self, activity: Activity, stated: StatedTask, pooling: list[object], merger: ThreeWay) -> None:
        if self.is_whole:
            return
        needs = [[dict(mode.needs), dict(mode.shares), *pooling] for mode in activity.modes]
        for mode, own in zip(activity.modes, needs, strict=True):
            merger.listen(mode, {"needs": own})
        people = [needs[0], activity.progress is not None]
        report = {"progress.report": stated.progress} if stated.progress else {}
        merger.listen(activity, {"pin.units": people, "progress.units": people, **report})


def _head(key: str) -> str:
    return field_of(key).partition(".")[0]
