"""What each release, named by its commit, stored and answered, and how a later answer is held to it."""

import json
import lzma
from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"
RELEASES = ["9ea9a40", "ce2413f"]
PROSE = {"text", "cause", "message", "warning"}  # sentences may be reworded


def fixture(release, name):
    return lzma.decompress((FIXTURES / release / f"{name}.xz").read_bytes())


def answers(release, vendor):
    return json.loads(fixture(release, f"{vendor}-answers.json"))


def upgraded(kept):
    """With the one change that upgrading makes: the pin of an unpublished move goes back into its draft."""
    api = kept["api"]
    for move in (move for run in api["runs/"]["results"] for move in run.get("moves", ())):
        (activity,) = (row for row in api["activities/"]["results"] if row["id"] == move["activity"])
        activity |= {"pinned_day": None, "version": activity["version"] + 1}
        for project in api["portfolio/"]["projects"]:
            for written in project["activities"]:
                if written["name"] == activity["name"]:
                    del written["pin"]
        api["history/"]["count"] += 1
        api["history/"]["results"].insert(0, {"kind": "change"})
        for route in [route for route in api if route.endswith("/clashes/")]:
            left = [clash for clash in api[route]["results"] if clash["kind"] != "pin"]
            api[route] |= {"count": len(left), "results": left}
    return kept


def losses(old, new, path=""):
    """Keys may be added. Every old one keeps its value and its JSON type, but for the document's version."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{path}.{key} is gone"
            elif key != "crewplan" and not (key in PROSE and isinstance(new[key], str)):
                yield from losses(value, new[key], f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for place, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{path}.{place}")
    elif old != new or type(old) is not type(new):
        yield f"{path} was {old!r:.100}, and is {new!r:.100}"
