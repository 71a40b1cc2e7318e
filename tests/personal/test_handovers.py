import pytest
from django.urls import reverse

from projects.models import Assignment, PlannedActivity
from projects.personal.handovers import Stint, handovers
from projects.personal.schedule import schedule_of
from tests.support.workshop import march


def stints(text):
    """In A1-3 +B4-5, A works from the 1st to the 3rd, and B takes over."""
    parts = [(word.startswith("+"), word.lstrip("+")) for word in text.split()]
    return [Stint(ord(w[0]), w[0], "Fitters", march(int(w[1])), march(int(w[3])), handover) for handover, w in parts]


def store_stints():
    columns = ("unit_id", "unit_name", "pool_name", "first_day", "last_day", "handover")
    rows = Assignment.objects.values_list(*columns)
    PlannedActivity.objects.update(crew=[(*row[:3], str(row[3]), str(row[4]), row[5]) for row in rows])


@pytest.mark.parametrize(
    ("crew", "pairs"),
    [
        ("A1-2 +B3-4", "A1>B3"),
        ("A1-2 A5-6", ""),
        ("A1-2 A5-6 +B7-8", "A5>B7"),
        ("A1-2 +B3-4 +A5-6", "A1>B3 B3>A5"),
        ("A1-2 +B3-4 B6-7 +C8-9", "A1>B3 B6>C8"),
        ("A1-2 B1-2 A5-6 +C5-6", "B1>C5"),
        ("A1-2 B1-2 A4-9 B4-5 +C6-9", "B4>C6"),
        ("A1-5 B1-4 +C5-8 +D6-8", "B1>C5 A1>D6"),
        ("A1-3 +B3-5", "A1>B3"),
    ],
)
def test_only_a_stint_that_ends_in_a_handover_has_one(crew, pairs):
    found = [f"{a.unit_name}{a.first_day.day}>{b.unit_name}{b.first_day.day}" for a, b in handovers(stints(crew))]
    assert found == pairs.split()


def test_a_stored_plan_with_a_pause_before_its_handover(workshop, ada):
    workshop.publish({"Weld": {"Ada": [1, 2, 4, 5], "Ben": [8, 9]}}, pauses=[3])
    first = Assignment.objects.get(unit_name="Ada")
    for pk, days in ((first.pk, (1, 2)), (None, (4, 5))):
        first.pk, (first.first_day, first.last_day), first.worked = pk, map(march, days), [str(march(d)) for d in days]
        first.save()
    store_stints()
    assert [job.hands_over_to for job in schedule_of(workshop.ada).jobs] == [[], ["Ben"]]
    assert [job.takes_over_from for job in schedule_of(workshop.ben).jobs] == [["Ada"]]
    assert ada.get(reverse("my-schedule")).context["now"].overdue == []


def test_a_crew_with_the_same_days_reads_alike_as_names_and_as_the_stints_of_older_plans(workshop):
    workshop.publish({"Weld": {"Ada": [1, 2], "Ben": [1, 2]}})

    def company():
        (job,) = schedule_of(workshop.ada).jobs
        return job.teammates, job.takes_over_from, job.hands_over_to, job.is_last

    assert PlannedActivity.objects.get(name="Weld").crew == ["Ada", "Ben"]
    assert company() == (["Ben"], [], [], True)
    store_stints()
    assert company() == (["Ben"], [], [], True)
