"""Whether the answer to a what-if depends on its time limit, and agrees with "What would help most".

python -m benchmarks.questions [--pool NAME] [--limits SECONDS ...] [--apart]

It confirms the demo's tentative project, and asks for one more in the pool with each limit. It fails if the total
delay of two answers is more than 2 days apart, or if the ranking and the last what-if then show different savings.
With --apart each limit begins with nothing known, which shows how much luck is left in a first answer.
"""

import sys
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic
from typing import Any

from benchmarks.admin import Admin
from tests.support.installation import Installation, wait_for

MOST_DAYS_APART = 2


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--pool", default="Welders")
    parser.add_argument("--limits", type=float, nargs="+", default=[4, 5, 6, 7])
    parser.add_argument(
        "--apart", action="store_true", help="edit the data between limits, so that none helps the next"
    )
    options = parser.parse_args()
    hire = {"units": {options.pool: 1}}
    print("| Question | Took, s | Days late | Delay | Late days saved | Delay saved |\n|---|--:|--:|--:|--:|--:|")
    with TemporaryDirectory() as folder, Installation(Path(folder), EMAIL_URL="dummymail://") as site:
        site.serve("--demo")
        admin, answers = Admin(site, None), []
        project = next(f"projects/{one['id']}/" for one in admin.ask("GET", "projects/")["results"] if one["tentative"])
        admin.ask("PATCH", project, {"tentative": False})
        for limit in options.limits:
            if options.apart:
                admin.ask("PATCH", project, {"notes": f"Before the what-if of {limit} s"})
            answers.append(what_if(admin, hire, limit))
        ranked = remedy(admin, hire)
        last = admin.ask("GET", "runs/?what_if=true")["results"][0]["id"]
        agrees = admin.ask("GET", f"runs/{last}/")["answer"]["saved"] == ranked["saved"]
    delays = [answer["totals"]["delay"] for answer in answers]
    spread = max(delays) - min(delays)
    drift = ranked["saved"]["delay"] - answers[-1]["saved"]["delay"]
    print(f"\nThe answers' delay is within {spread} days. The ranking {'agrees' if agrees else 'differs'}.")
    print(f"Its searches changed the delay saved by {drift:+d} days.")
    sys.exit(spread > MOST_DAYS_APART or not agrees)


def what_if(admin: Admin, changes: dict[str, Any], seconds: float) -> Any:
    """The answer as it is first given."""
    began = monotonic()
    path = f"runs/{admin.ask('POST', 'what-ifs/', {'what_if': changes, 'seconds': seconds})['id']}/"
    wait_for(lambda: admin.ask("GET", path)["finished_at"], "the what-if", 20 * seconds + 600, pause=1)
    run = admin.ask("GET", path)
    if not run["answer"]:
        sys.exit(f"The what-if {run['status']}: {run['message']}")
    show(f"What-if, {seconds:g} s", monotonic() - began, run["answer"]["totals"], run["answer"]["saved"])
    return run["answer"]


def remedy(admin: Admin, changes: dict[str, Any]) -> Any:
    began = monotonic()
    admin.ask("POST", "what-ifs/help/", {})
    wait_for(lambda: not admin.ask("GET", "what-ifs/help/")["active_run"], "the ranking", 1800, pause=2)
    ranking = admin.ask("GET", "what-ifs/help/")
    for one in ranking["remedies"]:
        if one["is_clear"] or one["what_if"] == changes:
            totals = {name: figure - one["saved"][name] for name, figure in ranking["without"].items()}
            show(f"Would help: {one['text']}", monotonic() - began, totals, one["saved"])
    found = [one for one in ranking["remedies"] if one["what_if"] == changes]
    return found[0] if found else sys.exit("The ranking did not try that pool.")


def show(question: str, took: float, totals: dict[str, int], saved: dict[str, int]) -> None:
    figures = (str(part[name]) for part in (totals, saved) for name in ("days_late", "delay"))
    print(f"| {question} | {took:.0f} | {' | '.join(figures)} |", flush=True)


if __name__ == "__main__":
    main()
