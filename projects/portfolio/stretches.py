from datetime import date, timedelta
from typing import TypeVar

Hours = TypeVar("Hours")


def stretches(hours: dict[date, Hours], *, weekly: bool = False) -> list[tuple[date, date, Hours]]:
    """Runs of days with the same hours and no gap. `weekly` also ends each on a Sunday."""
    runs: list[tuple[date, date, Hours]] = []
    for day, amount in hours.items():
        goes_on = runs and runs[-1][1:] == (day - timedelta(days=1), amount) and not (weekly and day.weekday() == 0)
        runs.append((runs.pop()[0] if goes_on else day, day, amount))
    return runs
