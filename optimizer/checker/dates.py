"""The rules about lengths, dates, links and budgets."""

from collections import Counter
from collections.abc import Iterator

from optimizer.checker.facts import Facts
from optimizer.paths import critical_paths, delay_of
from optimizer.problem import DAY
from optimizer.solution import BrokenPin


def lengths(facts: Facts) -> Iterator[str]:
    problem, schedule = facts.problem, facts.schedule
    for index, activity in enumerate(problem.activities):
        mode, start, end, actual = facts.mode(index), schedule.starts[index], schedule.ends[index], activity.actual
        if actual and actual.end is not None:
            if (schedule.modes[index], start, end) != (actual.mode, actual.start, actual.end):
                yield f"{problem.label(index)} is finished, but has changed"
            continue
        if activity.spans:
            continue
        begin, finish, paces, size = facts.timings[index]
        if facts.is_elastic(index):
            length = sum(paces)
        elif actual:
            length = (
                actual.remaining * problem.day_minutes if actual.remaining_minutes is None else actual.remaining_minutes
            )
        else:  # work is held to its total, with its crew
            length = (
                sum(paces) if mode.work else mode.days * problem.day_minutes if mode.minutes is None else mode.minutes
            )
        if not paces:
            is_in_place = begin == finish and (start - 1) * DAY < begin <= start * DAY
        else:
            is_in_place = begin // DAY == start and (end - 1) * DAY + paces[-1] <= finish <= end * DAY
            is_in_place &= len(paces) > 1 or finish - begin == paces[0]
        passed = finish - begin if mode.elapsed else facts.office_minutes(finish) - facts.office_minutes(begin)
        most = sum(mode.needs.values())
        faults = {
            "does not last its mode's length": sum(paces) != length or len(paces) != end - start,
            "does not run by the clock": (mode.elapsed or not mode.needs) and passed != length,
            "starts or ends outside its days": not is_in_place,
            "starts or ends on a pause": bool(paces) and not (paces[0] and paces[-1]),
            "does not list its pauses": schedule.pauses[index]
            != [d for d, pace in enumerate(paces, start) if not pace],
            "has a crew of the wrong size": not (mode.fewest or most) <= size <= most if mode.work else size != 0,
            "has started in another mode": actual is not None and schedule.modes[index] != actual.mode,
        }
        yield from (f"{problem.label(index)} {fault}" for fault, is_broken in faults.items() if is_broken)


def limits(facts: Facts) -> Iterator[str]:
    problem, schedule = facts.problem, facts.schedule
    if facts.broken and not problem.bends_pins:
        yield "it breaks pins, and was not asked to"
    for index in facts.open:
        activity, start = problem.activities[index], schedule.starts[index]
        faults = {"starts in the past": start < (activity.actual.resumes if activity.actual else 0)}
        if not activity.actual:
            is_off_day = activity.pinned_start not in (None, start) or activity.pin_is_closed
            is_off_mode = activity.pinned_mode not in (None, schedule.modes[index])
            faults |= {
                "starts before its release": start < problem.projects[activity.project].release,
                "starts before its “not before” date": activity.not_before is not None and start < activity.not_before,
                "starts before its pinned day": activity.pinned_start is not None and start < activity.pinned_start,
                "is not on its pinned day, or is wrongly said not to be": is_off_day
                != (BrokenPin(index, "start") in facts.broken),
                "is not in its pinned mode, or is wrongly said not to be": is_off_mode
                != (BrokenPin(index, "mode") in facts.broken),
            }
        yield from (f"{problem.label(index)} {fault}" for fault, is_broken in faults.items() if is_broken)


def links(facts: Facts) -> Iterator[str]:
    problem = facts.problem

    for link in problem.precedences:
        (earlier, _), (later, has_happened) = (
            facts.event(link.before, link.type[0]),
            facts.event(link.after, link.type[1]),
        )
        lag = link.lag * problem.day_minutes if link.lag_minutes is None else link.lag_minutes
        if link.elapsed or (lag == 0 and link.type != "SF"):
            holds = later >= earlier + lag
        else:
            holds = facts.office_minutes(later) >= facts.office_minutes(earlier) + lag
        if not (holds or has_happened):
            yield f"{problem.label(link.after)} breaks its link from {problem.label(link.before)}"


def budgets(facts: Facts) -> Iterator[str]:
    spent: Counter[int] = Counter()
    for index in range(len(facts.problem.activities)):
        spent.update(facts.mode(index).spends)
    for index, budget in enumerate(facts.problem.budgets):
        if spent[index] > budget.limit:
            yield f"the budget {budget.name} of {facts.problem.projects[budget.project].name} is overspent"


def delay(facts: Facts) -> Iterator[str]:
    problem, ends = facts.problem, dict[int, int]()
    for activity, end in zip(problem.activities, facts.schedule.ends, strict=True):
        ends[activity.project] = max(end, ends.get(activity.project, end))
    paths = critical_paths(problem)
    tpd = sum(delay_of(problem, project, end, paths[project]) for project, end in ends.items())
    if tpd != facts.schedule.tpd:
        yield f"the delay is {tpd}, not {facts.schedule.tpd}"
