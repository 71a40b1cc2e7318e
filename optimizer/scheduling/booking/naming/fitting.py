"""Finds an activity's start and crew: of those that could do it, the one that ends first."""

import numpy as np

from optimizer.jit import inline
from optimizer.problem import DAY
from optimizer.records import Records
from optimizer.scheduling.booking.naming.crew_links import broken_bonds, keeps_published_crew
from optimizer.scheduling.booking.naming.diary import Diary
from optimizer.scheduling.booking.naming.openings import find_calm, is_enough, next_opening
from optimizer.scheduling.booking.naming.seating import list_members, seat
from optimizer.scheduling.booking.naming.sifting import drop_slow
from optimizer.scheduling.booking.naming.working import NOBODY, Walk, hold, walk
from optimizer.scheduling.encoding.detail import EAGER, PATIENCE, Detail
from optimizer.scheduling.encoding.network import NEVER, Network
from optimizer.scheduling.moves.parameters import MOVE_LIMITS
from optimizer.scheduling.timing.links import day_of, end_of


@inline
def fit(
    network: Network,
    detail: Detail,
    diary: Diary,
    placements: Records,
    index: int,
    style: int,
    is_bound: bool,
    earliest: int,
    earliest_end: int,
    mark: int,
) -> Walk:
    """The first crew is left in the notes as the best."""
    job, placement, horizon = detail.jobs[index], placements[index], network.horizon
    shape = detail.shapes[placement.mode]
    is_loyal = keeps_published_crew(job, shape, style)
    is_cued = is_loyal and job.end_cue > job.first_cue
    # A published crew may lend a member to other work while it pauses, or after a handover.
    relay = (bool(style & PATIENCE) or is_loyal) and not job.one_crew and not shape.is_elapsed
    days = 1 if job.may_split or shape.is_elapsed else shape.days
    is_sifted = not (relay or job.may_split or shape.is_elapsed or earliest_end > earliest)
    day, minute = divmod(earliest, DAY)
    last, walks, is_new_day, is_run, is_final = (
        horizon - shape.days - 1,
        max(MOVE_LIMITS.seat_walks // shape.seats, 3),
        True,
        False,
        False,
    )
    best, best_start, is_noted = Walk(0, NEVER, mark, NOBODY, 0, 0, 0), 0, False
    while True:
        if is_final:
            if is_noted or best.finish == NEVER:
                return best
            _recall_crew(diary, shape)
            day, minute = divmod(best_start, DAY)
        elif job.is_started:
            _own_crew(detail, diary, shape)
        else:
            if is_new_day:
                day, minute = (day + 1, 0) if minute >= shape.longest else (day, minute)
                opening = next_opening(detail, diary, horizon, shape, day, minute, last, days, relay)
                if opening < 0:
                    is_final = True
                    continue
                day, minute, is_new_day = opening, minute if opening == day else 0, False
                is_run = find_calm(detail, diary, horizon, shape, day, minute) and shape.is_whole and not is_cued
            if is_sifted:
                drop_slow(detail, diary, horizon, shape, day * DAY + minute, best.finish)
            if not (is_enough(detail, diary, shape) and seat(detail, diary, shape, placement.avoided)) or (
                is_bound
                and job.end_bond > job.first_bond
                and broken_bonds(network, detail, diary, placements, index, -1, mark)
            ):
                day, minute, is_new_day = day + 1, 0, True
                continue
            finish = (day + shape.days - 1) * DAY + shape.longest
            if is_run and earliest_end <= finish < best.finish and _is_calm(diary, shape):
                _keep_crew(diary, shape)
                return Walk(day * DAY, finish, _note_run(diary, index, shape, day, mark), NOBODY, 0, -1, 0)

        list_members(detail, diary, horizon, shape)
        if shape.is_elapsed:
            trial = hold(network, detail, diary, index, shape, day * DAY + minute, mark)
        else:
            trial = walk(network, detail, diary, index, shape, style, day * DAY + minute, best.finish, mark)
        if is_final:
            return trial
        is_noted = False
        if trial.finish < earliest_end:
            gap = (
                (day_of(earliest_end) - day_of(trial.finish)) * shape.longest + earliest_end % DAY - trial.finish % DAY
            )
            minute, is_new_day = minute + max(gap, 1), True
            day, minute = (day + 1, 0) if minute >= shape.longest else (day, minute)
            continue
        if trial.finish < best.finish:
            best, best_start, is_noted = trial, day * DAY + minute, True
            _keep_crew(diary, shape)
            for place in range(shape.word_count if is_sifted and not job.is_started else 0):
                diary.words[place].allowed &= ~diary.words[place].timed
            last = day if style & EAGER or job.latest != NEVER else min(end_of(best.finish), horizon - 1) - shape.days
        walks -= best.finish != NEVER
        if trial.culprit == NOBODY or walks < 0 or job.is_started:
            is_final = True
        else:
            _ban(diary, shape, trial.culprit)


@inline
def _ban(diary: Diary, shape: Records, culprit: int) -> None:
    """The unit that began in that seat, whoever has taken it since."""
    for pair in range(shape.role_count * shape.word_count):
        units = diary.pairs[pair].crew
        while units and culprit >= 0:
            if not culprit:
                diary.words[pair % shape.word_count].free &= ~(units & -units)
            units, culprit = units & (units - 1), culprit - 1


@inline
def _own_crew(detail: Detail, diary: Diary, shape: Records) -> None:
    for pair in range(shape.role_count * shape.word_count):
        diary.pairs[pair].crew = detail.masks[shape.first_mask + pair].starters


@inline
def _keep_crew(diary: Diary, shape: Records) -> None:
    for pair in range(shape.role_count * shape.word_count):
        diary.pairs[pair].best = diary.pairs[pair].crew


@inline
def _recall_crew(diary: Diary, shape: Records) -> None:
    for pair in range(shape.role_count * shape.word_count):
        diary.pairs[pair].crew = diary.pairs[pair].best


@inline
def _is_calm(diary: Diary, shape: Records) -> bool:
    troubled = 0
    for place in range(shape.word_count):
        troubled |= diary.words[place].taken & ~diary.words[place].calm
    return not troubled


@inline
def _note_run(diary: Diary, index: int, shape: Records, day: int, mark: int) -> int:
    """Whole days in a row take one entry for each role and word, however large the crew."""
    for role in range(shape.role_count):
        for place in range(shape.word_count):
            units = diary.pairs[np.uint64(role * shape.word_count + place)].crew
            if units:
                entry = diary.journal[np.uint64(mark)]
                entry.units, entry.activity, entry.role, entry.word = units, index, role, diary.words[place].word
                entry.day, entry.days, entry.pace, entry.minutes = day, shape.days, shape.longest, shape.longest
                mark += 1
    return mark
