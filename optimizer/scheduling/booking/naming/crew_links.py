"""Who may be in a crew, and who is preferred there: by genes, by price, by the published plan and by crew links."""

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.booking.lanes import count_days as count_units
from optimizer.scheduling.booking.lanes import first_day as first_unit
from optimizer.scheduling.booking.naming.diary import Diary
from optimizer.scheduling.booking.naming.paying import priced_within
from optimizer.scheduling.booking.request import Request, wants_published_crew
from optimizer.scheduling.encoding.network import NEVER, Detail, Network
from optimizer.scheduling.placements import Partial, is_placed


@inline
def list_candidates(network: Network, detail: Detail, diary: Diary, partial: Partial, request: Request) -> None:
    activity, mode, policy = request.activity, request.mode, request.policy
    for place in range(mode.word_count):
        units = diary.candidates[place]
        units.word = detail.words[mode.first_word + place]
        units.row = units.word * diary.horizon
        units.preferred = _listed(detail, activity.first_published, activity.end_published, units.word)
        units.allowed = ~policy.avoided if policy.is_strict else -1
        if wants_published_crew(request) and not activity.is_started:
            units.allowed = units.preferred
        pinned, reserves = _listed(detail, mode.first_pinned, mode.end_pinned, units.word), detail.reserves[units.word]
        units.barred, linked, same_count = 0 if policy.may_use_reserves else reserves & ~pinned, -1, 0
        for at in range(activity.first_crew_link, activity.end_crew_link):
            link = detail.crew_links[at]
            theirs = _theirs(detail, diary, partial, link, units.word)
            if not link.is_same:
                units.barred |= theirs
                continue
            linked, same_count = linked & theirs, same_count + 1
            units.preferred |= theirs if activity.end_published == activity.first_published else 0
            if policy.obeys_crew_links and _overlap(network, detail, partial, request.place, link) == mode.seats:
                units.allowed &= theirs
        units.linked = pinned if mode.work else linked if same_count else 0
        units.extra = reserves
        if policy.most_premium != NEVER:
            dear = ~priced_within(detail, mode, place + 0, mode.usual_price + policy.most_premium)
            units.extra |= dear if mode.work else 0
            if not (mode.work or activity.is_started or wants_published_crew(request)):
                units.allowed &= ~dear | reserves | pinned | units.linked
        units.avoided = policy.avoided | units.extra
        units.allowed &= ~units.barred if policy.obeys_crew_links else -1


@inline
def broken_crew_links(
    network: Network, detail: Detail, diary: Diary, partial: Partial, request: Request, last_day: int
) -> int:
    """By the candidates that are taken. A unit that has left by the last day is released from the same crew."""
    broken = 0
    for at in range(request.activity.first_crew_link, request.activity.end_crew_link):
        link, shared, gone = detail.crew_links[at], 0, 0
        for place in range(request.mode.word_count):
            units = diary.candidates[place]
            theirs = _theirs(detail, diary, partial, link, units.word)
            shared += count_units(theirs & units.taken)
            missing = theirs & ~units.taken if link.is_same and _is_known(partial, link) else 0
            while missing:
                gone += detail.leaves[64 * units.word + first_unit(missing)] <= last_day
                missing &= missing - 1
        if link.is_same:
            broken += shared + gone < _overlap(network, detail, partial, request.place, link)
        else:
            broken += shared > 0
    return broken


@inline
def _is_known(partial: Partial, link: Records) -> bool:
    return bool(link.other < 0 or is_placed(partial, link.other))


@inline
def _theirs(detail: Detail, diary: Diary, partial: Partial, link: Records, word: int) -> int:
    if not _is_known(partial, link):
        return _listed(detail, link.first_unit, link.end_unit, word)
    units = _listed(detail, link.first_unit, link.first_possible, word)
    if link.other >= 0:
        position = partial.placements[link.other].position
        for at in range(diary.marks[position], diary.marks[position + 1]):
            units |= diary.journal[at].units if diary.journal[at].word == word else 0
    return units


@inline
def _overlap(network: Network, detail: Detail, partial: Partial, index: int, link: Records) -> int:
    row, column = partial.placements[index].mode + 0 - network.activities[index].first_mode, link.columns - 1
    if link.other >= 0 and is_placed(partial, link.other):
        column = partial.placements[link.other].mode + 0 - network.activities[link.other].first_mode
    return int(detail.overlaps[link.first_overlap + row * link.columns + column])


@inline
def _listed(detail: Detail, first: int, end: int, word: int) -> int:
    units = 0
    for at in range(first, end):
        units |= 1 << (detail.units[at] & 63) if detail.units[at] >> 6 == word else 0
    return units
