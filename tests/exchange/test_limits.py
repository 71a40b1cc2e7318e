import json
import stat
import zipfile

import pytest

from projects.exchange import limits
from projects.exchange.writers.mspdi.writing import as_mspdi
from projects.exchange.writers.plan_tables import activities_table, workbook_tables
from projects.exchange.writers.sheets import as_csv, as_xlsx
from tests.exchange.files import CLEAN, MISTA, mspdi, problems_of, project_of, task, workbook, zipped
from tests.support.portfolios import portfolio, solve
from tests.support.portfolios import task as job

LAUGHS = '<?xml version="1.0"?><!DOCTYPE Project [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]>'


@pytest.mark.parametrize(
    ("make", "problem"),
    [
        (lambda: bytes(limits.MAX_BYTES + 1), "larger than 50 MB"),
        (lambda: "Name,Days\n" + "Cut,1\n" * 40_000, "more than 30,000 tasks"),
        (lambda: "Name,Days" + ",x" * 17_000, "more than 16,384 columns"),
        (lambda: mspdi(*[task(1, "Cut")] * 30_001), "more than 30,000 tasks"),
        (lambda: mspdi(*[task(n, "Cut", level=n) for n in range(1, 150)]), "outline levels"),
        (lambda: "ID,Name,Days,Parent\n" + "".join(f"{n},T,1,{n + 1}\n" for n in range(1, 2000)), "outline levels"),
        (lambda: "Name,Days\n" + "".join("  " * n + f"T{n},1\n" for n in range(1200)), "outline levels"),
        (lambda: "<Project>" * 5000, "levels of XML"),
        (lambda: '{"crewplan": 1, "pools": ' + "[" * 100_000, "nested too deeply"),
        (lambda: LAUGHS + mspdi(task(1, "&b;")), "entities"),
        (lambda: '<!DOCTYPE p [<!ENTITY e SYSTEM "other.txt">]>' + mspdi(task(1, "&e;")), "entities"),
        (lambda: zipped({"xl/workbook.xml": LAUGHS}), "entities"),
        (lambda: zipped({"../plan.csv": CLEAN}), "outside"),
        (lambda: zipped({"/plan.csv": CLEAN}), "outside"),
        (lambda: zipped({"A.txt": MISTA.replace("j/", "../")}), "outside"),
        (lambda: zipped({"inner.zip": zipped({"plan.csv": CLEAN})}), "packed twice"),
        (lambda: zipped({"plan.csv": CLEAN}, zipfile.ZIP_BZIP2), "unusual method"),
        (lambda: workbook(lambda book: book["Plan"].cell(1_048_576, 16_384, 1), Plan=[["Name"]]), "too large"),
        (lambda: b"%PDF-1.7", "cannot be imported"),
    ],
)
def test_refusals(make, problem):
    [found] = problems_of(make())
    assert problem in found


def test_an_archive_that_swells(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    assert "swells" in problems_of(zipped({"xl/sharedStrings.xml": bytes(2 * limits.MEGABYTE)}))[0]


def test_an_archive_with_a_symbolic_link(tmp_path):
    member = zipfile.ZipInfo("plan.csv")
    member.external_attr = (stat.S_IFLNK | 0o777) << 16
    with zipfile.ZipFile(tmp_path / "plan.zip", "w") as archive:
        archive.writestr(member, "elsewhere.csv")
    assert "link to another file" in problems_of((tmp_path / "plan.zip").read_bytes())[0]


def test_the_limit_on_activities_is_exact(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ACTIVITIES", 5)
    assert len(project_of(CLEAN).activities) == 5
    assert "more than 5 activities" in problems_of(CLEAN + "6,Paint,1,,\n")[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Summary,Issue key,Assignee,Parent\nTop,K-0,A;B;C,\nCut,K-1,,K-0\nFit,K-2,,K-0", "those of a parent"),
        ("ID,Name,Mode,Days,Needs,Parent\n1,Top,,,A;B;C,\n2,Cut,slow,2,,1\n2,Cut,fast,1,,1", "those of a summary"),
        (json.dumps({"name": "B", "lists": [], "cards": [{"id": "c", "name": "T", "idMembers": ["m"] * 6}]}), "needs"),
    ],
)
def test_what_a_small_file_multiplies_is_counted(monkeypatch, content, words):
    monkeypatch.setattr(limits, "MAX_LINKS", 5)
    assert words in problems_of(content)[0]


def test_a_reader_that_stalls_is_stopped(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CHILD_SECONDS", 0)
    assert "was stopped" in problems_of(workbook(Plan=[["Name", "Days"], ["Cut", 1]]))[0]


@pytest.mark.parametrize("format", ["csv", "xlsx", "xml"])
def test_a_plans_export_imports_past_the_limits_of_other_files(monkeypatch, format):
    document = portfolio({"Pump": [job(f"Step {n}", 1, {"Fitters": 1}) for n in range(6)]}, {"Fitters": ["Ann"]})
    outcome = solve(document)
    files = {
        "csv": as_csv(activities_table(outcome, document)),
        "xlsx": as_xlsx(workbook_tables(outcome, document)),
        "xml": as_mspdi("Plan 1", document, outcome),
    }
    for name in ("MAX_ACTIVITIES", "MAX_TASKS", "MAX_MODES", "MAX_XML_ELEMENTS"):
        monkeypatch.setattr(limits, name, 2)
    if format != "xlsx":
        monkeypatch.setattr(limits, "MAX_BYTES", 100)
    assert len(project_of(files[format]).activities) == 6
    assert "more than 2 tasks" in problems_of("Name,Days\n" + "Cut,1\n" * 6)[0]
