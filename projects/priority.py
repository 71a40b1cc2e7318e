"""Pages come first: the searches, the work on their results and e-mail run at a lower priority."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

NICENESS = 12


def behind_pages() -> ThreadPoolExecutor:
    """A thread for work that needs no database. On Linux it, and those that it starts, give way to pages."""
    # Elsewhere it would lower the whole process, and with it the saving.
    return ThreadPoolExecutor(1, initializer=give_way if sys.platform == "linux" else None)


def give_way(**signal_details: object) -> None:
    os.nice(NICENESS)
