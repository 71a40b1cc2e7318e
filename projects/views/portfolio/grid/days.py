"""What the Days cell says of the whole activity: that it is done in one go, or spans others."""

import re
from collections.abc import Collection
from itertools import groupby
from typing import NamedTuple

from projects.editing import ActivityEdit, ModeEdit
from projects.exchange.cells import BadCell
from projects.views.portfolio.grid.lengths import Scale, read_length

ONE_GO = re.compile(r"(?<![^\W\d])(not )?(?:in )?one go$", re.IGNORECASE)
SPANS = re.compile(r"spans?(?![^\W\d])(.*)", re.IGNORECASE)
NUMBERS = re.compile(r"(\d{1,10})(?: ?[-–] ?(\d{1,10}))?")


class Days(NamedTuple):
    mode: ModeEdit
    activity: ActivityEdit


def days_text(length: str, in_one_go: bool | None, is_span: bool, spanned: Collection[int]) -> str:
    if not is_span:
        return length + {None: "", True: " in one go", False: " not in one go"}[in_one_go]
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sorted(spanned)), lambda pair: pair[1] - pair[0])]
    parts = (f"{run[0]}-{run[-1]}" if run[2:] else ", ".join(map(str, run)) for run in runs)
    return f"spans {', '.join(parts) or 'all'}"


def read_days(text: str, scale: Scale, numbers: Collection[int]) -> Days:
    """`numbers` are those that a range such as 3-7 may take in."""
    text = " ".join(text.split())
    if found := SPANS.fullmatch(text):
        return Days(read_length("0", scale), ActivityEdit(spans=_spanned(found[1].strip(), numbers), in_one_go=None))
    found = ONE_GO.search(text)
    length = read_length(text[: found.start()].rstrip(" ,") if found else text, scale)
    return Days(length, ActivityEdit(spans=False, in_one_go=not found[1] if found else None))


def _spanned(text: str, numbers: Collection[int]) -> bool | list[int]:
    if text.lower() in ("", "all"):
        return True
    spanned: set[int] = set()
    for part in re.split("[,;]", text):
        if not (found := NUMBERS.fullmatch(part.strip())):
            raise BadCell("Type “spans all” for the whole project, or numbers, such as “spans 3-7, 9”.")
        first, last = sorted((int(found[1]), int(found[2] or found[1])))
        spanned |= {first, last, *(number for number in numbers if first < number < last)}
    return sorted(spanned)
