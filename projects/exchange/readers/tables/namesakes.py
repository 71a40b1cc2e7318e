"""Keeps apart people of one name who have different e-mail addresses or accounts."""

from collections import defaultdict
from collections.abc import Mapping

from projects.exchange.notes import Notes
from projects.exchange.source import tidy
from projects.portfolio.document import MAX_NAME, Pool
from projects.portfolio.wording import quoted


class Namesakes:
    def __init__(self, pools: list[Pool], former: Mapping[int, set[str]], notes: Notes) -> None:
        self._notes = notes
        # By the name in the file, then by address. Accounts cannot be compared with addresses, so each has its own.
        self._names: dict[tuple[str, bool], dict[str, str]] = defaultdict(dict)
        for unit in (unit for pool in pools for unit in pool.units):
            for email in filter(None, [unit.email, *former.get(unit.id or 0, ())]):
                for name in {unit.name, unit.name.removesuffix(f" ({email})")}:
                    self._names[name.lower(), True][email.lower()] = unit.name

    def name_of(self, name: str, contact: str) -> str:
        """The first keeps the name. Each other gets their address or account after it."""
        if not contact:
            return name
        others = self._names[name.lower(), "@" in contact]
        if contact.lower() not in others:
            mark = contact if "@" in contact else contact[-6:]
            others[contact.lower()] = tidy(f"{name[: MAX_NAME // 2]} ({mark})") if others else name
            if len(others) > 1:
                finding = "People of one name with different e-mail addresses or accounts were kept apart"
                self._notes.about(finding, name, f"the other is {quoted(others[contact.lower()])}")
        return others[contact.lower()]
