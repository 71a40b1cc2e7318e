"""What the end of a search does for the question that it serves: it adds to what is known, and may ask for another."""

import msgspec
from django.utils import timezone
from msgspec.structs import replace

from projects.models import Run
from projects.planning.remedies import remedies
from projects.planning.totals import totals_of
from projects.planning.what_if import WhatIf
from projects.plans.answers.known import NO_CHANGE, QUIET_SEARCHES, SEARCHES, Known, changes_of
from projects.plans.answers.remedies import remedies_tried, runs_of
from projects.plans.saving import save_plan
from projects.portfolio.document import Portfolio
from projects.portfolio.outcome import Outcome
from projects.runs import dispatch
from projects.runs.control import MAX_SEED
from projects.storage.run_ending import end_run

MOST_SEARCHES = 8  # of one change for one question, settled or not


def keep_answer(run: Run, portfolio: Portfolio, outcome: Outcome) -> None:
    """Ends a what-if's run, or queues it again. The caller holds `history.locked()`."""
    if run.baseline is None or run.purpose in (*SEARCHES, Run.Purpose.FIT_AROUND):
        _end(run, portfolio, outcome)
        if run.purpose == Run.Purpose.HELP:
            _queue_tries(run, portfolio, outcome)
        return
    search = _another(run, run.baseline, Run.Purpose.SEARCH, changes_of(run))
    for name in ("seed", "stop", "revision", "started_from", "started_at", "trace", "islands_used"):
        setattr(search, name, getattr(run, name))
    search.save()
    _end(search, portfolio, outcome)
    known = Known(run)
    if not _goes_on(run, run.baseline, known):
        _end_with_best(run, known)


def answer_if_known(run: Run) -> None:
    """Ends a new what-if at once if its answer has settled already. The caller holds `history.locked()`."""
    if run.baseline is None or run.baseline.status != Run.Status.DONE:
        return
    known, changes = Known(run.baseline), changes_of(run)
    if known.stands(changes, run.seconds, [NO_CHANGE]) and known.stands(NO_CHANGE, run.seconds, [changes]):
        run.revision, run.started_from = run.baseline.revision, run.baseline.started_from
        run.started_at = timezone.now()
        run.save(update_fields=["revision", "started_from", "started_at"])
        _end_with_best(run, known)


def _end_with_best(run: Run, known: Known) -> None:
    changes = changes_of(run)
    best = known.best(changes)
    assert best and best.plan, "a change that has been searched has a plan"
    outcome = replace(best.plan.outcome, optimal=best.plan.optimal and best.changes == changes)
    _end(run, best.plan.portfolio, outcome)


def _end(run: Run, portfolio: Portfolio, outcome: Outcome) -> None:
    """A further search that betters nothing leaves only its totals."""
    totals = totals_of(outcome)
    is_further = run.baseline_id and run.purpose in SEARCHES
    if not is_further or outcome.optimal or Known(run).is_news(changes_of(run), totals):
        assert run.revision is not None, "it is set when the data is copied"
        save_plan(run, portfolio, outcome, run.revision)
    run.progress, run.best_delay, run.totals = 1, outcome.tpd, msgspec.to_builtins(totals)
    run.save(update_fields=["progress", "best_delay", "totals"])
    end_run(run, Run.Status.DONE, run.message)


def _goes_on(run: Run, baseline: Run, known: Known) -> bool:
    """The change and today's data are searched by turns, each from the other's best, until neither gains."""
    if run.stop or baseline.stop or run.attempt >= MOST_SEARCHES:
        return False
    changes = changes_of(run)
    is_compared = not run.purpose and hasattr(baseline, "plan")  # a fit is compared with the plan that it holds
    if is_compared and not known.is_settled(NO_CHANGE, run.seconds, beside=[changes]):
        _another(run, baseline, Run.Purpose.BASELINE, NO_CHANGE).save()
    elif known.is_settled(changes, run.seconds, beside=[NO_CHANGE]):
        return False
    dispatch.queue_again(run)
    return True


def _queue_tries(run: Run, portfolio: Portfolio, outcome: Outcome) -> None:
    """Takes "what would help most" on. Each change is tried once, and those that gain until they have settled."""
    first, known = run.baseline or run, Known(run)
    if any(one.is_active for one in runs_of(first)):
        return
    if run == first:
        _queue_first_tries(first, known, remedies(portfolio, outcome))
        return
    runs = runs_of(first)
    gainers = [remedy.changes for remedy in remedies_tried(known, runs) if remedy.is_clear]
    searched = [changes_of(one) for one in runs if one.started_at]

    def is_wanted(changes: WhatIf, beside: list[WhatIf]) -> bool:
        is_done = known.is_settled if changes in searched else known.stands
        return searched.count(changes) < MOST_SEARCHES and not is_done(changes, first.seconds, beside)

    # No change goes first, since it may show that the gains were luck. Then each learns from those ranked above it.
    tries = [one for place, one in enumerate(gainers) if is_wanted(one, [NO_CHANGE, *gainers[:place]])]
    tries = [NO_CHANGE] if is_wanted(NO_CHANGE, gainers) else tries
    for changes in tries:
        _another(first, first, Run.Purpose.HELP, changes).save()


def _queue_first_tries(first: Run, known: Known, tries: list[WhatIf]) -> None:
    if tries and not known.is_settled(NO_CHANGE, first.seconds, beside=[]):
        for _ in range(QUIET_SEARCHES):  # so that the rest start from a good plan
            _another(first, first, Run.Purpose.HELP, NO_CHANGE).save()
    for changes in tries:
        run = _another(first, first, Run.Purpose.HELP, changes)
        if known.stands(changes, first.seconds, [NO_CHANGE]):  # it is ranked, but needs no search
            run.status, run.progress, run.finished_at = Run.Status.DONE, 1, timezone.now()
        run.save()


def _another(asked: Run, baseline: Run, purpose: str, changes: WhatIf) -> Run:
    """A search of the baseline's data, with a seed that none has had yet."""
    return Run(
        **{name: getattr(asked, name) for name in ("created_by", "seconds", "steady", "method", "status_date")},
        seed=(asked.seed + 100 * baseline.trials.count() + 100) % MAX_SEED,
        what_if=msgspec.to_builtins(changes),
        purpose=purpose,
        baseline=baseline,
    )
