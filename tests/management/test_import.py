import json
import os
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command

from projects.models import Mode, Pool, Project
from tests.exchange.files import TABLES


def test_a_new_data_folder_needs_no_setting_up(tmp_path):
    command = [sys.executable, "-c", "from scheduler_site.cli import main; main()", "import", TABLES / "clean.csv"]
    done = subprocess.run(
        [*command, "--json"], capture_output=True, env=os.environ | {"CREWPLAN_DATA_DIR": str(tmp_path)}
    )
    [project] = json.loads(done.stdout)["projects"]
    wanted = {"name": "clean", "activities": 5, "links": 5, "critical_path": 12, "work_hours": 144}
    assert {key: project[key] for key in wanted} == wanted


def test_a_dry_run_saves_nothing(db, capsys):
    call_command("import", TABLES / "semicolons-cp1252.csv", "--dry-run")
    printed = capsys.readouterr().out
    assert "5 activities, 5 links, critical path 12 days" in printed
    assert "read as Western European" in printed
    assert not Project.objects.exists()


def test_a_question_names_the_option_that_answers_it(db, tmp_path):
    path = tmp_path / "Pump.csv"
    path.write_text("Name,Giorni,Release\nCut,1,01/03/2027")
    with pytest.raises(CommandError, match="--column"):
        call_command("import", path)
    with pytest.raises(CommandError, match="--date-order"):
        call_command("import", path, "--column", "Giorni=duration")
    call_command("import", path, "--column", "Giorni=duration", "--date-order", "dmy")
    assert str(Project.objects.get().release) == "2027-03-01"


def test_freeing_dates_and_pooling(db, tmp_path, capsys):
    path = tmp_path / "Pump.csv"
    path.write_text("Name,Days,Start,Finish,Who\nCut,1,2027-03-01,2027-03-01,Ann\nWeld,1,2027-03-15,2027-03-15,Bo")
    call_command("import", path, "--json", "--free-dates", "--pool", "Ann=Crew", "--pool", "Bo=Crew")
    [shown] = json.loads(capsys.readouterr().out)["projects"]
    assert (shown["file_finish"], shown["unlevelled_finish"], shown["work_hours"]) == ("2027-03-15", "2027-03-01", 16)
    assert [pool.name for pool in Pool.objects.all()] == ["Crew"]


def test_choosing_in_a_conflict_and_undoing(db, tmp_path, capsys):
    path = tmp_path / "Pump.csv"
    path.write_text("Name,Days\nCut,1")
    call_command("import", path)
    Mode.objects.update(days=5)
    path.write_text("Name,Days\nCut,3")
    call_command("import", path, "--update")
    assert "length\n  * crewplan: 5 days\n    file: 3 days" in capsys.readouterr().out
    call_command("import", path, "--update", "--dry-run", "--json")
    shown = json.loads(capsys.readouterr().out)
    for wrong, words in (("0000=file", "another dry run"), ("file", "is no choice")):
        with pytest.raises(CommandError, match=words):
            call_command("import", path, "--update", "--choose", wrong)
    choice = ["--choose", f"{shown['conflicts'][0]['key']}=file", "--fingerprint", shown["fingerprint"]]
    call_command("import", path, "--update", "--json", *choice)
    assert Mode.objects.get().days == 3
    call_command("import", "--undo", json.loads(capsys.readouterr().out)["id"])
    assert Mode.objects.get().days == 5


def test_solve_takes_the_options_of_an_import_and_prints_accents_under_an_ascii_locale(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_bytes("Name,Days,Needs,Status\nŘez,2,Ann,\nFit,soon,,\nSaw,1,,Nic\n".encode("cp1250"))
    options = ["--encoding", "cp1250", "--skip-damaged", "--answer", "status:Nic=dropped", "--pool", "Ann=Crew"]
    done = subprocess.run(
        [
            sys.executable,
            "-c",
            "from scheduler_site.cli import main; main()",
            "solve",
            path,
            "--json",
            "--work",
            "100",
            *options,
        ],
        capture_output=True,
        env=os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    )
    [activity] = json.loads(done.stdout)["activities"]
    assert (activity["activity"], activity["assignments"][0]["pool"]) == ("Řez", "Crew")


def test_a_missing_file(db, tmp_path):
    with pytest.raises(CommandError, match="No such file"):
        call_command("import", tmp_path / "gone.csv")


def test_reading_loads_neither_django_nor_spreadsheet_libraries():
    code = "import sys, projects.exchange.reading; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"django", "openpyxl", "python_calamine", "defusedxml"} & set(loaded)
