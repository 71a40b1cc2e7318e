"""The flags that say how to read a file, for `import`, `solve` and `forecast`. Nothing here loads Django."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from projects.exchange.merging.portfolio import merge
from projects.exchange.reading import read, source_at
from projects.exchange.source import Reading, Unclear, options_from
from projects.portfolio.document import VERSION, Portfolio, Progress
from projects.portfolio.errors import Refused

_HINTS = {
    "date_order": "Use --date-order dmy or --date-order mdy.",
    "decimal_mark": "Use --decimal-mark with a point or a comma.",
    "columns": "Use --column HEADER=FIELD, as in --column Durata=duration.",
    "skip_damaged": "Correct the file, or use --skip-damaged to leave these rows out.",
}


def add_reading_options(parser: ArgumentParser) -> None:
    """Each is stored under its name in `Options`."""
    add = parser.add_argument_group("reading the file").add_argument
    add("--name", help="the project's name, for a file that holds one")
    add("--column", dest="columns", action="append", metavar="HEADER=FIELD", help="what a column holds")
    add("--answer", dest="answers", action="append", metavar="KEY=ANSWER", help="as in 'status:Shipped=done'")
    add("--date-order", choices=("dmy", "mdy"), help="how to read 01/03/2027")
    add("--decimal-mark", choices=(".", ","), metavar="MARK", help="how to read 1,250: . or ,")
    add("--encoding", help="of a text file, as in cp1250")
    add("--default-length", metavar="LENGTH", help="of rows with none, as in 4h")
    add("--skip-damaged", action="store_true", help="leave out the rows of a table that cannot be read")
    add("--free-dates", action="store_true", help="do not keep starts that no link explains")
    add("--pool-by-group", action="store_true", help="pool people by the file's groups")
    add("--pool", dest="pools", action="append", metavar="NAME=POOL", help="put someone in a pool")


def read_as_asked(args: Namespace) -> Reading:
    """Without a database. Naming and pooling are part of a merge, so for those the file is merged into nothing."""
    source = replace(source_at(Path(args.file)), options=options_from(vars(args)))
    reading, options = read(source), source.options
    if options.name or options.pools or options.pool_by_group:
        merged = merge(Portfolio(crewplan=VERSION, start=reading.portfolio.start), reading, options, title=source.title)
        for project, _, activity, lines in merged.worked:
            if activity:
                activity.progress = activity.progress or Progress(state="started", first_day=lines[0].day)
                activity.progress.worked += lines
            else:
                project.worked += lines
        reading.portfolio, reading.notes = merged.after, reading.notes + merged.notes
    return reading


def with_hints(refusal: Refused) -> list[str]:
    return [*refusal.problems, *(_HINTS[ask] for ask in (refusal.asks if isinstance(refusal, Unclear) else ()))]
