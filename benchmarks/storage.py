"""How large the database is after a working year of nightly plans, of which one a week is published.

python -m benchmarks.storage INSTANCE [--nights 250] [--most-mb 50] [--database-url postgres://…/an_empty_database]
"""

import sys
from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from numpy import busday_offset
from tqdm import trange

from tests.support.installation import Installation


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--database-url", default="", help="default: SQLite in a temporary folder")
    parser.add_argument("--nights", type=int, default=250)
    parser.add_argument("--most-mb", type=float, default=50, help="fail if the database is larger")
    options = parser.parse_args()
    with TemporaryDirectory() as folder, Installation(Path(folder), DATABASE_URL=options.database_url) as site:
        site.run("migrate")
        site.run("import", options.instance.resolve())
        site.load_django(CREWPLAN_MAIL_CHANGES="0")
        from projects.health import database_size
        from projects.models import Plan
        from tests.support.plans import make_plan

        empty = database_size() / 1e6
        for night in trange(options.nights, disable=None):
            day = busday_offset(date.today(), night, "forward").item()
            make_plan(publish=night % 5 == 0, status_date=day, with_odds=True)
        size, activities = database_size() / 1e6, [len(plan.outcome.activities) for plan in Plan.objects.iterator()]

    print(f"{'PostgreSQL' if options.database_url else 'SQLite'}, {options.instance.name}")
    print(f"{len(activities)} plans of {min(activities)} activities or more: {size:.1f} MB, from {empty:.1f} MB")
    sys.exit(size > options.most_mb or len(activities) < options.nights)


if __name__ == "__main__":
    main()
