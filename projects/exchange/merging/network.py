from collections.abc import Iterator

from msgspec.structs import replace

from projects.exchange.merging.memory import Entry
from projects.exchange.merging.values import values_in
from projects.portfolio.document import Activity, LinkType, Portfolio, Precedence
from projects.portfolio.links import links_of

Links = dict[tuple[int, LinkType], Precedence]  # by the predecessor's identity, and the type


class Network:
    """Links by the identity of their activities, so that they survive renaming and renumbering."""

    def __init__(self, *portfolios: Portfolio) -> None:
        self.into: dict[int, Links] = {}
        self.activities: dict[int, Activity] = {}  # an identity is reused once its object is gone
        self._followers: dict[int, list[Activity]] = {}
        self._remembered: set[tuple[int | None, int | None]] = set()
        for portfolio in portfolios:
            activities = [project.activities for project in portfolio.projects]
            self.activities |= {id(activity): activity for own in activities for activity in own}
            for before, after, link in links_of(portfolio):
                first, second = activities[before[0]][before[1]], activities[after[0]][after[1]]
                self.into.setdefault(id(second), {})[id(first), link.type] = replace(link, activity=0, project=None)
                self._followers.setdefault(id(first), []).append(second)

    def remember(self, entries: Iterator[Entry]) -> None:
        self._remembered = {(link.id, entry.id) for entry in entries for link in entry.links}

    def is_edited(self, activity: Activity, base: Entry) -> bool:
        """Whether a link into it was added or changed in Crewplan, or one from it added."""
        known = [(link.id, link.values) for link in base.links]
        links = self.into.get(id(activity), {}).items()
        return any((self.activities[before].id, values_in(link)) not in known for (before, _), link in links) or any(
            (activity.id, follower.id) not in self._remembered for follower in self._followers.get(id(activity), ())
        )

    def write(self, portfolio: Portfolio) -> list[Activity]:
        """Sets each activity's links, by number. Returns the activities that lost a predecessor."""
        places = {
            id(activity): (project.name, number)
            for project in portfolio.projects
            for number, activity in zip(project.numbers(), project.activities, strict=True)
        }
        bereft = []
        for project in portfolio.projects:
            for activity in project.activities:
                links = self.into.get(id(activity), {})
                found = [(*places[before], link) for (before, _), link in links.items() if before in places]
                activity.after = [
                    replace(link, activity=number, project=None if owner == project.name else owner)
                    for owner, number, link in found
                ]
                if len(found) < len(links):
                    bereft.append(activity)
        return bereft
