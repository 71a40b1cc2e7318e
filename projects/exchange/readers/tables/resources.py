"""The resources that a file's tables list or name, whatever the letter case."""

import math
from decimal import Decimal
from fractions import Fraction

from projects.exchange import limits
from projects.exchange.readers.outline.tasks import Outline, Resource, Way
from projects.exchange.readers.tables.namesakes import Namesakes
from projects.exchange.readers.tables.table import Table
from projects.exchange.readers.tables.values import Values
from projects.exchange.source import tidy
from projects.exchange.words import plain
from projects.portfolio.document import Pool
from projects.portfolio.validation import is_email
from projects.portfolio.wording import quoted

_MATERIAL = ("material", "materiel", "cost", "kosten", "cout", "costo")


class Resources:
    def __init__(self, pools: list[Pool], values: Values) -> None:
        """`pools` are those that exist, or that the file's people make up."""
        self._values = values
        self._pools = {pool.name.lower(): pool.name for pool in pools}
        self._assigned = 0
        self._materials: dict[str, str] = {}
        self.by_name: dict[str, Resource] = {}
        self.names = {*self._pools, *(unit.name.lower() for pool in pools for unit in pool.units)}
        self._listed: set[Resource] = set()
        self._namesakes = Namesakes(pools, values.former_emails, values.notes)
        self._by_email = {unit.email.lower(): unit.name for pool in pools for unit in pool.units if unit.email}

    def in_use(self, outlines: list[Outline]) -> list[Resource]:
        """Not those who only lead an epic, or are only on items that were left out."""
        needed = {each for outline in outlines for task in outline.tasks for way in task.ways for each in way.shares}
        return [resource for resource in self.by_name.values() if resource in needed or resource in self._listed]

    def person(self, typed: str, account: str) -> Resource:
        """An assignee, whose name is never that of a pool in the singular."""
        name = tidy(typed)
        email = next(filter(is_email, (account, name)), "")
        if (owner := self._by_email.get(email.lower())) and owner.lower() != name.lower():
            self._values.notes.add(f"{quoted(name)} was taken to mean {quoted(owner)}.")
        name = owner or self._namesakes.name_of(name, account)
        resource = self.by_name.setdefault(name.lower(), Resource(name, stated=False))
        resource.unit.email = resource.unit.email or email
        return resource

    def is_pool(self, name: str) -> bool:
        return name.lower() in self._pools

    def is_material(self, name: str) -> bool:
        return tidy(name).lower() in self._materials

    def assign(
        self, way: Way, name: str, share: Fraction, heads: Fraction | int = 0, work: Fraction | None = None
    ) -> None:
        """`heads` is how many units make up the share, where that is more than it takes."""
        self._assigned += 1
        limits.check_count(self._assigned, limits.MAX_LINKS, "needs")
        if material := self._materials.get(tidy(name).lower()):
            way.spend(material, Decimal(share.numerator) / share.denominator)
        else:
            resource = self._named(name)
            heads = math.ceil(max(heads, share)) + way.counts.get(resource, math.ceil(way.shares.get(resource, 0)))
            way.need(resource, share, work)
            if heads > math.ceil(way.shares[resource]):
                way.counts[resource] = heads

    def read(self, table: Table) -> None:
        for row in table.rows:
            name, email = tidy(self._values.text(table, row, "name")), table.text(row, "email")
            if not name:
                continue
            name = self._namesakes.name_of(name, email if is_email(email) else "")
            self.names.add(name.lower())
            if plain(table.text(row, "kind")) in _MATERIAL:
                self._materials[name.lower()] = name
                continue
            resource = self._named(name)
            resource.size = self._values.read(table, row, "count", self._values.share) or resource.size
            resource.stated = "count" in table.columns
            resource.rates = self._values.rates(table, row)
            resource.group = tidy(table.text(row, "group"))
            resource.set_email(email, self._values.notes)
            self._listed.add(resource)

    def _named(self, typed: str) -> Resource:
        name = tidy(typed)
        if is_email(name) or "," in name:
            return self.person(name, "")
        if name.lower() not in self.names and name.lower() not in self.by_name:
            # "2 Fitters" and "Fitter" are the same pool.
            for other in (f"{name}s".lower(), name.lower().removesuffix("s")):
                if other in self._pools or other in self.by_name:
                    meant = self._pools.get(other) or self.by_name[other].name
                    self._values.notes.add(f"{quoted(name)} was taken to mean {quoted(meant)}.")
                    name = meant
                    break
        return self.by_name.setdefault(name.lower(), Resource(name, stated=False))
