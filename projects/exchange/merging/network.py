from collections.abc import Container, Iterator, Mapping

from msgspec.structs import replace

from projects.exchange.merging.memory import Entry
from projects.exchange.merging.values import values_in
from projects.portfolio.document import Activity, LinkType, Portfolio, Precedence
from projects.portfolio.links import Directory, links_of
from projects.portfolio.spans import spanned_rows

Links = dict[tuple[int, LinkType], Precedence]  # by the predecessor's identity, and the type


class Network:
    """Links by the identity of their activities, so that they survive renaming and renumbering."""

    def __init__(self, *portfolios: Portfolio) -> None:
        self.into: dict[int, Links] = {}
        self.activities: dict[int, Activity] = {}  # an identity is reused once its object is gone
        self._followers: dict[int, list[Activity]] = {}
        self._remembered: set[tuple[int | None, int | None]] = set()
        # By a span's identity, and then by the names that a merge may leave it with: the activities that those mean.
        self.spanned: dict[int, dict[tuple[str | int, ...], list[Activity]]] = {}
        for portfolio in portfolios:
            self._read_spans(portfolio)
            activities = [project.activities for project in portfolio.projects]
            self.activities |= {id(activity): activity for own in activities for activity in own}
            for before, after, link in links_of(portfolio):
                first, second = activities[before[0]][before[1]], activities[after[0]][after[1]]
                self.into.setdefault(id(second), {})[id(first), link.type] = replace(link, activity=0, project=None)
                self._followers.setdefault(id(first), []).append(second)

    def _read_spans(self, portfolio: Portfolio) -> None:
        directory = Directory(portfolio)
        for project in portfolio.projects:
            for span in (activity for activity in project.activities if isinstance(activity.spans, list)):
                others = [project.activities[row] for row in spanned_rows(directory, project, span)]
                self.spanned[id(span)] = {(): others}

    def name_spanned(self, restored: Container[int | None] = ()) -> None:
        """Until `write`, spans list names, which two sides can compare whatever their numbers.

        An activity that has just been restored is back in its spans, but that is nobody's edit.
        """
        for key, lists in self.spanned.items():
            (others,) = lists.values()
            names = sorted(other.name for other in others if other.id not in restored)
            self.spanned[key], self.activities[key].spans = {tuple(names): others}, [*names]

    def carry_spanned(self, source: "Network", standing: Mapping[int, Activity]) -> None:
        """`standing` has the activity that stands here for each of the source's, by identity."""
        for key, lists in list(source.spanned.items()):
            for names, others in list(lists.items()) if key in standing else ():
                present = [standing[id(other)] for other in others if id(other) in standing]
                self.spanned.setdefault(id(standing[key]), {})[names] = present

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
        """Sets each activity's links and what it spans, by number. Returns the activities that lost a predecessor."""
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
                if isinstance(activity.spans, list):
                    lists = self.spanned[id(activity)]
                    others = lists.get(tuple(activity.spans)) or next(iter(lists.values()))
                    kept = [places[id(other)][1] for other in others if id(other) in places]
                    activity.spans = [*sorted(kept)] or True
                if len(found) < len(links):
                    bereft.append(activity)
        return bereft
