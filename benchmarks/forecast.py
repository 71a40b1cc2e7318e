"""How long it takes to play a plan out, on the invented firm or on a file.

python -m benchmarks.forecast --futures 1000           # 600 activities
python -m benchmarks.forecast --scale 34               # 20,400, with as many futures as a run would play
python -m benchmarks.forecast --file B-3.txt --futures 1000
"""

import argparse
import time
from pathlib import Path
from statistics import median

from benchmarks.firm import firm
from benchmarks.instances import peak_memory, print_header, print_row
from optimizer import Search, assign, compile_forecast, compile_kernels, schedule
from projects.exchange.reading import read_path
from projects.planning.describe import describe
from projects.planning.odds import odds_of
from projects.planning.problem import prepare


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scale", type=int, default=1, help="600 activities and 60 people for each step")
    parser.add_argument("--file", type=Path, help="in place of the firm")
    parser.add_argument("--futures", type=int)
    parser.add_argument("--seconds", type=float, default=2, help="for the search")
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    prepared = prepare(read_path(args.file).portfolio if args.file else firm(args.scale))
    compile_kernels()
    compile_forecast()
    search = Search(args.seconds, threads=args.threads)
    solution = assign(prepared.problem, schedule(prepared.problem, search), search)
    outcome, before = describe(prepared, solution), peak_memory()
    began, cpu = time.perf_counter(), time.process_time()
    odds = odds_of(prepared, solution, outcome, futures=args.futures, threads=args.threads)
    seconds, cpu = time.perf_counter() - began, time.process_time() - cpu
    assert odds, "The plan is too large to play out."
    start = outcome.status_date
    stretch = median((p.p80 - start).days / max((p.planned - start).days, 1) for p in odds.projects if p.p80)
    print_header("Activities", "Futures", "Seconds", "CPU seconds", "Peak memory before and after, MB", "P80 over plan")
    memory = f"{before}, {peak_memory()}"
    print_row(len(outcome.activities), odds.futures, f"{seconds:.2f}", f"{cpu:.2f}", memory, f"{stretch:.2f}")


if __name__ == "__main__":
    main()
