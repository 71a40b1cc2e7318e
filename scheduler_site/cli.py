"""The `crewplan` command. Each word's module is imported only when asked for, so `solve` never loads Django."""

import gc
import sys
from importlib import import_module

from scheduler_site.commands import CommandFailed

OWN_WORDS = {"serve", "solve", "forecast", "web", "worker", "beat", "backup", "restore"}
USAGE = """\
usage: crewplan COMMAND [options]

On one machine:
  serve [--demo] [--port N]   run the whole application
  solve FILE                  optimise a file, with no database
  forecast FILE               optimise a file, and give the odds on its dates
  import FILE                 add a file's projects or people to the database
  token USERNAME              print a new API key
  backup FILE                 save the database, even while it is in use
  restore FILE                put a backup back

On several machines:
  migrate                     create or upgrade the database's tables
  web                         serve the pages and the API
  worker                      take runs and send e-mail
  beat                        start the nightly draft

Each takes --help. Any other word goes to Django's manage.py; `crewplan help` lists those."""


def main() -> int:
    word, *rest = sys.argv[1:] or ["--help"]
    if word in ("-h", "--help"):
        print(USAGE)
        return 0
    if word == "--version":
        print("crewplan", import_module("importlib.metadata").version("crewplan"))
        return 0
    gc.set_threshold(200_000)  # looking for garbage any more often takes up to a fifth of the time
    module, argv = (word, rest) if word in OWN_WORDS else ("manage", [word, *rest])
    try:
        status: int = import_module(f"scheduler_site.commands.{module}").main(argv)
    except CommandFailed as failure:
        print(f"crewplan: {failure}", file=sys.stderr)
        return 1
    except MemoryError:
        print("crewplan: There is not enough memory for this.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return status
