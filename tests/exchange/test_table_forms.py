"""However a table was saved, it reads the same."""

import csv
import io

import pytest

from projects.planning.problem import critical_paths
from tests.exchange.files import CLEAN, TABLES, noted, problems_of, project_of, reading_of, rows_of, workbook

READABLE = sorted(path.name for path in TABLES.iterdir() if not path.name.startswith("refuse"))


def cells_of(name):
    data = (TABLES / name).read_bytes()
    text = data.decode("cp1252" if "cp1252" in name else "utf-8-sig")
    return list(csv.reader(io.StringIO(text), delimiter=";" if "semicolons" in name else ","))


def written(rows, separator=",", encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


FORMS = {
    "tabs in UTF-16": lambda rows: written(rows, "\t", "utf-16"),
    "UTF-16 without a mark": lambda rows: written(rows, ",", "utf-16-le"),
    "pasted": lambda rows: written(rows, "\t", lineterminator="\n"),
    "semicolons, all quoted": lambda rows: written(rows, ";", "utf-8-sig", quoting=csv.QUOTE_ALL),
    "old Mac": lambda rows: written(rows, ",", "mac-roman", lineterminator="\r"),
    "DOS": lambda rows: written(rows, ";", "cp850"),
    "declared separator": lambda rows: b"sep=|\r\n" + written(rows, "|"),
    "title and gaps": lambda rows: written([["Plan; draft, v2"], [], *(line for row in rows for line in (row, []))]),
    "margins": lambda rows: written([["", *row, "", ""] for row in rows]),
    "padded": lambda rows: written([[f" {cell} " for cell in row] for row in rows]),
    "workbook": lambda rows: workbook(Plan=[[int(cell) if cell.isdecimal() else cell for cell in row] for row in rows]),
}


@pytest.mark.parametrize("name", READABLE)
def test_each_sample_in_each_form(name):
    portfolio = reading_of((TABLES / name).read_bytes()).portfolio
    [project] = portfolio.projects
    assert (len(project.activities), sum(len(activity.after) for activity in project.activities)) == (5, 5)
    assert critical_paths(portfolio) == {"Pump": 12}
    for form, write in FORMS.items():
        assert reading_of(write(cells_of(name))).portfolio == portfolio, form


@pytest.mark.parametrize("form", ["pasted", "semicolons, all quoted", "workbook"])
def test_the_samples_to_refuse(form):
    [cycle] = problems_of(FORMS[form](cells_of("refuse-cycle.csv")))
    assert "Design → Order parts → Build → Design" in cycle
    soon, nine = (problem.lower() for problem in problems_of(FORMS[form](cells_of("refuse-bad-cells.csv"))))
    assert "row 2, column “duration”: “soon”" in soon
    assert "row 3, column “predecessors”: there is no activity “9”" in nine


@pytest.mark.parametrize(
    "header",
    [
        "id,NAME,duration,PREDECESSORS,resources",
        "Nr.,Vorgangsname,Dauer,Vorgänger,Ressourcennamen",
        "Nr,Aufgabe,Dauer in Tagen,Vorgaenger,Ressourcen",
        "N°,Nom de la tâche,Durée,Prédécesseurs,Noms ressources",
        "Id,Nombre de tarea,Duración,Predecesoras,Nombres de los recursos",
        "ID,Task_Name,Duration (days),DependsOn,Resource_Names",
        "task_code,task_name,target_drtn_hr_cnt,pred_list,rsrc_list\nID,Activity Name,Duration,Predecessors,Resources",
        "ID,Name,Duration,Predecessors,Resources\nNr.,Vorgang,Dauer,Vorgänger,Ressourcen",
        "ID,Name,Duration,Predecessors,Resources\n,,(days),,",
        "ID,Name,Duration,Predecessors,Resources\n(number),(text),(days),(IDs),(pools)",
    ],
)
def test_headers(header):
    assert project_of(header + CLEAN[CLEAN.index("\n") :]) == project_of(CLEAN)


def test_unknown_headers_are_offered_for_mapping():
    text = "Numero,Attività,Durata,Prima,Chi" + CLEAN[CLEAN.index("\n") :]
    proposed = reading_of(text)
    assert [row[:2] for row in rows_of(proposed.portfolio.projects[0])] == [
        row[:2] for row in rows_of(project_of(CLEAN))
    ]
    assert noted(proposed, "as the name", "Attività") and noted(proposed, "as the duration", "Durata")
    assert [(column.label, column.sample) for column in proposed.columns][1:3] == [
        ("Attività", "Survey"),
        ("Durata", "2"),
    ]
    columns = {"attività": "name", "Durata": "duration", "Prima": "predecessors", "Chi": "needs"}
    assert project_of(text, columns=columns) == project_of(CLEAN)


def test_rows_without_headers_are_mapped_by_letter():
    columns = {"Column A": "name", "Column B": "duration"}
    assert rows_of(project_of("Cut\t2\nWeld\t3\n", columns=columns)) == [("Cut", 2, []), ("Weld", 3, [])]


def test_a_column_can_be_left_out():
    reading = reading_of(CLEAN, columns={"Resources": "ignore"})
    assert not reading.portfolio.pools
    assert noted(reading, "not read", "Resources")


def test_one_clear_date_settles_the_others_and_otherwise_the_user_is_asked():
    text = "Name,Days,Not before\nCut,1,01/03/2027\n"
    assert "could be 1 March or 3 January" in problems_of(text)[0]
    assert str(project_of(text, date_order="mdy").activities[0].not_before) == "2027-01-03"
    assert str(project_of(text + "Weld,1,25/03/2027").activities[0].not_before) == "2027-03-01"
    assert "could be" in problems_of(text + "Weld,1,25/03/2027\nPaint,1,03/26/2027")[0]


def test_one_clear_number_settles_the_others_and_otherwise_the_user_is_asked():
    text = "Name;Days;Cost\nCut;1;1.250\n"
    assert "decimal mark" in problems_of(text)[0]
    assert project_of(text, decimal_mark=".").budgets == {"Cost": 1.25}
    assert project_of(text + "Weld;1,5;").budgets == {"Cost": 1250}


def test_other_code_pages():
    text = "Name,Days\nПодготовка площадки,2\nУстановка насоса и проверка,3\n"
    reading = reading_of(text.encode("cp1251"))
    assert reading.portfolio == reading_of(text).portfolio
    assert noted(reading, "Cyrillic")
    assert project_of("Name,Days\nŘez,2\n".encode("cp1250"), encoding="cp1250").activities[0].name == "Řez"


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ('Name,Days\n"Cut,2\nWeld,3\n', "Row 2: It opens a quotation mark"),
        ("ID,Name,Days,After\n1,Cut,2,\n2,Saw,1,\n3,Weld,3,1,2\n", "Row 4: There are more cells than headers"),
        ("Name,Days\n", "no activities"),
        (" \n", "empty"),
    ],
)
def test_broken_tables_name_the_cause(text, problem):
    assert problem in problems_of(text)[0]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1251", "Монтаж опалубки"),
        ("koi8-r", "Монтаж опалубки"),
        ("cp1253", "Εγκατάσταση αντλίας"),
        ("cp1255", "התקנת משאבה"),
        ("cp1256", "صب الخرسانة"),
        ("cp874", "งานฐานราก"),
        ("cp932", "ポンプの設置"),
        ("gb18030", "基础施工"),
        ("cp949", "벽돌 쌓기"),
        ("cp950", "基礎施工"),
        ("cp949", "기초 공사"),
        ("cp1250", "Zkouška čerpadla a řízení, měření těsnosti"),
        ("cp1250", "Wykończenie ścian"),
        ("cp1250", "Tetőfedés és fűtés"),
        ("cp1254", "Kalıp işleri"),
        ("cp1257", "Pamatų įrengimas ir šildymo sistemos priežiūra"),
        ("cp1252", "Größe prüfen"),
        ("cp1252", "José, Müller, Søren: 20 m³ à 5 €"),
        ("cp1252", "¿Instalación?"),
        ("mac-roman", "Größe prüfen"),
        ("cp850", "Größe prüfen"),
        ("cp850", "Diseño y revisión"),
    ],
)
def test_one_name_in_another_script_among_english_headers(encoding, name):
    assert project_of(CLEAN.replace("Survey", f'"{name}"').encode(encoding)).activities[0].name == name


