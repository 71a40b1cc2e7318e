"""A bench whose moves have one best answer, and a hand that makes them through the API.

March 2027      Mo 1  Tu 2  We 3  Th 4  Fr 5  Mo 8
Pump  Cut       Ann -------
      Weld                  Wes -------                  follows Cut
      Ship                            *
Gate  Drill                 Bob -------------            its project starts on the 3rd
"""

from datetime import timedelta

from projects import workers
from projects.models import Activity, Plan, Trial, Unit
from projects.steering import trying
from tests.api.client import Api
from tests.support.workshop import march
from tests.support.yard import job

MONDAY = march(1)


def bench(monday=MONDAY):
    return {
        "pools": [
            {
                "name": "Fitters",
                "units": [{"name": "Ann", "joins": monday}, {"name": "Bob", "joins": monday + timedelta(2)}],
            },
            {"name": "Welders", "units": [{"name": "Wes"}]},
        ],
        "projects": [
            {
                "name": "Pump",
                "release": monday,
                "due": monday + timedelta(4),
                "activities": [
                    job("Cut", 2, {"Fitters": 1}),
                    job("Weld", 2, {"Welders": 1}, after="Cut"),
                    job("Ship", 0, after="Weld"),
                ],
            },
            {"name": "Gate", "release": monday + timedelta(2), "activities": [job("Drill", 3, {"Fitters": 1})]},
        ],
    }


def without_workers(monkeypatch):
    """Trials are answered by `Hand`, in this process."""
    monkeypatch.setattr(workers, "present", lambda: [workers.Worker("here", workers.MOVES_QUEUE, 1)])


def pins():
    found = {one.name: (one.pinned_day, [u.name for u in one.pinned_units.all()]) for one in Activity.objects.all()}
    return {name: pin for name, pin in found.items() if any(pin)}


def starts(plan):
    return {one.activity: one.first_day.day for one in plan.outcome.activities}


class Hand(Api):
    def ask_to_move(self, name, day=None, to=None, instead_of=None, status=202, **more):
        units = {key: Unit.objects.get(name=who).pk for key, who in (("unit", to), ("instead_of", instead_of)) if who}
        body = {"activity": Activity.objects.get(name=name).pk, "first_day": day and march(day), **units, **more}
        return self.post("moves/", body, status=status)

    def answer(self):
        for pk in Trial.objects.filter(status=Trial.Status.QUEUED).values_list("pk", flat=True):
            trying.try_moves(pk)
        return self.get("moves/")

    def move(self, *where, **more):
        self.ask_to_move(*where, **more)
        return self.answer()

    def again(self):
        self.post("moves/again/", status=202)
        return self.answer()

    def keep(self, status=201, **body):
        return self.post("moves/keep/", body, status=status)

    def draft(self, *where, **more):
        self.move(*where, **more)
        return Plan.objects.get(pk=self.keep()["plan"])

    def publish(self, plan, **body):
        return self.post(f"plans/{plan.pk}/publish/", body, status=200)
