"""A studio whose one designer holds everything up, and a way to do queued runs without a worker.

March 2027      Mo 1  Tu 2  We 3  Th 4  Fr 5  Mo 8  Tu 9  We 10
Site   Design   Dee -------------
       Build                      a coder ---                      due on the 5th
App    Sketch                     Dee -------------
       Code                                         a coder ----   due on the 5th too, but Site matters more
Audit  Check    Tess ------
Flyer  Draw     one day of Dee's, due on the 1st, and tentative
"""

from contextlib import nullcontext
from unittest.mock import patch

import pytest

from projects import tasks
from projects.models import Organisation
from projects.runs import dispatch
from tests.support.workshop import march
from tests.support.yard import Yard, job


def project(name, *activities, **more):
    return {"name": name, "release": march(1), "activities": list(activities), **more}


STUDIO = {
    "crewplan": 2,
    "pools": [
        {"name": "Designers", "units": [{"name": "Dee"}]},
        {"name": "Coders", "units": [{"name": "Cy"}, {"name": "Col"}]},
        {"name": "Testers", "units": [{"name": "Tess"}]},
    ],
    "projects": [
        project(
            "Site",
            job("Design", 3, {"Designers": 1}),
            job("Build", 2, {"Coders": 1}, "Design"),
            due=march(5),
            priority=2,
        ),
        project("App", job("Sketch", 3, {"Designers": 1}), job("Code", 2, {"Coders": 1}, "Sketch"), due=march(5)),
        project("Audit", job("Check", 2, {"Testers": 1})),
        project("Flyer", job("Draw", 1, {"Designers": 1}), due=march(1), priority=9, tentative=True),
    ],
}


@pytest.fixture
def studio(admin, monkeypatch):
    studio = Yard(admin, STUDIO)
    monkeypatch.setattr(Organisation, "today", lambda organisation: studio.today)
    return studio


def do_next_search():
    run = dispatch.current_run()
    # A heartbeat's thread would wait in vain for the test's transaction, whenever a search was slow enough to need one.
    with patch("projects.runs.islands.repeating", nullcontext), patch("projects.runs.finishing.repeating", nullcontext):
        tasks.schedule_run(run.pk)
        tasks.assign_run(run.pk)
    run.refresh_from_db()
    return run


def do_next_run():
    """A run begins again for each project that it leaves out, and a what-if until it has settled."""
    while (run := do_next_search()).is_active:
        pass
    return run


def do_all_runs():
    return [do_next_run() for _ in iter(dispatch.current_run, None)]
