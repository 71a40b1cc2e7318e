from datetime import date

import pytest

from projects import demo
from projects.models import Activity, HoursWorked, Organisation, Project, Unit, User
from projects.personal.schedule import schedule_of
from tests.support.plans import make_plan


@pytest.mark.parametrize(
    ("today", "next_working_day"),
    [
        (date(2027, 3, 3), date(2027, 3, 3)),
        (date(2027, 3, 6), date(2027, 3, 8)),
        (date(2026, 12, 25), date(2026, 12, 29)),
    ],
    ids=["weekday", "weekend", "holiday"],
)
def test_the_demo_can_be_planned_and_its_employee_has_work(db, set_today, today, next_working_day):
    set_today(today)
    sign_ins = demo.fill()
    plan = make_plan()
    assert (Project.objects.count(), Activity.objects.count(), Unit.objects.count()) == (8, 112, 26)
    assert [role for _, role, _ in sign_ins] == ["admin", "planner", "employee"]
    assert all(User.objects.get(username=name).check_password(password) for name, _, password in sign_ins)
    jobs = schedule_of(User.objects.get(role="employee").unit).jobs
    assert any(next_working_day in job.worked for job in jobs)
    assert Organisation.get().timesheets and HoursWorked.objects.filter(unit_name=demo.EMPLOYEE).exists()
    assert any(project.days_lost for project in plan.outcome.projects)
    assert (len(plan.outcome.projects), plan.broken_pins, plan.left_out) == (6, 0, 0)
