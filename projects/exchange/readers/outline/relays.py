"""Tasks that one person hands over to another. Here a crew is on its task throughout, and would wait for both."""

from collections import defaultdict
from datetime import timedelta
from fractions import Fraction

from projects.exchange import limits
from projects.exchange.notes import Notes
from projects.exchange.readers.outline.tasks import NO_TIME, Outline, Resource, Task
from projects.exchange.readers.working_time import WorkingTime, fastest
from projects.portfolio.document import MAX_DAYS


def form_teams(outlines: list[Outline], home: WorkingTime, notes: Notes) -> list[Resource]:
    """Where they cannot all be there throughout, the task needs one of a team. Returns the teams."""
    teams: dict[str, Resource] = {}
    usual = next((outline.calendar for outline in outlines if outline.calendar), home)
    for task in (task for outline in outlines for task in outline.tasks if not task.children):
        way, by_group = task.ways[0], defaultdict(list)
        for resource in (resource for resource in way.stints if resource in way.works):
            by_group[resource.group].append(resource)
        relays = [_relay(task, stinted, usual) for stinted in by_group.values()]
        is_elastic = task.elastic_crew and len(way.shares) > 1 and way.works.keys() == way.shares.keys()
        for people in [list(way.shares)] if is_elastic or _never_meet(task, usual) else filter(None, relays):
            groups = {one.group for one in people}
            name = (groups.pop() if len(groups) == 1 else "") or " or ".join(sorted(one.name for one in people))
            team = teams.setdefault(name, Resource(name))
            team.members += [one for one in people if one not in team.members]
            works = [way.works.pop(one) for one in people if one in way.works]
            way.need(team, max([way.shares.pop(one) for one in people]), sum(works, Fraction()) or None)
            if is_elastic and task.elastic_crew:
                _share_work(task, team, task.elastic_crew[0], min(task.elastic_crew[1], len(people)))
            notes.about("Work that is done in turns needs any of those who share it in the file", task.name, name)
    for team in teams.values():
        calendars = [one.calendar or usual for one in team.members]
        limits.check_count(sum(len(one.changes) for one in calendars), limits.MAX_DAYS_OFF, "days off in one group")
        team.size, team.calendar = Fraction(len(team.members)), fastest(calendars)
    return list(teams.values())


def _share_work(task: Task, team: Resource, fewest: int, most: int) -> None:
    way = task.ways[0]
    way.span, way.work, way.fewest, task.remaining = NO_TIME, way.works.get(team), fewest, None
    way.shares[team], way.counts[team] = way.shares[team] * most, most
    task.why_dates = "its crew is elastic, and before levelling nothing else takes their time"


def _never_meet(task: Task, usual: WorkingTime) -> bool:
    weeks = [(one.calendar or usual).week for one in task.ways[0].shares]
    return len(weeks) > 1 and not task.ignores_resource_calendars and not any(map(all, zip(*weeks, strict=True)))


def _relay(task: Task, stinted: list[Resource], usual: WorkingTime) -> list[Resource]:
    """Those who take turns, of one group: one after another, or one standing in while another is away."""
    way, group = task.ways[0], stinted[0].group
    stints = [way.stints[one] for one in stinted]
    first, last = min(first for first, _ in stints), max(last for _, last in stints)
    days = [first + timedelta(offset) for offset in range(min((last - first).days + 1, MAX_DAYS))]
    hours = [[(one.calendar or usual).minutes(day) for day in days] for one in stinted]
    worked = [day for day, *own in zip(days, *hours, strict=True) if any(own)]
    others = [one for one in way.works if group and one.group == group and one not in way.stints]
    if away := [one for one in others if not all(map((one.calendar or usual).minutes, worked))]:
        return stinted + away
    is_in_turn = max(first for first, _ in stints) >= min(last for _, last in stints)
    return stinted if is_in_turn and any(own != hours[0] for own in hours) else []
