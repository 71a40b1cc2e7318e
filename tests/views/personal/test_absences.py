import pytest
from django.urls import reverse, reverse_lazy

from projects.models import Absence, Organisation
from tests.support.reading import words
from tests.support.workshop import client_of, march

URL = reverse_lazy("my-absences")


def stored():
    return list(Absence.objects.values_list("unit__name", "first_day", "last_day"))


def test_a_single_day_needs_one_date_and_outdates_the_plan(workshop, ada):
    plan = workshop.publish().plan
    text = words(ada.post(URL, {"first_day": "2027-03-09", "unit": workshop.ben.pk}, follow=True))
    assert stored() == [("Ada", march(9), march(9))]
    assert "clashes" not in text
    assert Organisation.get().revision > plan.revision


def test_a_clash_is_saved_with_a_warning_that_stays_until_replanned(workshop, ada):
    workshop.publish()
    text = words(ada.post(URL, {"first_day": "2027-03-05", "last_day": "2027-03-10"}, follow=True))
    assert "It clashes with your work on “Fit pump” and “Test pump”" in text
    assert "Fit pump (Harbour), Fri 5 Mar to Mon 8 Mar 2027Test pump (Harbour), Wed 10 Mar 2027" in words(ada.get(URL))
    workshop.publish({"Test pump": {"Ada": [11, 12]}})
    assert "still has you on" not in words(ada.get(URL))


def test_past_days_and_finished_work_do_not_clash(workshop, ada):
    workshop.publish()
    assert "clashes" not in words(ada.post(URL, {"first_day": "2027-03-01", "last_day": "2027-03-02"}, follow=True))
    ada.post(reverse("progress", args=[workshop.activity("Fit pump").pk]), {"state": "done"})
    assert "clashes" not in words(ada.post(URL, {"first_day": "2027-03-05"}, follow=True))


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({}, "required"),
        ({"first_day": "2027-03-09", "last_day": "2027-03-08"}, "before the first"),
        ({"first_day": "9999-12-31"}, "2199"),
        ({"first_day": "2027-03-09", "note": "a\0"}, "Null characters"),
    ],
)
def test_bad_absences_are_explained(ada, fields, error):
    assert error in words(ada.post(URL, fields))
    assert stored() == []


def test_only_the_owner_edits_and_deletes(workshop, ada, admin):
    absence = workshop.ada.absences.create(first_day=march(9), last_day=march(9), note="Dentist")
    url, edit = reverse("my-absence", args=[absence.pk]), {"first_day": "2027-03-15", "version": 1}
    for other in (client_of(workshop.ben.user), client_of(admin)):
        assert {other.get(url).status_code, other.post(url, edit).status_code} == {404}
        assert other.post(url + "delete/").status_code == 404
        assert "Dentist" not in other.get(URL).text
    assert stored() == [("Ada", march(9), march(9))]
    ada.post(url, edit)
    assert stored() == [("Ada", march(15), march(15))]
    assert "Someone else changed" in words(ada.post(url, edit | {"first_day": "2027-03-16"}))
    ada.post(url + "delete/")
    assert stored() == []


def test_a_page_opened_earlier_does_not_delete_an_absence_that_has_changed(workshop, ada):
    absence = Absence.objects.create(unit=workshop.ada, first_day=march(8), last_day=march(8))
    assert 'name="version" value="1"' in ada.get(reverse("my-absence", args=[absence.pk])).text.partition("<form")[2]
    Absence.objects.update(last_day=march(12), version=2)
    page = ada.post(reverse("my-absence-delete", args=[absence.pk]), {"version": 1}, follow=True)
    assert "Someone else changed" in words(page) and Absence.objects.exists()
