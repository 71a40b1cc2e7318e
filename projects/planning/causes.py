"""Puts what holds an activity's start into words."""

from optimizer.explanations.causes import Causes
from optimizer.problem import DAY, Precedence, UnitRef
from projects.planning.problem import Prepared
from projects.planning.shortages import Shortages, other_name
from projects.portfolio.lengths import hours_text, to_hours
from projects.portfolio.outcome import Cause
from projects.portfolio.wording import counted, day_text


def describe_cause(prepared: Prepared, causes: Causes, shortages: Shortages, place: int) -> Cause:
    """What took most of a long wait comes first, since that is what to change. Then comes what holds its last day."""
    wait, cause = causes.wait(place), _last_obstacle(prepared, causes, shortages, place)
    cause.days_waited = int(causes.workload.is_working[wait.days.start : wait.days.stop].sum())
    cause.pause_text = shortages.of_pauses(place)
    if wait.cause.kind in ("shortage", "choice") and (found := shortages.of_wait(place, wait.days)):
        lead, leave = found
        if leave:  # its dates are given once
            cause.text = cause.text.replace(f", and {leave.text}.", ".").replace(leave.text, "is not there")
        cause.text = f"{lead.text} {cause.text}"
        if not cause.pool:
            cause.kind, cause.pool, cause.activities = lead.kind, lead.pool, []
        elif lead.kind == "absence" and lead.pool == cause.pool:
            cause.kind = lead.kind
    return cause


def _last_obstacle(prepared: Prepared, causes: Causes, shortages: Shortages, place: int) -> Cause:
    cause = causes.wait(place).cause
    if cause.kind == "shortage":
        assert cause.need
        found = shortages.of_day(place, cause.need, cause.day)
        bond = next((link for link in prepared.problem.links_into[place] if link.crew), None)
        if bond and isinstance(cause.need.supply, UnitRef):  # a colleague may be free, so say why that is no help
            found.text = f"{_crew_text(prepared, bond)} {found.text}"
        return found
    if cause.link:
        text = _crew_text(prepared, cause.link) if cause.kind == "choice" else _link_text(prepared, cause.link)
        return Cause(kind=cause.kind, text=text, activities=[cause.link.before])
    activity, past = prepared.index.activities[place], prepared.status.past.get(place)
    texts = {
        "status_date": "It starts on the plan's first day.",
        "release": "It starts on its project's earliest start.",
        "not_before": f"It may not start before {day_text(activity.not_before or prepared.index.status_date)}.",
        "pin": "Its start is pinned.",
        "progress": f"It is {'assumed' if past and past.assumed else 'reported'} to have started on that day.",
        "steady": "It keeps its published date: bringing it forward would gain too little.",
        "choice": "No date, link or shortage rules out the day before, but the run found no better plan that way.",
    }
    return Cause(kind=cause.kind, text=texts[cause.kind])


def _link_text(prepared: Prepared, link: Precedence) -> str:
    minutes = abs(prepared.problem.lag_of(link))
    if link.lag_minutes is None or (link.elapsed and not minutes % DAY):
        lag = counted(abs(link.lag), "elapsed day" if link.elapsed else "day")
    else:
        lag = hours_text(to_hours(minutes)) + " round the clock" * link.elapsed
    gap = f"{lag} {'after' if prepared.problem.lag_of(link) > 0 else 'before'} " if minutes else ""
    other = f"{other_name(prepared, link.after, link.before)} {'finishes' if link.from_end else 'starts'}"
    return f"It cannot {'finish' if link.to_end else 'start'} until {gap}{other}."


def _crew_text(prepared: Prepared, link: Precedence) -> str:
    people = "the same people as" if link.crew == "same" else "different people from"
    return f"It waits for {people} {other_name(prepared, link.after, link.before)}."
