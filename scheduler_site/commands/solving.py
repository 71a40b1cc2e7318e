"""What `solve` and `forecast` share: their options, and the search on a file. Neither loads Django."""

import argparse
import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from optimizer import PlanningError, Problem, Progress, Schedule, Search, Solution, assign, compile_kernels, schedule
from projects.management.reading_options import add_reading_options, read_as_asked, with_hints
from projects.planning.problem import Prepared, prepare
from projects.portfolio.errors import Refused
from projects.portfolio.outcome import Outcome
from projects.portfolio.wording import counted
from scheduler_site.commands import CommandFailed

MOST_SECONDS = 7 * 24 * 3600
MOST_THREADS = 256


class Solved(NamedTuple):
    prepared: Prepared
    solution: Solution
    is_instance: bool  # the file is one of the literature's


@contextmanager
def solving(args: argparse.Namespace) -> Iterator[Solved]:
    """A refusal ends the command with its reason, here or in the block."""
    search = Search(None if args.work else args.seconds, args.work, args.threads, args.seed, args.method)
    if isinstance(sys.stdout, io.TextIOWrapper):  # JSON is UTF-8, and a terminal shows what it can
        sys.stdout.reconfigure(encoding="utf-8" if args.json else None, errors="replace")
    try:
        reading = read_as_asked(args)
        for note in reading.notes:
            print(f"Note: {note}", file=sys.stderr)
        prepared = prepare(reading.portfolio, bend_pins=True)
        if not prepared.problem.activities:
            raise CommandFailed("The file has no activities to plan.")
        compile_kernels(lambda: print("Compiling the optimiser. This happens once.", file=sys.stderr, flush=True))
        solution = assign(prepared.problem, _schedule(prepared.problem, search), search)
        yield Solved(prepared, solution, reading.format == "instance")
    except Refused as refusal:
        raise CommandFailed("\n".join(with_hints(refusal))) from refusal
    except PlanningError as error:
        raise CommandFailed(str(error)) from error


def fail_for_shortfalls(outcome: Outcome) -> None:
    lines = [f"The plan breaks {counted(len(outcome.broken_pins), 'pin')}."] if outcome.broken_pins else []
    lines += (f"“{pin.activity}” ({pin.project}): {pin.reason}" for pin in outcome.broken_pins)
    lines += (f"{project.name} is {one.over:,} over its budget “{one.name}”." for project, one in outcome.overspent)
    if lines:
        raise CommandFailed("\n".join(lines))


def file_parser(word: str, description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(f"crewplan {word}", description=description)
    parser.add_argument("file", help="a portfolio document, a MISTA, PSPLIB or MMLIB instance, or any file to import")
    limit = parser.add_mutually_exclusive_group()
    limit.add_argument(
        "--seconds", type=_number(float, 0.001, MOST_SECONDS), default=10, help="for stage 1 (default 10)"
    )
    limit.add_argument("--work", type=_number(int, 1, 10**15), help="moves instead of seconds, so that a run repeats")
    parser.add_argument("--threads", type=_number(int, 1, MOST_THREADS), help="default: every core")
    parser.add_argument("--seed", type=_number(int, 0, 2**64), default=1)
    parser.add_argument("--method", choices=("tuned", "published"), default="tuned")
    add_reading_options(parser)
    return parser


def _number(kind: Callable[[str], float], least: float, most: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not least <= (value := kind(text)) <= most:
            raise argparse.ArgumentTypeError(f"{text} is not between {least} and {most:,}")
        return value

    return number


def _schedule(problem: Problem, search: Search) -> Schedule:
    if not sys.stderr.isatty():
        return schedule(problem, search)
    from tqdm import tqdm

    with tqdm(total=1.0, bar_format="{percentage:3.0f}% {bar} {elapsed} {desc}", leave=False) as bar:

        def show(progress: Progress) -> None:
            bar.n = progress.fraction
            bar.set_description_str("" if progress.tpd is None else f"best delay {progress.tpd}")

        return schedule(problem, search, on_progress=show)
