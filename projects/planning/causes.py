"""Puts what holds an activity's start into words."""

from optimizer.explanations.causes import Cause as Obstacle
from optimizer.explanations.causes import Causes
from optimizer.problem import DAY, Precedence, UnitRef
from projects.planning.problem import Prepared
from projects.planning.shortages import Shortages, other_name
from projects.portfolio.lengths import hours_text, to_hours
from projects.portfolio.outcome import Cause
from projects.portfolio.wording import counted, day_text, span_text

_ONE_GO = "It is done in one go"


def describe_cause(prepared: Prepared, causes: Causes, shortages: Shortages, place: int) -> Cause:
    """What took most of a long wait comes first, since that is what to change. Then comes what holds its last day."""
    wait, cause = causes.wait(place), _last_obstacle(prepared, causes, shortages, place)
    cause.days_waited = int(causes.workload.is_working[wait.days.start : wait.days.stop].sum())
    cause.pause_text = shortages.of_pauses(place)
    if wait.cause.kind in ("shortage", "choice", "day_off", "too_few_hours") and (
        found := shortages.of_wait(place, wait.days)
    ):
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
        elif _waits_to_save(prepared, place, cause.need.supply):
            found.text = f"Its project aims to be cheapest, so it does not take whoever is free. {found.text}"
        if causes.is_in_one_go(place) and cause.day >= causes.schedule.starts[place]:
            found.text = f"{_ONE_GO}. {found.text}"
        if unused := shortages.unused_help(cause.need, cause.day):
            is_late = prepared.index.project_of[place] in causes.late_projects
            why = "the run found no days late to cut that way" if is_late else "its project misses no due date"
            if is_late and prepared.index.projects[prepared.index.project_of[place]].late_cost is not None:
                why += " for less than they cost"
            found.text += f" {unused} not called on, since {why}."
        return found
    if cause.kind in ("rest_of_day", "day_off", "too_few_hours"):
        return _in_one_go(prepared, causes, place, cause)
    if cause.kind == "max_lag":
        assert cause.link
        return _held_back(prepared, causes, cause.link)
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
        "just_in_time": "Its project aims to finish just in time, and has no need of an earlier start.",
        "choice": "No date, link or shortage rules out the day before, but the run found no better plan that way.",
    }
    return Cause(kind=cause.kind, text=texts[cause.kind])


def _waits_to_save(prepared: Prepared, place: int, supply: int | UnitRef) -> bool:
    """Whether it waits for one of its own crew, in a cheapest project. It must not give away who costs less."""
    problem, activity = prepared.problem, prepared.problem.activities[place]
    if not isinstance(supply, UnitRef) or not problem.projects[activity.project].is_thrifty:
        return False
    pools = {pool for mode in activity.modes for pool in mode.needs}.intersection(problem.pools_of(supply))
    colleagues = (problem.unit(ref) for pool in pools for ref in problem.members[pool])
    return supply not in activity.pinned_units and any(one.rate for one in colleagues)


def _in_one_go(prepared: Prepared, causes: Causes, place: int, cause: Obstacle) -> Cause:
    index, when = prepared.index, day_text(prepared.index.calendar.date(cause.day))
    if cause.link:
        text = f"{_link_text(prepared, cause.link)} {_ONE_GO}, and does not fit in the rest of {when}."
        return Cause(kind="one_go", text=text, activities=[cause.link.before])
    if not cause.need:
        first = cause.day
        while first - 1 in causes.wait(place).days and causes.obstacle(place, first - 1).kind == "day_off":
            first -= 1
        days = span_text(index.calendar.date(first), index.calendar.date(cause.day))
        text = f"{_ONE_GO}, and a start {'on' if first == cause.day else 'from'} {days} would run into a day off."
        return Cause(kind="one_go", text=text)
    supply, hours = cause.need.supply, hours_text(to_hours(cause.need.minutes))
    if isinstance(supply, UnitRef):
        who = f"{index.unit(supply).name} does not have"
    else:
        who = f"too few in {index.pools[supply].name} have"
    return Cause(kind="one_go", text=f"{_ONE_GO}, and {who} {hours} to spare on {when}.")


def _held_back(prepared: Prepared, causes: Causes, link: Precedence) -> Cause:
    """The successor's own cause may be just this link, so what keeps it from starting sooner is told here."""
    other = other_name(prepared, link.before, link.after)
    window = f"{window_text(prepared, link)} it {'finishes' if link.from_end else 'starts'}"
    text = f"It is held back, since {other} must {'finish' if link.to_end else 'start'} {window}."
    if (lack := causes.shortage_before(link.after)) and lack.need:
        supply, when = lack.need.supply, day_text(prepared.index.calendar.date(lack.day))
        who = prepared.index.unit(supply) if isinstance(supply, UnitRef) else prepared.index.pools[supply]
        text += f" That cannot be sooner, for lack of {who.name} on {when}."
    return Cause(kind="max_lag", text=text, activities=[link.after])


def window_text(prepared: Prepared, link: Precedence) -> str:
    """A maximum lag, as the words between its successor's event and its predecessor's."""
    most = link.max_lag_minutes or 0
    days, part = divmod(abs(most), DAY if link.elapsed else prepared.index.day_minutes)
    gap = hours_text(to_hours(abs(most))) if part else counted(days, "day")
    gap += " round the clock" * link.elapsed
    return f"within {gap} after" if most > 0 else f"at least {gap} before" if most else "as soon as"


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
