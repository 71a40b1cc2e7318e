"""How long each page takes to serve and to draw, with an instance imported, optimised, published and then edited.

python -m benchmarks.pages INSTANCE [--serve-ms 300] [--schedule-ms 50] [--draw-ms 2000]
"""

import re
import sys
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from dataclasses import dataclass
from html import unescape
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import requests
from playwright.sync_api import Browser, sync_playwright

from benchmarks.admin import Admin
from tests.support.browser import WIDE, find_chromium
from tests.support.installation import Installation

LINK = re.compile(r'<a\b[^>]*\bhref="(/(?!api/)[^"#]*)')
# From the first byte of the answer to the first frame after every script has run.
DRAWN = """async () => {
    await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
    return performance.now() - performance.getEntriesByType("navigation")[0].responseStart;
}"""


@dataclass(frozen=True)
class Visitor:
    session: str
    first_pages: list[str]  # the heaviest of their kinds; the rest are found by following links


@dataclass(frozen=True)
class Timing:
    path: str
    served: list[float]
    drawn: float
    size: int


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--seconds", type=float, default=5, help="the time limit of each of its three runs")
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--serve-ms", type=float, default=1000, help="fail if a page's median is above this")
    parser.add_argument("--schedule-ms", type=float, help="the same for My schedule; default: --serve-ms")
    parser.add_argument("--draw-ms", type=float, default=2000)
    options = parser.parse_args()
    with TemporaryDirectory() as folder, Installation(Path(folder), EMAIL_URL="dummymail://") as site:
        admin = Admin(site, options.instance)
        site.serve()
        # Fresh plans differ in nearly every assignment, which is the worst case for pages that compare them.
        for seed, publish in enumerate((True, True, False)):
            admin.optimise(options.seconds, publish=publish, seed=seed)
        visitors = prepare(site)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=find_chromium(playwright))
            seen: set[str] = set()
            timings = [timing for who in visitors for timing in tour(browser, site.url, who, seen, options.repeats)]

    print(f"{options.instance.name}: milliseconds; served {options.repeats} times, drawn once\n")
    print("| Page | Served, median | Served, worst | Drawn | kB | |\n|---|--:|--:|--:|--:|---|")
    slow = 0
    for timing in sorted(timings, key=lambda timing: -median(timing.served)):
        limit = (timing.path == "/schedule/" and options.schedule_ms) or options.serve_ms
        over = median(timing.served) > limit or timing.drawn > options.draw_ms
        figures = (median(timing.served), max(timing.served), timing.drawn, timing.size / 1000)
        print(f"| {timing.path} | {' | '.join(f'{figure:.0f}' for figure in figures)} | {'too slow' * over} |")
        slow += over
    print(f"\n{len(timings)} pages, {slow} too slow")
    sys.exit(bool(slow))


def prepare(site: Installation) -> list[Visitor]:
    """Signs in the busiest unit and the admin, and outdates the plan with an absence."""
    site.load_django()
    from django.db.models import Count
    from django.test import Client
    from django.urls import reverse

    from projects import editing
    from projects.models import Plan, Unit, User

    def session(user: User) -> str:
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client.cookies["sessionid"].value

    draft, published = Plan.objects.all()[:2]
    busiest = published.assignments.values("unit_id").annotate(work=Count("id")).order_by("-work")[0]
    unit, admin = Unit.objects.get(pk=busiest["unit_id"]), User.objects.get()
    employee = User.objects.create_user("employee")
    Unit.objects.filter(pk=unit.pk).update(user=employee)
    work = published.assignments.filter(unit_id=unit.pk).select_related("planned")[0]
    editing.save_absence(admin, None, {"unit": unit, "first_day": work.first_day, "last_day": work.last_day})
    heavy = [
        reverse("home"),
        reverse("plan-changes", args=[draft.pk]),
        reverse("plan-activity", args=[published.pk, work.planned.activity_id]),
        reverse("unit-schedule", args=[unit.pk]),
        reverse("pool", args=[unit.pool_id]),
        f"{reverse('plan-team')}?weeks=8",
        f"{reverse('plan-free-hours')}?by=month",
        f"{reverse('assumptions')}?status_date={published.last_day}",
    ]
    return [Visitor(session(employee), [reverse("my-schedule")]), Visitor(session(admin), heavy)]


def tour(browser: Browser, url: str, visitor: Visitor, seen: set[str], repeats: int) -> Iterator[Timing]:
    """Times one page of each kind that the visitor can reach."""
    context = browser.new_context(base_url=url, viewport=WIDE)
    context.add_cookies([{"name": "sessionid", "value": visitor.session, "url": url}])
    page, waiting = context.new_page(), list(visitor.first_pages)
    page.wait_for_timeout(2000)  # a browser that is starting takes both cores from the server
    for path in waiting:
        kind = re.sub(r"\d+", "", path.partition("?")[0])
        if kind in seen:
            continue
        seen.add(kind)
        served = []
        for _ in range(repeats):
            began = time.perf_counter()
            answer = requests.get(url + path, cookies={"sessionid": visitor.session}, timeout=120)
            served.append(1000 * (time.perf_counter() - began))
            answer.raise_for_status()
            if not answer.headers["Content-Type"].startswith("text/html"):
                break  # a download
        else:
            waiting += map(unescape, LINK.findall(answer.text))
            page.goto(path)
            yield Timing(path, served, page.evaluate(DRAWN), len(answer.content))
            page.wait_for_load_state("networkidle")  # or what it loads later would slow the next page
    context.close()


if __name__ == "__main__":
    main()
