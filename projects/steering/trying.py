"""The worker's side of a trial. It holds the lock to read the portfolio and to save, never to plan."""

import zlib

import msgspec
from django.conf import settings

from projects.models import Plan, Trial
from projects.planning.money.as_planned import price_of
from projects.planning.moves import Move, with_pins
from projects.plans.moves import standing_moves
from projects.steering.effects import effects
from projects.steering.moves import MoveRefused, replaced_pins
from projects.steering.replanning import Record, Replanner
from projects.steering.sketches import Report, Sketch, stamp_of
from projects.storage import history
from projects.storage.run_ending import reason_for
from projects.storage.snapshot import snapshot


def try_moves(trial_id: int) -> None:
    row = Trial.objects.filter(pk=trial_id)
    if not row.filter(status=Trial.Status.QUEUED).update(status=Trial.Status.TRYING) or not (trial := row.first()):
        return
    sketch = Sketch(trial.user)
    try:
        report, record, replanner = _answer(sketch, msgspec.convert(trial.move, Move | None))
    except Exception as error:
        if isinstance(error, MoveRefused):
            report = Report(refusal=str(error), instead=error.instead)
        else:
            report = Report(refusal=reason_for(error))
        row.update(status=Trial.Status.REFUSED, report=msgspec.to_builtins(report))
        return
    packed = _pack(record)
    with history.locked():
        if not row.update(status=Trial.Status.DONE, report=msgspec.to_builtins(report), record=packed):
            return
        if trial.move is None:  # it takes the place of the answer that was out of date
            outdated = sketch.rows.exclude(pk=trial_id)
            (outdated.filter(pk=sketch.trial or 0) if report.moves else outdated).delete()
    # Only a draft needs odds, so the answer does not wait for them.
    if report.moves:
        record.outcome.odds = replanner.odds(settings.SEARCH_THREADS)
    report.is_whole = True
    row.update(report=msgspec.to_builtins(report), record=_pack(record))


def _answer(sketch: Sketch, move: Move | None) -> tuple[Report, Record, Replanner]:
    with history.locked() as organisation:
        if (plan := sketch.plan) is None:
            raise MoveRefused("The plan has been deleted.")
        stamp, published = stamp_of(plan, organisation), Plan.published()
        live, kept = snapshot(start=stamp.status_date), standing_moves(plan)
    portfolio = with_pins(live, kept)
    published = plan if published == plan else published  # so that its record is read once
    moves, before = list(sketch.report.moves), sketch.record
    replanner = Replanner(portfolio, published.outcome if published else None, moves)
    shown = before.outcome if before and sketch.is_drawn_on(plan) else plan.outcome
    if move and before and sketch.report.stamp == stamp:
        record = replanner.add(move, before, shown)
    else:
        is_current = (plan.revision, plan.status_date) == (stamp.revision, stamp.status_date)
        record = replanner.start_afresh(move, plan.outcome, shown, is_current=is_current)
    shifts, finishes = effects(record.baseline, record.outcome, portfolio)
    price = record.baseline.price and price_of(portfolio, record.outcome)
    report = Report(
        stamp=stamp,
        moves=replanner.moves,
        shifts=shifts,
        finishes=finishes,
        caught_up=record.baseline.caught_up,
        price=price - record.baseline.price if price and record.baseline.price else None,
        notes=[*replanner.notes, *replaced_pins(live, [*kept, *replanner.moves])],
    )
    return report, record, replanner


def _pack(record: Record) -> bytes:
    return zlib.compress(msgspec.json.encode(record), level=1)
