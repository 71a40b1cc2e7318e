"""What would help most: the changes that were tried, in the order of the best plans known for them."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.db.models import Q

from projects.models import Plan, Run
from projects.planning.totals import Totals
from projects.planning.what_if import WhatIf
from projects.plans.answers.known import NO_CHANGE, Known, changes_of
from projects.plans.answers.what_ifs import Answer, answer_for, is_outdated

FRESH_FOR = timedelta(days=7)


@dataclass(frozen=True)
class Ranking:
    run: Run  # the first re-plan, from which the trials were chosen
    active: Run | None  # the next to finish
    finished: int
    without: Totals | None  # the best with no change
    noise: Totals | None  # of that
    remedies: list[Answer]  # best first
    is_cut_short: bool
    is_outdated: bool

    @property
    def asked_at(self) -> datetime:
        return self.run.created_at

    @property
    def clear(self) -> list[Answer]:
        return [remedy for remedy in self.remedies if remedy.is_clear]

    @property
    def unclear(self) -> list[Answer]:
        return [remedy for remedy in self.remedies if not remedy.is_clear]

    @property
    def best(self) -> Answer | None:
        return next(iter(self.clear), None)

    def holds_for(self, published: Plan, today: date) -> bool:
        """Whether it may be offered as advice. Every report is an edit, so being outdated is too strict a test."""
        is_recent = self.run.started_from_id == published.pk and today - self.run.status_date <= FRESH_FOR
        return is_recent and (self.best is not None or not self.is_cut_short)


def runs_of(first: Run) -> list[Run]:
    """The first re-plan and the tries that followed it, oldest first."""
    return list(Run.objects.filter(Q(pk=first.pk) | Q(baseline=first)).defer("trace").order_by("pk"))


def remedies_tried(known: Known, runs: list[Run]) -> list[Answer]:
    """Best first."""
    tried: list[WhatIf] = []
    for changes in (changes_of(run) for run in runs if run.what_if and run.status == Run.Status.DONE):
        tried += [changes] * (changes not in tried)
    answers = filter(None, (answer_for(known, changes) for changes in tried))
    return sorted(answers, key=lambda answer: (not answer.is_clear, answer.totals))


def latest_ranking() -> Ranking | None:
    first = Run.objects.filter(purpose=Run.Purpose.HELP, baseline=None).defer("trace").first()
    if first is None:
        return None
    runs, known = runs_of(first), Known(first)
    without = known.best(NO_CHANGE) if first.totals else None
    return Ranking(
        run=first,
        active=next((run for run in runs if run.is_active), None),
        finished=sum(not run.is_active for run in runs),
        without=without.totals if without else None,
        noise=known.noise(NO_CHANGE) if without else None,
        remedies=remedies_tried(known, runs),
        is_cut_short=any(run.status in (Run.Status.FAILED, Run.Status.CANCELLED) for run in runs),
        is_outdated=is_outdated(first),
    )
