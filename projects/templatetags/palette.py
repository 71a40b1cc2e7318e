"""Projects' colours. No two share one on a page, and each has the same on every page."""

from contextvars import ContextVar

from django.core.signals import request_finished, request_started
from django.dispatch import receiver

from projects.models import Project

HUES, SHADES = 10, 6  # the .colour-N and .shade-N classes of app.css
COLOURS = HUES * SHADES

_LIVE = Project.objects.filter(archived=False).order_by("pk").values_list("pk", flat=True)


class Palette:
    def __init__(self, live: list[int]) -> None:
        """With more projects than colours, a page gives them out in the order in which it shows them."""
        self._given: dict[int, str] = {}
        self._free: list[int] = []
        for key in live if len(live) <= COLOURS else ():
            self.of(key)

    def of(self, key: int) -> str:
        if key not in self._given:
            self._free = self._free or list(range(COLOURS))
            # The hue of its id, if that is free, so that other projects' coming and going seldom changes it.
            slot = key % HUES if key % HUES in self._free else self._free[0]
            self._free.remove(slot)
            self._given[key] = f"colour-{slot % HUES}" + f" shade-{slot // HUES}" * (slot >= HUES)
        return self._given[key]


_palette = ContextVar[Palette | None]("palette", default=None)


def colour(key: int | None) -> str:
    if (palette := _palette.get()) is None:
        _palette.set(palette := Palette(list(_LIVE[: COLOURS + 1])))
    return palette.of(key or 0)


@receiver([request_started, request_finished])
def _forget(**_: object) -> None:
    _palette.set(None)
