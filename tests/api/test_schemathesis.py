"""Generated requests, valid and not, to a live server. CREWPLAN_FUZZ_EXAMPLES makes the run longer."""

import os
from collections import Counter

import hypothesis
import schemathesis
from hypothesis import strategies
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from projects import editing
from projects.accounts.invitations import invite
from projects.accounts.keys import create_key
from projects.models import ApiKey, Deletion, Import
from tests.editing.workshop import MONDAY
from tests.storage.test_importing import imported

EXAMPLES = int(os.environ.get("CREWPLAN_FUZZ_EXAMPLES", 3))
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
# Reading comes first and deleting last, parts before their owners, so that requests find something to work on.
METHODS = ["get", "put", "post", "patch", "delete"]
RESOURCES = ["precedences", "modes", "absences", "duties", "activities", "budgets", "units", "pools", "projects"]


def rows_to_work_on(admin, employee, shop, plan):
    editing.report_progress(admin, shop.weld, "started")
    create_key(employee)
    editing.delete_pool(admin, editing.save_pool(admin, None, {"name": "Spare"}))
    return {
        "absences": editing.save_absence(admin, None, {"unit": shop.ann, "first_day": MONDAY, "last_day": MONDAY}),
        "activities": shop.weld,
        "baselines": editing.add_baseline(admin, shop.pump, "Agreed"),
        "budgets": shop.steel,
        "calendars": editing.save_named_calendar(admin, None, {"name": "Nights"}),
        "deletions": Deletion.objects.get(),
        "duties": editing.save_duty(admin, None, {"name": "Support", "unit": shop.bob, "hours": 1}),
        "holidays": editing.save_holiday(admin, None, {"day": MONDAY.replace(day=31)}),
        "imports": Import.objects.get(pk=imported("Name,Days\nCut,1", admin, name="Imported").id),
        "invitations": invite(admin, role="planner", unit=None, email="")[0],
        "keys": ApiKey.objects.get(user=employee),
        "logins": employee,
        "modes": shop.weld.modes.last(),
        "plans": plan,
        "pools": shop.welders,
        "precedences": shop.weld.links_in.get(),
        "projects": shop.pump,
        "runs": plan.run,
        "units": shop.bob,
    }


def turn(operation):
    resource = operation.path.split("/")[3]
    return (
        METHODS.index(operation.method),
        RESOURCES.index(resource) if resource in RESOURCES else -1,
        -len(operation.path),
    )


def test_no_answer_is_a_crash_or_breaks_the_schema(live_server, admin, employee, shop, plan):
    rows = rows_to_work_on(admin, employee, shop, plan)
    headers = {"Authorization": f"Token {create_key(admin)}"}
    schema = schemathesis.openapi.from_url(f"{live_server.url}/api/v1/schema/")
    schema.config.generation.update(with_security_parameters=False)
    operations = sorted((found.ok() for found in schema.get_all_operations()), key=turn)
    answered = Counter()

    def fuzz(operation):
        @hypothesis.seed(1)
        @hypothesis.settings(
            max_examples=EXAMPLES,
            phases=[hypothesis.Phase.generate],
            database=None,
            deadline=None,
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(strategies.one_of([operation.as_strategy(generation_mode=mode) for mode in GenerationMode]))
        def ask(case):
            if "id" in case.path_parameters:
                case.path_parameters["id"] = rows[operation.path.split("/")[3]].pk
            answered[operation.label, case.call_and_validate(headers=headers, checks=CHECKS).status_code] += 1

        ask()

    for operation in operations:
        fuzz(operation)
    print(f"{answered.total()} requests to {len(operations)} operations:", Counter(s for _, s in answered.elements()))
    succeeded = {label for label, status in answered if status < 300}
    assert len(succeeded) > len(operations) / 2, answered
