"""An invented firm that builds process machinery to order, dated from today."""

import secrets
from datetime import timedelta

from projects import editing
from projects.accounts.choices import save_choices
from projects.accounts.logins import link_unit
from projects.demo.hours import add_hours
from projects.demo.money import add_money
from projects.demo.new_orders import new_orders
from projects.demo.notation import Days
from projects.demo.people import EMPLOYEE, QUAY, duties, pools
from projects.demo.quoted import quoted_order
from projects.demo.template import standard_order
from projects.demo.under_way import under_way
from projects.models import Role, Unit, User
from projects.portfolio.calendars import build_calendar
from projects.portfolio.document import Calendar, Portfolio
from projects.storage.history import locked
from projects.storage.storing import store

FIRM = "Alder & Finch Engineering"
CALENDAR = Calendar(country="GB", region="ENG", time_zone="Europe/London")
LOGINS = (
    ("admin", Role.ADMIN, "Alex Finch"),
    ("planner", Role.PLANNER, "Ruth Alder"),
    ("maya", Role.EMPLOYEE, EMPLOYEE),
)


def fill() -> list[tuple[str, str, str]]:
    """Returns each login's username, role and password."""
    sign_ins = [(username, role.value, secrets.token_urlsafe(9)) for username, role, _ in LOGINS]
    with locked():
        admin, _, employee = (
            _login(*sign_in, full_name) for sign_in, (*_, full_name) in zip(sign_ins, LOGINS, strict=True)
        )
        today = editing.save_organisation(admin, {"name": FIRM, "time_zone": CALENDAR.time_zone}).today()
        calendar = build_calendar(CALENDAR, today - timedelta(days=90))
        firm = portfolio(lambda offset: calendar.date(calendar.day(today) + offset))
        add_hours(firm, today)
        store(firm, admin)
        save_choices(admin, {"timesheets": True})
        link_unit(employee, Unit.objects.get(name=EMPLOYEE))
    return sign_ins


def portfolio(day: Days) -> Portfolio:
    projects = [*under_way(day), *new_orders(day), quoted_order(day), standard_order(day)]
    firm = Portfolio(
        crewplan=3, calendar=CALENDAR, calendars=[QUAY], pools=pools(day), duties=duties(), projects=projects
    )
    add_money(firm)
    return firm


def _login(username: str, role: str, password: str, full_name: str) -> User:
    first_name, last_name = full_name.split()
    email = f"{username}@example.com"
    return User.objects.create_user(username, email, password, role=role, first_name=first_name, last_name=last_name)
