"""Each release's routes, fields, import paths and migrations stay."""

import hashlib
import json
from importlib import import_module
from pathlib import Path

import pytest

from tests.released.kept import answers, fixture, losses

ROOT = Path(__file__).parents[2]
DROPPED = (".keep_links",)  # each has its upgrade step in the changelog
NAMES = {
    "optimizer": "Impossible InvalidSolution NoPlanFound PlanningError Problem Progress Schedule Search Solution"
    " assign check compile_forecast compile_kernels play_out schedule",
    "projects.exchange.document": "Absence Activity Calendar Mode Pin Pool Portfolio Precedence Progress Project Unit",
    "projects.exchange.reading": "read_path",
    "projects.planning.problem": "prepare",
}


def shapes(schema, node, path):
    """Each way in which the node, or a part of it, may be given: (path, type), (path, choice) or (path, "required")."""
    if "$ref" in node:
        node = schema["components"]["schemas"][node["$ref"].rpartition("/")[2]]
    for option in (*node.get("allOf", ()), *node.get("oneOf", ()), *node.get("anyOf", ())):
        yield from shapes(schema, option, path)
    yield from ((path, f"type {node[key]}") for key in ("type",) if key in node)
    yield from ((path, f"choice {choice}") for choice in node.get("enum", ()))
    yield from ((f"{path}.{name}", "required") for name in node.get("required", ()))
    parts = {**node.get("properties", {}), "0": node.get("items"), "*": node.get("additionalProperties")}
    for name, part in parts.items():
        if isinstance(part, dict):
            yield from shapes(schema, part, f"{path}.{name}")


def promises(schema):
    asked, answered = set(), set()
    for route, operations in schema["paths"].items():
        for method, operation in operations.items():
            for given in operation.get("parameters", ()):
                path = f"{method} {route} ?{given['name']}"
                asked |= {*shapes(schema, given["schema"], path), (path, "required" * given.get("required", False))}
            for media, body in operation.get("requestBody", {}).get("content", {}).items():
                asked.update(shapes(schema, body["schema"], f"{method} {route} {media}"))
            for status, answer in operation["responses"].items():
                answered.add((f"{method} {route} {status}", "given"))
                for media, body in answer.get("content", {}).items():
                    answered.update(shapes(schema, body["schema"], f"{method} {route} {status} {media}"))
    return asked, answered


def breaks(old, new):
    (asked, answered), (asks, answers) = promises(old), promises(new)
    gone = {(path, shape) for path, shape in (asked - asks) | (answered - answers) if shape != "required"}
    # A field that may be sent as any number still takes a whole one.
    gone -= {(path, "type integer") for path, shape in asks if shape == "type number"}
    known = {path for path, _ in asked} | {path.rpartition(" ")[0] for path, _ in answered}
    demanded = {
        (path, "is now required")
        for path, shape in asks - asked
        if shape == "required" and path.rpartition(" " if "?" in path else ".")[0] in known
    }
    return sorted(gone | demanded)


def test_no_route_field_or_filter_has_gone(client, release):
    found = breaks(json.loads(fixture(release, "schema.json")), client.get("/api/v1/schema/").json())
    assert not [(path, shape) for path, shape in found if not path.endswith(DROPPED)]


def test_the_guards_notice_a_break():
    old, new = (json.loads(fixture("9ea9a40", "schema.json")) for _ in range(2))
    del new["paths"]["/api/v1/me/schedule/"]
    del new["components"]["schemas"]["Plan"]["properties"]["tpd"]
    new["components"]["schemas"]["Plan"]["properties"]["handovers"]["type"] = "number"
    new["components"]["schemas"]["PoolRequest"]["required"].append("colour")
    assert {
        ("get /api/v1/me/schedule/ 200", "given"),
        ("get /api/v1/plans/{id}/ 200 application/json.tpd", "type integer"),
        ("get /api/v1/plans/{id}/ 200 application/json.handovers", "type integer"),
        ("post /api/v1/pools/ application/json.colour", "is now required"),
    } <= set(breaks(old, new))
    assert [*losses({"a": [1], "b": 2}, {"a": [1.0], "c": 3})] == [".a.0 was 1, and is 1.0", ".b is gone"]


@pytest.mark.parametrize("module", NAMES)
def test_the_documented_names_can_be_imported(module):
    assert [name for name in NAMES[module].split() if not hasattr(import_module(module), name)] == []


def test_the_documented_library_calls_work(tmp_path, release):
    from optimizer import Search, assign, check, schedule
    from projects.exchange.document import Portfolio
    from projects.exchange.reading import read_path
    from projects.planning.problem import prepare

    kept = answers(release, "sqlite")["api"]
    (tmp_path / "old.json").write_text(json.dumps(kept["portfolio/"] | {"start": kept["plans/5/"]["status_date"]}))
    portfolio = read_path(str(tmp_path / "old.json")).portfolio
    problem, search = prepare(portfolio).problem, Search(work=2000, threads=1)
    solution = assign(problem, schedule(problem, search), search)
    check(problem, solution)
    assert isinstance(portfolio, Portfolio)
    assert len(solution.schedule.starts) == len(problem.activities) > 0


def test_the_released_migrations_are_unchanged():
    files = sorted((ROOT / "projects/migrations").glob("000[123]_*.py"))
    digests = [hashlib.sha256(file.read_bytes()).hexdigest()[:16] for file in files]
    assert digests == ["ff6f0056ae5d927b", "bc4d31826920e1e0", "d060d464eef425d7"]
