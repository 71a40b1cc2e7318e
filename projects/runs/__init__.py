"""A run's life. The database is the truth; a Celery message is only a hint that there may be something to do.

control    people start and stop runs
dispatch   decides the next step from the rows alone, so the same code serves after a success and after a crash
islands    stage 1, on as many workers as there are
finishing  stage 2, the check, saving and publishing
questions  what-ifs, what would help most and when a project can be promised, each of which takes several runs
answering  keeps what their searches find, and goes on until the answer has settled
"""

from projects.runs.control import MAX_SECONDS, MAX_SEED, RunRefused, run_warning, search_before, start_run, stop_run
from projects.runs.questions import QUESTION_SECONDS, ask_for_help, ask_to_fit, ask_what_if

__all__ = [
    "MAX_SECONDS",
    "MAX_SEED",
    "QUESTION_SECONDS",
    "RunRefused",
    "ask_for_help",
    "ask_to_fit",
    "ask_what_if",
    "run_warning",
    "search_before",
    "start_run",
    "stop_run",
]
