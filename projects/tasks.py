"""Each of these may be delivered twice or never: the database says whether there is anything to do."""

from celery import Task, shared_task

from projects import editing, notices
from projects.runs import dispatch, finishing, islands, nightly
from projects.steering import sketches, trying
from projects.storage.leavers import end_logins_of_leavers


# Acknowledged late so that a busy worker does not reserve a search that an idle one could take.
@shared_task(name=dispatch.SCHEDULE_RUN, bind=True, acks_late=True)
def schedule_run(task: Task, run_id: int) -> None:
    islands.begin(task, run_id)


@shared_task(name=dispatch.SEARCH_ISLAND, bind=True, acks_late=True)
def search_island(task: Task, island_id: int) -> None:
    islands.join(task, island_id)


@shared_task(name=dispatch.ASSIGN_RUN, acks_late=True)
def assign_run(run_id: int) -> None:
    finishing.finish(run_id)


@shared_task(name=sketches.TRY_MOVES)
def try_moves(trial_id: int) -> None:
    trying.try_moves(trial_id)


@shared_task
def sweep() -> None:
    """Picks up whatever a crash or a lost message left behind."""
    dispatch.advance()
    end_logins_of_leavers()
    notices.queue_overdue()
    editing.forget_expired()


@shared_task
def draft_nightly() -> None:
    nightly.start_if_due()
