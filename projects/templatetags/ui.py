from datetime import date
from functools import cache
from typing import NamedTuple

from django import template
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import dateformat
from django.utils.html import format_html
from django.utils.safestring import SafeString

from projects.models import Organisation, Plan, User
from projects.plans import publishing
from projects.portfolio.document import WEEKDAYS
from projects.templatetags.icons import ICONS
from projects.templatetags.palette import HUES, colour

register = template.Library()

# Each link is a label, an icon and a URL name.
PLANNING = [
    ("Home", "home", "home"),
    ("Published plan", "gantt", "plan-published"),
    ("All plans", "layers", "plans"),
    ("What-if", "flask", "what-if"),
]
HOURS = [("Hours worked", "check", "timesheets")]
MONEY = [("Money", "money", "money")]
PORTFOLIO = [
    ("Projects", "folder", "projects"),
    ("People", "people", "people"),
    ("Calendar", "calendar", "calendar"),
    ("Import and export", "upload", "import"),
    ("History", "clock", "history"),
]
ADMINISTRATION = [("Logins", "key", "logins"), ("System", "pulse", "system")]
OWN_WORK = [("My schedule", "schedule", "my-schedule"), ("My absences", "sun", "my-absences")]
OWN_TEAM = [("My team", "people", "my-team")]
ACCOUNT = [("Account", "person", "account")]


class Link(NamedTuple):
    label: str
    icon: str
    url: str


@register.inclusion_tag("parts/navigation.html")
def navigation(request: HttpRequest, user: User, organisation: Organisation | None = None) -> dict[str, object]:
    """`organisation` spares a query where the page has read it already."""
    organisation = organisation or Organisation.get()
    sees_team = not user.is_planner and organisation.employees_see_team
    sections = [
        ("", PLANNING + HOURS * organisation.timesheets + MONEY * user.sees_money, user.is_planner),
        ("Portfolio", PORTFOLIO, user.is_planner),
        ("Administration", ADMINISTRATION, user.is_admin),
        ("My work", OWN_WORK + OWN_TEAM * sees_team, not user.is_planner or user.own_unit is not None),
        (user.get_full_name() or user.username, ACCOUNT, True),
    ]
    groups = [(heading, _links(*links)) for heading, links, shown in sections if shown]
    urls = [link.url for _, links in groups for link in links]
    above = [url for url in urls if request.path == url or (url != "/" and request.path.startswith(url))]
    current = max(above, key=len, default="")
    return {"groups": [(heading, _items(links, current)) for heading, links in groups], "short": not user.is_planner}


@cache
def _links(*links: tuple[str, str, str]) -> tuple[Link, ...]:
    return tuple(Link(label, symbol, reverse(name)) for label, symbol, name in links)


@cache
def _items(links: tuple[Link, ...], current: str) -> SafeString:
    """Every page has these, and they are the same for everyone."""
    return render_to_string("parts/links.html", {"links": links, "current": current})


@register.simple_tag
@cache
def icon(name: str) -> SafeString:
    return format_html('<svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d="{}"/></svg>', ICONS[name])


register.filter(colour)


@register.filter
def pool_colour(key: int) -> str:
    return f"colour-{key % HUES}"


@register.filter
def initials(name: str) -> str:
    return "".join(word[0] for word in name.split()[:2]).upper()


@register.filter(expects_localtime=True)
def day(value: date | None) -> str:
    return dateformat.format(value, "j M Y") if value else ""


@register.filter
def shortfall(plan: Plan) -> str:
    return publishing.shortfall(plan)


@register.filter
def week(days: list[str]) -> str:
    names = [name.title() for name in WEEKDAYS if name in days]
    unbroken = "".join(names).lower() in "".join(WEEKDAYS)
    return f"{names[0]}–{names[-1]}" if unbroken and len(names) > 2 else ", ".join(names)
