"""The precedences in an edit of activities."""

from collections import defaultdict
from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from projects.editing.edits import LINK_FIELDS, LinkEdit, Row
from projects.editing.errors import Problems, sentence
from projects.editing.exact import settle
from projects.editing.values import assign
from projects.models import Activity, Precedence, Project
from projects.portfolio.hours_rules import lag_faults
from projects.portfolio.lengths import lag_days

LONGEST_PATH_SHOWN = 30


class Node(NamedTuple):
    """An activity, whether or not it has an id yet."""

    project: int
    number: int


class Links:
    def __init__(self, project: Project, rows: list[Row], deleted: Collection[int], day_hours: float) -> None:
        self._project, self._day_hours = project, day_hours
        self._nodes: dict[int, Node] = {}
        self._names: dict[Node, str] = {}
        self._edited = {Node(project.pk, row.activity.number): row for row in rows}
        self._links: dict[Row, list[tuple[Node, Precedence]]] = {}
        self._projects: set[int] = set()
        if any("after" in row.edit for row in rows):
            self._projects = _upstream(project, [link for row in rows for link in row.edit.get("after", [])])
            stored = Activity.objects.filter(project__in=self._projects).exclude(pk__in=deleted).order_by()
            for pk, owner, number, name in stored.values_list("pk", "project_id", "number", "name"):
                self._nodes[pk] = Node(owner, number)
                self._names[Node(owner, number)] = name
        self._names |= {node: row.activity.name for node, row in self._edited.items()}

    def read(self, row: Row) -> None:
        if "after" not in row.edit:
            return
        old = [] if row.is_new else list(row.activity.links_in.all())
        stored = {
            (self._nodes[link.predecessor_id], link.type): link for link in old if link.predecessor_id in self._nodes
        }
        own = {link.pk: link for link in old}
        links: dict[tuple[Node, str], Precedence] = {}
        for edit in row.edit["after"]:
            if (node := self._predecessor(row, edit)) is None:
                continue
            by_id = own.get(edit.get("id") or 0)
            link = Precedence(pk=by_id.pk if by_id else None, successor=row.activity)
            was = by_id or stored.get((node, edit.get("type", "FS"))) or Precedence()
            for name, messages in self._fill(link, edit, was).items():
                row.refuse(
                    "after",
                    f"The {name.replace('max_', 'maximum ')} of the link from “{self._names[node]}”: {messages[0]}",
                )
            if links.setdefault((node, link.type), link) is not link:
                row.refuse("after", f"There are two {link.type} links from “{self._names[node]}”.")
        if {key: _values(link) for key, link in links.items()} != {key: _values(link) for key, link in stored.items()}:
            for key in links.keys() & stored.keys():
                links[key].pk = stored[key].pk
            self._links[row] = [(node, link) for (node, _), link in links.items()]
            row.changed.append("links")
            row.may_break_pins = True

    def refuse_cycles(self) -> None:
        if not self._links:
            return
        before: dict[Node, list[Node]] = defaultdict(list)
        stored = Precedence.objects.filter(successor__project__in=self._projects).order_by()
        for predecessor, successor in stored.values_list("predecessor_id", "successor_id"):
            if predecessor in self._nodes and successor in self._nodes:
                before[self._nodes[successor]].append(self._nodes[predecessor])
        for row, links in self._links.items():
            before[Node(self._project.pk, row.activity.number)] = [node for node, _ in links]
        try:
            TopologicalSorter(before).prepare()
        except CycleError as error:
            self._blame(error.args[1][:-1])

    def write(self) -> None:
        ids = {node: pk for pk, node in self._nodes.items()}
        ids |= {node: row.activity.pk for node, row in self._edited.items()}
        links = [pair for pairs in self._links.values() for pair in pairs]
        for node, link in links:
            link.predecessor_id = ids[node]
        Precedence.objects.filter(successor__in=[row.activity for row in self._links if not row.is_new]).delete()
        Precedence.objects.bulk_create(link for _, link in links)

    def _fill(self, link: Precedence, edit: LinkEdit, was: Precedence) -> Problems:
        """What a program that knows only types and days leaves out stays as it was."""
        values = _values(was) | {"type": "FS", "lag": 0} | ({} if "lag" in edit else {"lag_hours": None})
        values |= {name: value for name, value in edit.items() if name in LINK_FIELDS}
        for key, other in (("max_lag", "max_lag_hours"), ("max_lag_hours", "max_lag")):
            if key in edit and other not in edit:
                values[other] = None
        problems: Problems = {}
        assign(link, values, problems)
        days, shown = link.lag, lag_days(was, self._day_hours)
        given = {"lag_hours": link.lag_hours} | ({"lag": days} if "lag" in edit or link.lag_hours is None else {})
        lag = settle(given, "lag", shown, {"lag_hours": was.lag_hours})
        link.lag, link.lag_hours, link.crew = lag["lag"] or 0, lag["lag_hours"], link.crew or None
        if days not in (0, shown, lag_days(link, self._day_hours)):
            problems["lag"] = ["Give it in days or in hours, not both."]
        for _, why in () if problems else lag_faults(link, self._day_hours):
            problems["lag"] = [sentence(why)]
        return problems

    def _predecessor(self, row: Row, edit: LinkEdit) -> Node | None:
        if "predecessor" in edit:
            node = self._nodes.get(edit["predecessor"])
            missing = f"There is no activity with the id {edit['predecessor']}."
        else:
            node = Node(edit.get("project") or self._project.pk, edit["number"])
            place = "this" if node.project == self._project.pk else "that"
            missing = f"There is no activity number {node.number} in {place} project."
        if node is None or node not in self._names:
            row.refuse("after", missing)
        elif self._edited.get(node) is row:
            row.refuse("after", f"“{row.activity}” cannot come after itself.")
        else:
            return node
        return None

    def _blame(self, cycle: list[Node]) -> None:
        projects = dict(Project.objects.values_list("pk", "name"))
        names = [
            f"“{self._names[node]}”" + ("" if node.project == self._project.pk else f" ({projects[node.project]})")
            for node in cycle
        ]
        edited = [place for place, node in enumerate(cycle) if self._edited.get(node) in self._links]
        path = names[edited[0] :] + names[: edited[0] + 1]
        if len(path) > LONGEST_PATH_SHOWN:
            path[LONGEST_PATH_SHOWN // 2 : -LONGEST_PATH_SHOWN // 2] = ["…"]
        for place in edited:
            self._edited[cycle[place]].refuse("after", f"This makes a cycle: {' → '.join(path)}.")


def _values(link: Precedence) -> dict[str, Any]:
    return {name: getattr(link, name) for name in LINK_FIELDS}


def _upstream(project: Project, edits: list[LinkEdit]) -> set[int]:
    """The projects that the edited links can lead back to. No cycle passes through any other."""
    ids = {edit["predecessor"] for edit in edits if 0 < edit.get("predecessor", 0) < 2**63}
    front = {project.pk, *(edit.get("project") or project.pk for edit in edits)}
    front |= {activity.project_id for activity in Activity.objects.only("project").in_bulk(ids).values()}
    found: set[int] = set()
    while front:
        found |= front
        links = Precedence.objects.filter(successor__project__in=front).exclude(predecessor__project__in=found)
        front = set(links.order_by().values_list("predecessor__project", flat=True))
    return found
