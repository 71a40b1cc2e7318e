"""A span in an outcome. Its dates and its state are those of the work that it spans."""

from datetime import date

from projects.portfolio.document import State
from projects.portfolio.outcome import Cause, PlannedActivity
from projects.portfolio.wording import listed, quoted


def period_of(spanned: list[PlannedActivity]) -> tuple[date, date]:
    return min(one.first_day for one in spanned), max(one.last_day for one in spanned)


def state_of(spanned: list[PlannedActivity]) -> State:
    states = {one.state for one in spanned}
    return states.pop() if len(states) == 1 else "started"


def cause_of(spanned: list[PlannedActivity], is_whole_project: bool) -> Cause:
    names = "its whole project" if is_whole_project else listed([quoted(one.activity) for one in spanned])
    return Cause(kind="span", text=f"It spans {names}.")
