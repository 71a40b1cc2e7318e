from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from projects.exchange import limits
from projects.models import Activity, Import, Mode, Project, Upload
from tests.exchange.files import CLEAN, TABLES
from tests.support.reading import words
from tests.support.workshop import client_of


def upload(client, content, name="Pump.csv", query=""):
    return client.post(reverse("import") + query, {"file": SimpleUploadedFile(name, content.encode())}).url


def confirm(client, address, **choices):
    shown = client.post(address, choices).context["preview"]
    return client.post(address, choices | {"fingerprint": shown.fingerprint})


def test_a_file_is_previewed_and_then_imported_once(planner):
    client = client_of(planner)
    address = upload(client, CLEAN.replace("Survey", "<b>Survey</b>"))
    page = client.get(address)
    assert "12 days" in words(page)
    assert b"<b>Survey" not in page.content
    assert not Project.objects.exists()
    fingerprint = page.context["preview"].fingerprint
    assert client.post(address, {"name": "Station", "fingerprint": fingerprint}).url == reverse(
        "project", args=[Project.objects.get(name="Station").pk]
    )
    again = client.post(address, {"fingerprint": fingerprint})
    assert (again.url, Project.objects.count(), Upload.objects.count()) == (reverse("import"), 1, 0)


def test_choices_that_were_not_previewed_are_not_imported(planner):
    client = client_of(planner)
    address = upload(client, CLEAN)
    fingerprint = client.get(address).context["preview"].fingerprint
    page = client.post(address, {"fingerprint": fingerprint, "column:Predecessors": "ignore"})
    assert "Nothing is imported yet" in words(page)
    assert not Project.objects.exists()


def test_all_problems_are_shown_and_nothing_can_be_imported(planner):
    client = client_of(planner)
    page = client.post(upload(client, (TABLES / "refuse-bad-cells.csv").read_text()), {"fingerprint": ""})
    assert all(text in words(page) for text in ("2 problems", "Row 2, column “Duration”", "Row 3"))
    assert b'name="fingerprint"' not in page.content
    assert not Project.objects.exists()


def test_a_projects_own_link_updates_it(planner):
    client = client_of(planner)
    confirm(client, upload(client, CLEAN))
    pk = Project.objects.get().pk
    address = upload(client, CLEAN + "6,Paint,1,5,\n", "v2.csv", f"?project={pk}")
    assert "1 added, 0 changed, 0 deleted" in words(client.get(address))
    confirm(client, address, project=pk)
    assert Activity.objects.filter(project=pk).count() == Activity.objects.count() == 6


def test_an_upload_is_its_owners_alone_and_few_are_kept(planner, admin):
    addresses = [upload(client_of(planner), CLEAN) for _ in range(5)]
    assert client_of(admin).get(addresses[-1]).url == reverse("import")
    assert Upload.objects.count() == 3


def test_what_cannot_be_previewed_is_refused_at_once(planner, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10)
    client = client_of(planner)
    assert "Choose a file or paste rows." in words(client.post(reverse("import"), {"text": " "}))
    assert "larger than" in words(client.post(reverse("import"), {"text": CLEAN}))
    assert not Upload.objects.exists()


def test_odd_choices_are_no_crash(planner):
    client = client_of(planner)
    odd = {"project": "9" * 30, "name": "a\0b", "encoding": "rot13", "column:Name": "\0", "fingerprint": ""}
    assert client.post(upload(client, CLEAN), odd).status_code == 200
    assert client.get(reverse("import-preview", args=[10**30])).url == reverse("import")
    assert not Project.objects.exists()


def test_pasted_rows_can_be_corrected(planner):
    client = client_of(planner)
    assert b"?correct" in client.post(reverse("import"), {"text": "Name,Days\nCut,soon"}, follow=True).content
    assert b"Cut,soon" in client.get(reverse("import") + "?correct").content


def conflicting(client):
    confirm(client, upload(client, "Name,Days\nCut,1\nWeld,2"))
    Mode.objects.update(days=5)
    return upload(client, "Name,Days\nCut,3\nWeld,4"), {"project": Project.objects.get().pk}


def lengths():
    return list(Mode.objects.order_by("activity").values_list("days", flat=True))


def test_each_conflict_has_a_choice_and_the_import_can_be_undone(planner):
    client = client_of(planner)
    address, update = conflicting(client)
    page = client.post(address, update)
    assert "Cut : length Crewplan 5 days File 3 days" in words(page).replace("Cut:", "Cut :")
    shown = page.context["preview"]
    client.post(address, update | {f"conflict:{shown.conflicts[1].key}": "file", "fingerprint": shown.fingerprint})
    assert lengths() == [5, 4]
    assert "Undo the later one first" in words(client.get(reverse("import")))
    undo = reverse("import-undo", args=[Import.objects.first().pk])
    assert "is undone" in words(client.post(undo, follow=True))
    assert "undone already" in words(client.post(undo, follow=True))
    assert lengths() == [5, 5]


def test_a_preview_that_an_edit_has_overtaken_is_shown_again(planner):
    client = client_of(planner)
    address, update = conflicting(client)
    update["all"] = "file"
    fingerprint = client.post(address, update).context["preview"].fingerprint
    Mode.objects.update(days=6)
    assert "Look again" in words(client.post(address, update | {"fingerprint": fingerprint}, follow=True))
    assert lengths() == [6, 6]
