from collections.abc import Iterator
from contextlib import contextmanager

from projects.exchange.cells import BadCell
from projects.portfolio.errors import Refused
from projects.portfolio.wording import listed, quoted

_SHOWN = 12


class Notes:
    """What an import guessed, rounded or dropped: one line for each kind, however often it happened."""

    def __init__(self) -> None:
        self._cases: dict[str, dict[str, None]] = {}
        self._faults: list[str] = []

    def add(self, line: str) -> None:
        self._cases.setdefault(line, {})

    def about(self, finding: str, name: str, detail: object = "") -> None:
        self._cases.setdefault(finding, {})[f"{quoted(name)} ({detail})" if detail != "" else quoted(name)] = None

    @contextmanager
    def faults_at(self, place: str) -> Iterator[None]:
        """Gathers bad values, so that all are listed at once."""
        try:
            yield
        except BadCell as error:
            self._faults.append(f"{place}: {error}")

    def refuse_faults(self) -> None:
        if self._faults:
            raise Refused(self._faults)

    def lines(self) -> list[str]:
        return [f"{line}: {listed(list(cases), _SHOWN)}." if cases else line for line, cases in self._cases.items()]
