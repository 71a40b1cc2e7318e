"""What the mergers of people, duties and calendars have in common. Several files may speak of these."""

from dataclasses import dataclass

from projects.exchange.merging.memory import SharedMemory
from projects.exchange.merging.three_way import Rules, ThreeWay
from projects.exchange.notes import Notes
from projects.exchange.source import Format


@dataclass
class Sharing:
    memory: SharedMemory  # is brought up to date as the merge goes
    merger: ThreeWay
    format: Format
    is_admin: bool
    # The file is a whole new version of the one that is remembered. A table may hold only some people or months.
    is_complete: bool

    @property
    def notes(self) -> Notes:
        return self.merger.notes

    @property
    def rules(self) -> Rules:
        return Rules(may_clear=lambda key: self.is_complete)
