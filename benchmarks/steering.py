"""How long after a bar is put down on the Gantt chart or the team timeline the re-planned chart is on screen.

python -m benchmarks.steering [INSTANCE] [--limit SECONDS] [--busy]

Without an instance it uses the demo. The limit is 2 s for the demo and 3 s for an instance. It also checks that a move
that is made five times gives the same answer each time.
"""

import re
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from time import sleep

from playwright.sync_api import Page, sync_playwright

from benchmarks.admin import Admin
from tests.support.browser import PASSWORD, WIDE, find_chromium, sign_in_by_form
from tests.support.installation import Installation

MOVES_A_SKETCH = 3
REPEATS = 5
REPEATED_MOVES = 3
# From the key that puts the bar down to the first frame after the dock has its answer, which follows the chart's.
WATCH = """() => {
    const dock = document.getElementById("steering");
    let began;
    addEventListener("keydown", (event) => event.key === "Enter" && (began = event.timeStamp), true);
    window.answered = new Promise((resolve) => {
        const observer = new MutationObserver(() => {
            if (dock.dataset.state === "trying") return;
            observer.disconnect();
            const state = dock.dataset.state;
            requestAnimationFrame(() => setTimeout(() => resolve([state, (performance.now() - began) / 1000])));
        });
        setTimeout(() => resolve(["unanswered", 90]), 90000);
        observer.observe(dock, { attributeFilter: ["data-state"] });
    });
}"""


@dataclass(frozen=True)
class Timing:
    chart: str
    state: str
    seconds: float
    said: str


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path, nargs="?")
    parser.add_argument("--limit", type=float, help="fail if any answer takes longer")
    parser.add_argument("--moves", type=int, default=9, help="on each chart")
    parser.add_argument("--seconds", type=float, default=10, help="the time limit of the instance's first plan")
    parser.add_argument("--busy", action="store_true", help="with a long optimisation running all the while")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with TemporaryDirectory() as folder, Installation(Path(folder), EMAIL_URL="dummymail://") as site:
        admin, password = start(site, options.instance, options.seconds)
        if options.busy:
            admin.ask("POST", "runs/", {"seconds": 3600, "steady": False})
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=find_chromium(playwright))
            page = browser.new_context(base_url=site.url, viewport=WIDE).new_page()
            sign_in_by_form(page, "admin", password)
            dice = Random(options.seed)
            timings = [one for chart in ("Gantt", "Team") for one in steer(page, admin, chart, options.moves, dice)]
        agreements = list(repeat(admin, dice))
        if options.busy and admin.ask("GET", "runs/")["results"][0]["finished_at"]:
            sys.exit("The long optimisation ended early, so these are not the times of a busy worker.")

    limit = options.limit or (3 if options.instance else 2)
    print("| Chart | Seconds | Answer |\n|---|--:|---|")
    for timing in timings:
        print(f"| {timing.chart} | {timing.seconds:.2f} | {timing.said} |")
    held = [timing.seconds for timing in timings if timing.state == "ready"]
    if len(held) < len(timings) / 2:
        sys.exit("Most moves were refused, so these are not the times of a re-plan.")
    worst = max(timing.seconds for timing in timings)
    name = options.instance.name if options.instance else "The demo"
    print(f"\n{name}: {len(held)} of {len(timings)} moves held, median {median(held):.2f} s; worst {worst:.2f} s")
    print(f"{sum(agreements)} of {len(agreements)} moves gave the same answer {REPEATS} times of {REPEATS}")
    sys.exit(worst > limit or not agreements or not all(agreements))


def start(site: Installation, instance: Path | None, seconds: float) -> tuple[Admin, str]:
    """With a published plan. Gives the admin's password too."""
    if instance is None:
        output = site.serve("--demo").output
        return Admin(site, None), re.findall(r"username: admin\s+password: (\S+)", output)[0]
    site.env["DJANGO_SUPERUSER_PASSWORD"] = PASSWORD
    admin = Admin(site, instance)
    site.serve()
    admin.optimise(seconds, publish=True)
    return admin, PASSWORD


def steer(page: Page, admin: Admin, chart: str, moves: int, dice: Random) -> Iterator[Timing]:
    """Puts work off by a few days. Each sketch begins after an edit, so its first move must catch up as well."""
    plan = admin.ask("GET", "plans/published/")["id"]
    work = admin.ask("GET", f"plans/{plan}/activities/?page_size=1000")["results"]
    waiting = [one["activity_id"] for one in work if one["state"] == "waiting"]
    for move in range(moves):
        if move % MOVES_A_SKETCH == 0:
            for _ in range(MOVES_A_SKETCH):
                admin.ask("POST", "moves/undo/", {})
            admin.ask("PATCH", f"activities/{waiting[0]}/", {"notes": f"{chart} {move}"})
        if chart == "Gantt":
            page.goto(f"/plan/?activity={dice.choice(waiting)}")
            page.locator("#plan-panel").wait_for()
            page.keyboard.press("Escape")
            page.locator("#gantt").focus()
        else:
            page.goto("/plan/team/")
            # A bar that begins on the last Friday shown has no later day to go to.
            bars = page.locator("a[data-activity]:not([data-started], [style^='grid-column:26 '])")
            bars.nth(dice.randrange(bars.count())).focus()
        page.locator("#steering:not([aria-busy=true])").wait_for(state="attached")
        for _ in range(dice.randint(1, 5)):
            page.keyboard.press("Shift+ArrowRight")
        if page.locator("#steering-tip").is_hidden():
            sys.exit("No bar was picked up.")
        page.evaluate(WATCH)
        page.keyboard.press("Enter")
        state, seconds = page.evaluate("window.answered")
        yield Timing(chart, state, seconds, page.locator("#steering-voice").text_content() or "")


def repeat(admin: Admin, dice: Random) -> Iterator[bool]:
    """Whether each of a few moves, a week later, gives the same answer every time. Refused moves do not count."""
    plan = admin.ask("GET", "plans/published/")["id"]
    work = admin.ask("GET", f"plans/{plan}/activities/?page_size=1000")["results"]
    waiting = [one for one in work if one["state"] == "waiting"]
    held = 0
    for one in dice.sample(waiting, len(waiting)):
        move = {"activity": one["activity_id"], "first_day": str(date.fromisoformat(one["first_day"]) + timedelta(7))}
        answers = [answer_to(admin, move) for _ in range(REPEATS)]
        if any(answer["state"] == "ready" for answer in answers):
            yield all(answer == answers[0] for answer in answers)
            if (held := held + 1) == REPEATED_MOVES:
                return


def answer_to(admin: Admin, move: dict[str, object]) -> dict[str, object]:
    """As the only move."""
    while admin.ask("POST", "moves/undo/", {})["state"] != "empty":
        pass
    answer = admin.ask("POST", "moves/", move)
    while answer["state"] == "trying":
        sleep(0.05)
        answer = admin.ask("GET", "moves/")
    return {key: value for key, value in answer.items() if key != "trial"}


if __name__ == "__main__":
    main()