@pytest.mark.parametrize(("encoding", "name"), [("gb18030", "油漆墙面"), ("cp1251", "Кровля"), ("cp1250", "Układ")])
def test_a_guess_shows_the_names_and_the_users_choice_overrules_it(encoding, name):
    data = CLEAN.replace("Survey", name).encode(encoding)
    assert noted(reading_of(data), "The text was read as", "choose another encoding")
    chosen = reading_of(data, encoding=encoding)
    assert chosen.portfolio.projects[0].activities[0].name == name
    assert not noted(chosen, "encoding")


def test_an_accent_far_down_a_file_is_read():
    text = "Name,Days,Notes\n" + f"Cut,1,{'x' * 50_000}\n" * 6 + "Prüfen,1,\n"
    assert {project_of(text.encode(name)).activities[-1].name for name in ("utf-8", "utf-16")} == {"Prüfen"}


@pytest.mark.parametrize("two", ["2.0", "2.0E+00", "２"])
def test_other_spellings_of_a_whole_number(two):
    text = "Project,Priority,ID,Name,Days,After\nP,{0},{0},Cut,{0},\nP,,3,Fit,1,2\nTotal,,,,3,2"
    assert project_of(text.format(two)) == project_of(text.format(2))


@pytest.mark.parametrize("seconds", ["57,600", "57.600", "57\xa0600", "5.76E+04", "57600.0", "2d"])
def test_other_spellings_of_jiras_seconds(seconds):
    project = project_of(f'Summary,Issue key,Assignee,Original estimate\nCut,K-1,Ann,"{seconds}"\nTotal,,,"{seconds}"')
    assert [activity.modes[0].work for activity in project.activities] == [16]
