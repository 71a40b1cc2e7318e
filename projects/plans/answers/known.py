"""The best plan known for each change to one version of the data, whichever question it was found for.

A version is the portfolio's revision, the status date, the published plan and the kind of search. Finished runs are
the store: each has its change and its totals, and one that bettered nothing has no plan.
"""

from dataclasses import dataclass

import msgspec

from projects.models import Plan, Run
from projects.planning.totals import Totals, margin_of, spread_of, tells_apart
from projects.planning.what_if import WhatIf

NO_CHANGE = WhatIf()
VERSION = ("revision", "status_date", "started_from_id", "steady", "method")
# The others hold work in place, or repeat the best that a search has found.
SEARCHES = (Run.Purpose.BASELINE, Run.Purpose.SEARCH, Run.Purpose.HELP)
QUIET_SEARCHES = 3  # in a row that gain nothing, after which a change has settled
NOISY_SEARCHES = 2  # the last ones, which show the noise
MOST_STARTS = 20


@dataclass(frozen=True)
class Found:
    run: Run
    turn: int  # in the order in which they ended
    changes: WhatIf
    totals: Totals
    plan: Plan | None


def changes_of(run: Run) -> WhatIf:
    return msgspec.convert(run.what_if or {}, WhatIf)


class Known:
    def __init__(self, run: Run) -> None:
        """For the version of the data that this run has copied."""
        runs = Run.objects.filter(totals__isnull=False, **{name: getattr(run, name) for name in VERSION})
        self._found = [
            Found(one, turn, changes_of(one), Totals.stored(one.totals), getattr(one, "plan", None))
            for turn, one in enumerate(runs.select_related("plan").defer("trace").order_by("finished_at", "pk"))
        ]

    def best(self, changes: WhatIf, preferred: Run | None = None) -> Found | None:
        """A plan that was made with fewer people is a plan for more too."""
        suited = (one for one in self._found if one.plan and changes.covers(one.changes))
        return min(suited, key=lambda one: (one.totals, one.run != preferred, one.changes != changes), default=None)

    def is_news(self, changes: WhatIf, totals: Totals) -> bool:
        return all(totals < one.totals for one in self._found if one.plan and one.changes == changes)

    def starts(self, changes: WhatIf) -> list[int]:
        """The plans to search from: its best, the best with no change, and other changes' since its last search."""
        searches = self._searches(changes)
        since = searches[-1].turn if searches else -1
        others = (self.best(one.changes) for one in reversed(self._found) if one.plan and one.turn > since)
        found = filter(None, (self.best(changes), self.best(NO_CHANGE), *others))
        return list(dict.fromkeys(one.plan.pk for one in found if one.plan))[:MOST_STARTS]

    def is_settled(self, changes: WhatIf, seconds: float, beside: list[WhatIf]) -> bool:
        """Whether searches of this length have stopped gaining, and have begun from the gains of those beside it."""
        searches = self._searches(changes)
        if self._is_optimal(changes):
            return True
        if not (searches and self.best(changes)) or any(self._last_gain(other) > searches[-1].turn for other in beside):
            return False
        gained = self._last_gain(changes)
        quiet = sum(one.run.seconds for one in searches if one.turn > gained and not one.run.stop)
        return quiet >= QUIET_SEARCHES * seconds

    def stands(self, changes: WhatIf, seconds: float, beside: list[WhatIf]) -> bool:
        """Whether it need not be searched again. A slightly longer limit would add luck, and little else."""
        return self.is_settled(changes, seconds / 2, beside)

    def noise(self, *compared: WhatIf) -> Totals:
        """By how much the best plans for these may differ by luck: as much as their last searches fell short."""
        noise = Totals.none()
        for changes in compared:
            if (best := self.best(changes)) and not self._is_optimal(changes):
                last = [one.totals for one in self._searches(best.changes)[-NOISY_SEARCHES:]]
                noise = noise.at_least(spread_of([best.totals, *last])).at_least(margin_of(best.totals))
        return noise

    def _searches(self, changes: WhatIf) -> list[Found]:
        return [one for one in self._found if one.changes == changes and one.run.purpose in SEARCHES]

    def _is_optimal(self, changes: WhatIf) -> bool:
        return any(one.plan and one.plan.optimal for one in self._searches(changes))

    def _last_gain(self, changes: WhatIf) -> int:
        """The turn of its first search, or of the last plan for it that was better by more than the margin."""
        first = next((one.turn for one in self._searches(changes)), -1)
        turn, best = -1, None
        for one in (one for one in self._found if changes.covers(one.changes)):
            if best is None or (one.totals < best and tells_apart(best - one.totals, margin_of(best)) > 0):
                turn, best = one.turn, one.totals
        return max(turn, first)
