"""What units cost: the cheapest go first, and a thrifty project waits for those whom its genes let it afford."""

import numpy as np

from optimizer.jit import inline, routine
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import first_day as first_unit
from optimizer.scheduling.booking.naming.diary import Diary, length
from optimizer.scheduling.encoding.network import NEVER, Detail


@inline
def pay_of(detail: Detail, mode: Records, word: int, units: int) -> Records:
    """Of the lowest of these units."""
    return detail.pay[np.uint64(mode.first_pay + 64 * word + first_unit(units))]


@routine
def priced_within(detail: Detail, mode: Records, place: int, most: int) -> int:
    """Of the units in one of a mode's words that could do it, those whose price is at most this."""
    word, found = detail.words[mode.first_word + place] + 0, 0
    units = detail.masks[mode.first_mask + mode.role_count * mode.word_count + place].stand_ins
    while units:
        found |= units & -units if pay_of(detail, mode, word, units).price <= most else 0
        units &= units - 1
    return found


@inline
def cheapest(detail: Detail, mode: Records, word: int, units: int) -> int:
    """One of these units, or none of none. The lowest wins a tie."""
    best = units & -units
    while mode.is_priced and units:
        is_cheaper = pay_of(detail, mode, word, units).price < pay_of(detail, mode, word, best).price
        best, units = units & -units if is_cheaper else best, units & (units - 1)
    return best


@routine
def afford_next(detail: Detail, diary: Diary, mode: Records) -> bool:
    """Adds the free candidates of the next higher price to the affordable ones, if any are left."""
    least = -1
    for place in range(mode.word_count):
        units = diary.candidates[place]
        able = detail.masks[mode.first_mask + mode.role_count * mode.word_count + place].starters
        best = cheapest(detail, mode, units.word, able & units.free & ~units.affordable)
        if best:
            price = pay_of(detail, mode, units.word, best).price
            least = price if least < 0 else min(least, price)
    for place in range(mode.word_count if least >= 0 else 0):
        diary.candidates[place].affordable |= priced_within(detail, mode, place + 0, least)
    return least >= 0


@routine
def premium_of(detail: Detail, diary: Diary, mode: Records) -> int:
    """Of the candidates that are taken, leaving out reserves and those whom a link binds. An elastic crew's is that of
    its dearest member."""
    total = dearest = 0
    for place in range(mode.word_count):
        units = diary.candidates[place]
        crew = units.taken & ~units.linked & ~detail.reserves[units.word]
        while crew:
            price = pay_of(detail, mode, units.word, crew).price
            total, dearest, crew = total + price, max(dearest, price), crew & (crew - 1)
    return int(min(max(dearest - mode.usual_price if mode.work else total - mode.least_pay, 0), NEVER - 1))


@routine
def money_for(detail: Detail, diary: Diary, mode: Records, first: int, end: int) -> int:
    """What the journal's entries from one mark to another cost, beyond what their mode has counted already."""
    money = 0
    for at in range(first, end):
        entry = diary.journal[np.uint64(at)]
        counted = detail.roles[mode.first_role + entry.role].least_price if mode.first_pay else 0
        units, minutes = entry.units, entry.minutes * max(entry.days, 1)
        overtime = 0 if entry.days else length(entry.new) - length(entry.old)
        while units:
            pay = pay_of(detail, mode, entry.word, units)
            money += minutes * (pay.price - (0 if mode.is_elapsed else counted)) + overtime * pay.surcharge
            units &= units - 1
    return money
