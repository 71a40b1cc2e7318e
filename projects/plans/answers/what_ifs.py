"""A what-if is judged against the best plan for the same data without its change, so that only the change shows."""

from dataclasses import dataclass

import msgspec

from projects.models import Organisation, Plan, Run
from projects.planning.money.as_planned import Price
from projects.planning.totals import Totals, tells_apart
from projects.planning.what_if import WhatIf
from projects.plans.answers.known import NO_CHANGE, Found, Known, changes_of

FITS = (Run.Purpose.FIT_AROUND, Run.Purpose.FIT_FREELY)
# Lists leave these out: they are shown through the question that they serve.
SUPPORTING = (Run.Purpose.BASELINE, Run.Purpose.SEARCH, Run.Purpose.HELP, Run.Purpose.HELD)


@dataclass(frozen=True)
class Answer:
    """What a change makes, by the best plans known with it and without."""

    changes: WhatIf
    plan: Plan
    without: Plan
    totals: Totals
    saved: Totals  # negative for a loss; nothing unless it is clear
    noise: Totals
    is_clear: bool  # the two plans differ by more than the noise

    @property
    def text(self) -> str:
        hires = (f"One more in {pool}" for pool in self.changes.units)
        lessons = (f"Teach {unit} to work in {pools[0]}" for unit, pools in self.changes.skills.items())
        return "; ".join([*hires, *lessons, *self.changes.extra_lines()])

    @property
    def price(self) -> Price | None:
        new, old = (msgspec.convert(plan.price, Price | None) for plan in (self.plan, self.without))
        return new - old if new and old else None

    @property
    def more_extra_hours(self) -> float:
        return max(-self.saved.extra_hours, 0)


@dataclass(frozen=True)
class Yardstick:
    plan: Plan | None
    label: str = ""  # empty if it is simply the published plan
    note: str = ""


def answer_for(known: Known, changes: WhatIf, asked: Run | None = None) -> Answer | None:
    best, without = known.best(changes, asked), known.best(NO_CHANGE)
    if not (best and best.plan and without and without.plan):
        return None
    saved, noise = without.totals - best.totals, known.noise(changes, NO_CHANGE)
    is_clear = _is_clear(best, without, changes, noise)
    return Answer(changes, best.plan, without.plan, best.totals, saved if is_clear else Totals.none(), noise, is_clear)


def answer_to(run: Run) -> Answer | None:
    """Of a what-if or a try that has ended. Later searches of the same data count too."""
    is_judged = run.baseline_id and run.what_if and run.totals and run.purpose not in FITS
    return answer_for(Known(run), changes_of(run), run) if is_judged else None


def is_outdated(run: Run) -> bool:
    """Whether the data, the day or the published plan is no longer the one that this run's question was asked of."""
    first = run.baseline if run.baseline and run.baseline.started_at else run
    if first.revision is None:
        return False
    organisation, published = Organisation.get(), Plan.published()
    return (
        first.revision < organisation.revision
        or first.status_date < organisation.today()
        or first.started_from_id != (published and published.pk)
    )


def yardstick(plan: Plan) -> Yardstick:
    """What a plan is compared with, unless the reader chooses another."""
    run = plan.run
    if run.purpose in FITS:
        held = run.started_from
        return Yardstick(held, "Without it") if held and held.is_what_if else Yardstick(held or Plan.published())
    if run.baseline is None:
        return Yardstick(Plan.published())
    if without := Known(run).best(NO_CHANGE):
        return Yardstick(without.plan, "Without the change")
    note = f"Without the change there is no plan to compare with. {run.baseline.message}"
    return Yardstick(Plan.published(), note=note.strip())


def _is_clear(best: Found, without: Found, changes: WhatIf, noise: Totals) -> bool:
    saved = without.totals - best.totals
    if changes.covers(NO_CHANGE):
        return tells_apart(saved, noise) > 0
    if changes.is_cut and best.totals < without.totals:  # that is luck, unless a pin has left with someone
        return _pins(best) != _pins(without) and tells_apart(saved, noise) > 0
    return saved.exceeds(noise)


def _pins(found: Found) -> list[object]:
    projects = found.plan.portfolio.projects if found.plan else []
    return [activity.pin for project in projects for activity in project.activities]
