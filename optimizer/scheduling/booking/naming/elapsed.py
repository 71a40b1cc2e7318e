"""Elapsed work cannot pause or slow down. It has its crew for whatever hours they work while it lasts."""

import numpy as np

from optimizer.jit import inline
from optimizer.problem import DAY, WHOLE
from optimizer.scheduling.booking.naming.diary import Diary, closes, free, length, opens, with_piece
from optimizer.scheduling.booking.naming.working import note, share_of
from optimizer.scheduling.booking.request import NOBODY, Booking, Request, failed
from optimizer.scheduling.encoding.network import Detail


@inline
def hold_crew(detail: Detail, diary: Diary, request: Request, moment: int, mark: int) -> Booking:
    mode, is_started, bottleneck = request.mode, request.activity.is_started, NOBODY
    day, offset = divmod(moment, DAY)
    for at in range(mode.seats):
        earlier_work = opens(diary.cells[np.uint64(diary.seats[np.uint64(at)].cells + day)])
        if earlier_work > offset and not is_started:
            offset, bottleneck = earlier_work, at + 0
    begin = day * DAY + offset
    finish = begin + mode.minutes
    while day * DAY < finish:
        if day >= diary.horizon or mark + mode.seats > detail.entries:
            return failed(mark, NOBODY)
        for at in range(mode.seats):
            seat = diary.seats[np.uint64(at)]
            presence, cell = diary.presence[np.uint64(seat.row + day)], diary.cells[np.uint64(seat.cells + day)]
            until = min(length(cell), finish - day * DAY)
            is_filled = not (presence.open | presence.early) & seat.bit
            is_taken = until > offset and (is_filled or opens(cell) > offset or closes(cell) < until)
            if not is_started and (is_taken or length(cell) < 0 or (day * DAY <= begin and until <= offset)):
                return failed(mark, at)
            minutes = 0 if is_taken else min(free(cell), share_of(until - offset, seat.share))
            if minutes > 0:
                new = with_piece(cell, offset, minutes) if seat.share == WHOLE else cell - minutes
                note(diary, request.place, seat, day, until - offset, minutes, new, mark)
                mark += 1
        day, offset = day + 1, 0
    return Booking(begin, finish, mark, bottleneck, 0, -1, 0)
