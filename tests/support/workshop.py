"""A small firm whose plans are written out day by day, so that tests of schedules do not depend on the search."""

from datetime import date

from django.test import Client

from projects.models import Activity, Organisation, Pool, Project, Run, Unit, User
from projects.plans.publishing import publish
from projects.plans.saving import save_plan
from projects.portfolio import outcome
from projects.storage.snapshot import snapshot
from tests.support import PASSWORD

# Days of March 2027, which begins on a Monday. Today is Wednesday the 3rd.
USUAL = {
    "Survey": {"Ada": [1]},
    "Fit pump": {"Ada": [2, 3, 4, 5, 8], "Ben": [2, 3, 4, 5, 8]},
    "Test pump": {"Ada": [10, 11]},
    "Paint": {"Cy": [3, 4], "Crane": [3, 4]},
}


def march(day):
    return date(2027, 3, day)


def client_of(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


class Workshop:
    """Ada is the given employee, Ben her teammate, and Cy works on other things."""

    def __init__(self, employee, monkeypatch):
        self.today = march(3)
        monkeypatch.setattr(Organisation, "today", lambda organisation: self.today)
        self.project = Project.objects.create(name="Harbour", release=march(1))
        self.fitters = Pool.objects.create(name="Fitters")
        self.ada = self.fitters.units.create(name="Ada", user=employee)
        self.ben, self.cy = self.hire("Ben"), self.hire("Cy")
        self.crane = Pool.objects.create(name="Cranes").units.create(name="Crane", kind="machine")

    def hire(self, name):
        user = User.objects.create_user(name.lower(), f"{name.lower()}@example.com", PASSWORD)
        return self.fitters.units.create(name=name, user=user)

    def activity(self, name):
        activity = self.project.activities.filter(name=name).first()
        if activity is None:
            activity = self.project.activities.create(name=name, number=Activity.objects.count() + 1)
            activity.modes.create(days=1)
        return activity

    def plan(self, work=USUAL, pauses=(), details=None):
        """`work` gives each activity's days by unit, or its hours by day. One who begins after the others takes over.

        `details` gives fields of an activity and of its assignments, by the activity's name.
        """
        activities = [self._planned(name, crew, pauses) for name, crew in work.items()]
        for activity in activities:
            for name, value in (details or {}).get(activity.activity, {}).items():
                for part in activity.assignments if name in ("share", "begins") else [activity]:
                    setattr(part, name, value)
        result = outcome.Outcome(
            status_date=march(1),
            last_day=max(activity.last_day for activity in activities),
            days=[],
            tpd=0,
            weighted_delay=0,
            weighted_days_late=0,
            optimal=False,
            handovers=0,
            imbalance=0,
            projects=[],
            activities=activities,
            links=[],
            pools=[],
        )
        run = Run.objects.create(seconds=1, status_date=march(1), status="done")
        return save_plan(run, snapshot(), result, Organisation.get().revision)

    def publish(self, work=USUAL, pauses=(), details=None):
        return publish(self.plan(work, pauses, details), None)

    def _planned(self, name, crew, pauses):
        activity, days = self.activity(name), sorted({day for worked in crew.values() for day in worked})
        units = {unit.name: unit for unit in Unit.objects.filter(name__in=crew).select_related("pool")}
        assignments = [
            outcome.Assignment(
                unit=unit,
                unit_id=units[unit].pk,
                pool=units[unit].pool.name,
                first_day=march(min(worked)),
                last_day=march(max(worked)),
                worked=[march(day) for day in worked],
                handover=min(worked) > days[0],
                hours=list(worked.values()) if isinstance(worked, dict) else [],
            )
            for unit, worked in crew.items()
        ]
        return outcome.PlannedActivity(
            id=activity.pk,
            project=self.project.name,
            project_id=self.project.pk,
            activity=name,
            number=activity.number,
            group="",
            mode="normal",
            mode_id=activity.modes.get().pk,
            days=len(days),
            first_day=march(days[0]),
            last_day=march(days[-1]),
            state="waiting",
            assumed=False,
            pinned=False,
            pauses=[march(day) for day in pauses if days[0] < day < days[-1] and day not in days],
            handovers=sum(assignment.handover for assignment in assignments),
            assignments=assignments,
            cause=outcome.Cause(kind="choice", text=""),
            sequence=activity.number,
        )
