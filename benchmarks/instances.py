"""Finds and reads the instances that the optimiser's benchmarks run on."""

import argparse
import csv
import resource
from pathlib import Path
from typing import NamedTuple

from optimizer import Problem, Schedule
from projects.exchange.reading import read_path
from projects.planning.problem import prepare


class Instance(NamedTuple):
    name: str
    problem: Problem
    best_known: int | None
    is_makespan: bool  # single projects are scored by their finish, portfolios by their delay

    def score(self, schedule: Schedule) -> int:
        return schedule.cost.last_finish if self.is_makespan else schedule.tpd


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="instances, and best_known.csv (file,measure,best_known) if any")
    parser.add_argument("--only", type=lambda text: text.split(","), help="names without endings, joined by commas")
    parser.add_argument("--threads", type=int, default=2)


def read_instances(folder: Path, only: list[str] | None) -> list[Instance]:
    listing = folder / "best_known.csv"
    if listing.exists():
        rows = list(csv.DictReader(listing.read_text().splitlines()))
    else:
        rows = [{"file": path.name} for path in sorted(folder.iterdir()) if path.suffix in (".txt", ".mm", ".sm")]
    return [
        Instance(
            Path(row["file"]).stem,
            prepare(read_path(folder / row["file"]).portfolio).problem,
            int(row["best_known"]) if row.get("best_known") else None,
            row.get("measure") == "makespan",
        )
        for row in rows
        if not only or Path(row["file"]).stem in only
    ]


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print_row(*cells)
    print("|---" + "|--:" * (len(cells) - 1) + "|")


def peak_memory() -> int:
    """In megabytes."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
