"""Who may be in a crew, and who is wanted there: by genes, by the published plan and by links that bind crews."""

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.lanes import count_days as count_units
from optimizer.scheduling.lanes import first_day as first_unit
from optimizer.scheduling.naming.diary import Diary, is_placed
from optimizer.scheduling.naming.tables import LOYAL, STRICT, Names
from optimizer.scheduling.network import Network


@inline
def keeps_published_crew(job: Records, shape: Records, style: int) -> bool:
    return bool(style & LOYAL and shape.is_published and job.end_wish > job.first_wish)


@inline
def restrict(
    network: Network, names: Names, diary: Diary, slots: Records, index: int, style: int, is_bound: bool, mark: int
) -> None:
    """Begins the notes on an activity's words."""
    job, slot = names.jobs[index], slots[index]
    shape = names.shapes[slot.mode]
    for place in range(shape.word_count):
        note = diary.words[place]
        note.word = names.words[shape.first_word + place]
        note.row = note.word * network.horizon
        note.wished = _listed(names, job.first_wish, job.end_wish, note.word)
        note.allowed = ~slot.avoided if style & STRICT else -1
        if keeps_published_crew(job, shape, style) and not job.is_started:
            note.allowed = note.wished
        note.barred, bonded, same_count = 0, -1, 0
        for at in range(job.first_bond, job.end_bond):
            bond = names.bonds[at]
            theirs = _theirs(names, diary, slots, bond, note.word, mark)
            if not bond.is_same:
                note.barred |= theirs
                continue
            bonded, same_count = bonded & theirs, same_count + 1
            note.wished |= theirs if job.end_wish == job.first_wish else 0
            if is_bound and _common(network, names, diary, slots, index, bond, mark) == shape.seats:
                note.allowed &= theirs
        note.bonded = bonded if same_count else 0
        note.allowed &= ~note.barred if is_bound else -1


@inline
def broken_bonds(
    network: Network, names: Names, diary: Diary, slots: Records, index: int, last_day: int, mark: int
) -> int:
    """By the crew in the notes. A unit that has left by the last day is released from a link to the same crew."""
    job, shape, broken = names.jobs[index], names.shapes[slots[index].mode], 0
    for at in range(job.first_bond, job.end_bond):
        bond, shared, gone = names.bonds[at], 0, 0
        for place in range(shape.word_count):
            note = diary.words[place]
            theirs = _theirs(names, diary, slots, bond, note.word, mark)
            shared += count_units(theirs & note.taken)
            missing = theirs & ~note.taken if bond.is_same and _is_known(diary, slots, bond, mark) else 0
            while missing:
                gone += names.leaves[64 * note.word + first_unit(missing)] <= last_day
                missing &= missing - 1
        if bond.is_same:
            broken += shared + gone < _common(network, names, diary, slots, index, bond, mark)
        else:
            broken += shared > 0
    return broken


@inline
def _is_known(diary: Diary, slots: Records, bond: Records, mark: int) -> bool:
    return bool(bond.other < 0 or is_placed(diary, slots, bond.other, mark))


@inline
def _theirs(names: Names, diary: Diary, slots: Records, bond: Records, word: int, mark: int) -> int:
    if not _is_known(diary, slots, bond, mark):
        return _listed(names, bond.first_unit, bond.end_unit, word)
    units = _listed(names, bond.first_unit, bond.first_possible, word)
    at = slots[bond.other].entry + 0 if bond.other >= 0 else mark
    while at < mark and diary.journal[at].activity == bond.other:
        units |= diary.journal[at].units if diary.journal[at].word == word else 0
        at += 1
    return units


@inline
def _common(network: Network, names: Names, diary: Diary, slots: Records, index: int, bond: Records, mark: int) -> int:
    row, column = slots[index].mode + 0 - network.activities[index].first_mode, bond.columns - 1
    if bond.other >= 0 and is_placed(diary, slots, bond.other, mark):
        column = slots[bond.other].mode + 0 - network.activities[bond.other].first_mode
    return int(names.commons[bond.first_common + row * bond.columns + column])


@inline
def _listed(names: Names, first: int, end: int, word: int) -> int:
    units = 0
    for at in range(first, end):
        units |= 1 << (names.units[at] & 63) if names.units[at] >> 6 == word else 0
    return units
