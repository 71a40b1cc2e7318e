"""Who may be in a crew, and who is wanted there: by genes, by the published plan and by links that bind crews."""

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import count_days as count_units
from optimizer.scheduling.booking.lanes import first_day as first_unit
from optimizer.scheduling.booking.naming.diary import Diary, is_placed
from optimizer.scheduling.encoding.detail import LOYAL, STRICT, Detail
from optimizer.scheduling.encoding.network import Network


@inline
def keeps_published_crew(job: Records, shape: Records, style: int) -> bool:
    return bool(style & LOYAL and shape.is_published and job.end_wish > job.first_wish)


@inline
def restrict(
    network: Network,
    detail: Detail,
    diary: Diary,
    placements: Records,
    index: int,
    style: int,
    is_bound: bool,
    mark: int,
) -> None:
    """Begins the notes on an activity's words."""
    job, placement = detail.jobs[index], placements[index]
    shape = detail.shapes[placement.mode]
    for place in range(shape.word_count):
        note = diary.words[place]
        note.word = detail.words[shape.first_word + place]
        note.row = note.word * network.horizon
        note.wished = _listed(detail, job.first_wish, job.end_wish, note.word)
        note.allowed = ~placement.avoided if style & STRICT else -1
        if keeps_published_crew(job, shape, style) and not job.is_started:
            note.allowed = note.wished
        note.barred, bonded, same_count = 0, -1, 0
        for at in range(job.first_bond, job.end_bond):
            bond = detail.bonds[at]
            theirs = _theirs(detail, diary, placements, bond, note.word, mark)
            if not bond.is_same:
                note.barred |= theirs
                continue
            bonded, same_count = bonded & theirs, same_count + 1
            note.wished |= theirs if job.end_wish == job.first_wish else 0
            if is_bound and _common(network, detail, diary, placements, index, bond, mark) == shape.seats:
                note.allowed &= theirs
        note.bonded = bonded if same_count else 0
        note.allowed &= ~note.barred if is_bound else -1


@inline
def broken_bonds(
    network: Network, detail: Detail, diary: Diary, placements: Records, index: int, last_day: int, mark: int
) -> int:
    """By the crew in the notes. A unit that has left by the last day is released from a link to the same crew."""
    job, shape, broken = detail.jobs[index], detail.shapes[placements[index].mode], 0
    for at in range(job.first_bond, job.end_bond):
        bond, shared, gone = detail.bonds[at], 0, 0
        for place in range(shape.word_count):
            note = diary.words[place]
            theirs = _theirs(detail, diary, placements, bond, note.word, mark)
            shared += count_units(theirs & note.taken)
            missing = theirs & ~note.taken if bond.is_same and _is_known(diary, placements, bond, mark) else 0
            while missing:
                gone += detail.leaves[64 * note.word + first_unit(missing)] <= last_day
                missing &= missing - 1
        if bond.is_same:
            broken += shared + gone < _common(network, detail, diary, placements, index, bond, mark)
        else:
            broken += shared > 0
    return broken


@inline
def _is_known(diary: Diary, placements: Records, bond: Records, mark: int) -> bool:
    return bool(bond.other < 0 or is_placed(diary, placements, bond.other, mark))


@inline
def _theirs(detail: Detail, diary: Diary, placements: Records, bond: Records, word: int, mark: int) -> int:
    if not _is_known(diary, placements, bond, mark):
        return _listed(detail, bond.first_unit, bond.end_unit, word)
    units = _listed(detail, bond.first_unit, bond.first_possible, word)
    at = placements[bond.other].entry + 0 if bond.other >= 0 else mark
    while at < mark and diary.journal[at].activity == bond.other:
        units |= diary.journal[at].units if diary.journal[at].word == word else 0
        at += 1
    return units


@inline
def _common(
    network: Network, detail: Detail, diary: Diary, placements: Records, index: int, bond: Records, mark: int
) -> int:
    row, column = placements[index].mode + 0 - network.activities[index].first_mode, bond.columns - 1
    if bond.other >= 0 and is_placed(diary, placements, bond.other, mark):
        column = placements[bond.other].mode + 0 - network.activities[bond.other].first_mode
    return int(detail.commons[bond.first_common + row * bond.columns + column])


@inline
def _listed(detail: Detail, first: int, end: int, word: int) -> int:
    units = 0
    for at in range(first, end):
        units |= 1 << (detail.units[at] & 63) if detail.units[at] >> 6 == word else 0
    return units
