"""What the decoder asks of a way of booking, and what it gets back."""

from typing import NamedTuple

from optimizer.jit import inline
from optimizer.records import Records
from optimizer.scheduling.encoding.network import NEVER

NOBODY = -1


class Policy(NamedTuple):
    """How a crew is picked: a placement's genes, unless they leave no room."""

    avoided: int
    is_strict: bool
    handover: int
    starts_first: bool
    keeps_published: bool
    stays_as_it_starts: bool
    most_extra: int
    most_premium: int
    may_use_reserves: bool
    obeys_crew_links: bool


class Request(NamedTuple):
    place: int  # of the activity, in the network
    activity: Records  # its detail, like the next
    mode: Records
    policy: Policy
    earliest: int
    earliest_end: int
    mark: int  # the journal's length


class Booking(NamedTuple):
    begin: int
    finish: int  # NEVER if it cannot be done
    mark: int  # the journal's length with it
    bottleneck: int  # the seat that failed or held it up, or NOBODY
    handovers: int
    gave_way_to: int  # the least urgency of the work that started work gave way to; -1 if it gave way to none
    lost: int  # the minutes that it gave up to that work


@inline
def unbroken(begin: int, finish: int, mark: int) -> Booking:
    return Booking(begin + 0, finish + 0, mark + 0, NOBODY, 0, -1, 0)


@inline
def failed(mark: int, bottleneck: int) -> Booking:
    return Booking(0, NEVER, mark + 0, bottleneck + 0, 0, -1, 0)


@inline
def may_work_overtime(request: Request) -> bool:
    return bool(request.mode.has_overtime and request.policy.most_extra > 0)


@inline
def wants_published_crew(request: Request) -> bool:
    has_crew = request.activity.end_published > request.activity.first_published
    return bool(request.policy.keeps_published and request.mode.is_published and has_crew)
