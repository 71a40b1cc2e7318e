"""What the released version, commit 9ea9a40, stored and answered, and how a later answer is held to it."""

import json
import lzma
from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"
PROSE = {"text", "cause", "message", "warning"}  # sentences may be reworded


def fixture(name):
    return lzma.decompress((FIXTURES / f"{name}.xz").read_bytes())


def answers(vendor):
    return json.loads(fixture(f"{vendor}-answers.json"))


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
