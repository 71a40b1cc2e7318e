"""Tells `Smith, John`, who is one person, from `Fitter, Crane`, which are two needs."""

import re
from collections import defaultdict
from itertools import pairwise

from projects.exchange.cells import need_name, split_commas
from projects.exchange.questions import Questions

_NAME = re.compile(r"[^\W\d]+(?:[ .'’-]+[^\W\d]+){0,2}\.?")


def names_with_commas(texts: list[str], known: set[str], questions: Questions, of_people: bool) -> set[str]:
    """In lower case, from all the cells of a column."""
    cells = [[part.strip() for part in re.split(r"[;\n]", text)] for text in dict.fromkeys(texts) if len(text) < 2_000]
    has_semicolons = any(len(parts) > 1 for parts in cells)
    lists = [split_commas(part, lambda name: name.lower() in known) for parts in cells for part in parts]
    company: dict[str, set[str]] = defaultdict(set)
    for pieces in lists:
        names = [need_name(piece, known).lower() for piece in pieces]
        for name in names if len(names) < 3 else []:
            company[name].add(",".join(names))
    found = set()
    for pieces in lists:
        for last, first in pairwise(pieces):
            first = need_name(first, known)
            typed = f"{last}, {first}"
            if typed.lower() in found or not (_NAME.fullmatch(last) and _NAME.fullmatch(first)):
                continue
            is_paired = len(pieces) == 2 and all(len(company[name.lower()]) == 1 for name in (last, first))
            stand_alone = any(name in known or name in company[name] for name in (last.lower(), first.lower()))
            if f"{first} {last}".lower() in known:
                proposed = "one"
            elif stand_alone or not (has_semicolons or " " not in last):
                continue
            else:
                proposed = "one" if first.endswith(".") or (is_paired and (has_semicolons or of_people)) else "two"
            if questions.ask("comma", typed, {"one": "one name", "two": "two names"}, proposed, is_guess=True) == "one":
                found |= {typed.lower(), f"{last},{first}".lower()}
    return found
