"""Precedences, added or tightened since a plan was made, that it does not keep, and windows that have closed sooner."""

from collections.abc import Iterator

from msgspec.structs import replace

from projects.plans.clashes.review import Clash, Review, title
from projects.portfolio.document import Precedence
from projects.portfolio.lengths import DAY_MINUTES, lag_minutes, max_lag_minutes, max_lag_text, to_minutes
from projects.portfolio.links import links_of
from projects.portfolio.outcome import Link, PlannedActivity
from projects.portfolio.plan_words import link_text
from projects.portfolio.wording import listed


def link_clashes(review: Review) -> Iterator[Clash]:
    activities, hours = review.outcome.activities, review.now.day_hours

    def timing(link: Link | Precedence) -> tuple[str, int, bool]:
        return link.type, lag_minutes(link, hours), link.elapsed

    planned = [(activities[link.before].id, activities[link.after].id, link) for link in review.outcome.links]
    kept = {(before, after, timing(link)) for before, after, link in planned}
    bound = {(before, after, link.crew) for before, after, link in planned if link.crew}
    windows = {
        (before, after, link.type, link.elapsed, max_lag_minutes(link, hours)) for before, after, link in planned
    }
    to_come = {work.id: work for work in review.to_come}
    ids = [[activity.id for activity in project.activities] for project in review.now.projects]
    for (project, row), (next_project, next_row), link in links_of(review.now):
        before, after = review.planned.get(ids[project][row]), to_come.get(ids[next_project][next_row])
        if before is None or after is None:
            continue
        if (most := max_lag_minutes(link, hours)) is not None and _is_open(review, after, link):
            # A plan lists the windows that it missed itself.
            is_known = (before.id, after.id, link.type, link.elapsed, most) in windows
            is_listed = is_known and _least_gap(review, before, after, link) > most
            if not is_listed and _least_gap(review, _as_reported(review, before), after, link) > most:
                window = f"its maximum lag of {max_lag_text(link)} from {title(before)}"
                text = f"{title(after)} is planned too late for {window}."
                yield Clash("link", text, after.first_day, after.id)
        if after.state != "waiting":
            continue
        if (before.id, after.id, timing(link)) not in kept and _is_too_early(review, before, after, link):
            text = f"{title(after)} now follows {title(before)} ({link_text(link)}), but is planned too early for that."
            yield Clash("link", text, after.first_day, after.id)
        if link.crew and (before.id, after.id, link.crew) not in bound and (fault := _crews(before, after, link)):
            yield Clash("link", f"{title(after)} now needs {fault}.", after.first_day, after.id)


def _is_too_early(review: Review, before: PlannedActivity, after: PlannedActivity, link: Precedence) -> bool:
    def gap(*, elapsed: bool) -> int:
        earliest = _edge(review, before, link.type[0], latest=False, elapsed=elapsed)
        return _edge(review, after, link.type[1], latest=True, elapsed=elapsed) - earliest

    lag = lag_minutes(link, review.now.day_hours)
    # Working time stands still while the organisation is closed, so it cannot put a weekend's work in order.
    is_out_of_order = lag >= 0 and link.type[1] == "S" and bool(after.days) and gap(elapsed=True) < 0
    return is_out_of_order or gap(elapsed=link.elapsed) < lag


def _is_open(review: Review, after: PlannedActivity, link: Precedence) -> bool:
    """Whether the start or finish that the link holds is still to come."""
    report = review.new[after.id].progress
    has_started = report.state != "waiting" if report else after.state != "waiting" or after.first_day < review.today
    return link.type[1] == "F" or not has_started


def _as_reported(review: Review, work: PlannedActivity) -> PlannedActivity:
    """A report gives no hour, so it is taken to be late in its day."""
    report = review.new[work.id].progress
    if report and report.first_day and report.first_day != work.first_day:
        work = replace(work, first_day=report.first_day, begins=to_minutes(review.outcome.day_hours))
    if report and report.last_day and report.last_day != work.last_day:
        work = replace(work, last_day=report.last_day, ends=None)
    return work


def _least_gap(review: Review, before: PlannedActivity, after: PlannedActivity, link: Precedence) -> int:
    latest = _edge(review, before, link.type[0], latest=True, elapsed=link.elapsed)
    return _edge(review, after, link.type[1], latest=False, elapsed=link.elapsed) - latest


def _edge(review: Review, work: PlannedActivity, end: str, *, latest: bool, elapsed: bool) -> int:
    """Its start or finish, in minutes of working or elapsed time. A milestone may be at either end of its day."""
    whole = to_minutes(review.outcome.day_hours)
    if not work.days:
        day, minute = work.first_day, whole * latest
    elif end == "S":
        day, minute = work.first_day, work.begins
    else:
        day, minute = work.last_day, whole if work.ends is None else work.ends
    if elapsed:
        return day.toordinal() * DAY_MINUTES + minute
    return review.calendar.day(day) * whole + min(minute, whole) * review.calendar.is_working(day)


def _crews(before: PlannedActivity, after: PlannedActivity, link: Precedence) -> str:
    first, second = ({stint.unit for stint in work.assignments} for work in (before, after))
    if link.crew == "different":
        both = listed(sorted(first & second))
        return both and f"other people than {title(before)}, but has {both} on both"
    for pool in sorted({stint.pool for stint in before.assignments} & {stint.pool for stint in after.assignments}):
        first, second = ({stint.unit for stint in work.assignments if stint.pool == pool} for work in (before, after))
        if not (first <= second or second <= first):
            return f"the same people as {title(before)}, but has {listed(sorted(second - first))}"
    return ""
