"""Which workers are there. Each renews a short-lived key in the broker, so asking never waits for a reply."""

from datetime import timedelta
from functools import cache

import msgspec
from django.conf import settings
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

SEARCH_QUEUE = "search"
SHORT_QUEUE = "short"  # has workers of its own, so that e-mail never waits behind a search
MOVES_QUEUE = "moves"  # likewise, for the short searches that answer a move by hand
NO_BROKER_FOR_MOVES = "The broker cannot be reached, so moves cannot be tried just now."
BROKER_TIMEOUT = 2  # seconds
KEY_PREFIX = "crewplan:worker:"


class BrokerDown(Exception):
    pass


class Worker(msgspec.Struct, frozen=True):
    name: str
    queue: str
    threads: int
    busy: bool = False
    compiling: bool = False


def announce(worker: Worker, lasting: timedelta) -> None:
    try:
        _broker().set(KEY_PREFIX + worker.name, msgspec.json.encode(worker), px=lasting)
    except RedisError:
        return  # the next announcement makes up for it


def withdraw(name: str) -> None:
    try:
        _broker().delete(KEY_PREFIX + name)
    except RedisError:
        return  # the key expires by itself


def present() -> list[Worker]:
    try:
        keys = sorted(set(_broker().scan_iter(KEY_PREFIX + "*", count=1000)))
        records = _broker().mget(keys) if keys else []
    except RedisError as error:
        raise BrokerDown(str(error)) from error
    return [msgspec.json.decode(record, type=Worker) for record in records if record]


def searchers() -> list[Worker]:
    """Those that can take a search; none while the broker is down."""
    try:
        return [worker for worker in present() if worker.queue == SEARCH_QUEUE and not worker.compiling]
    except BrokerDown:
        return []


def trouble() -> str:
    """Why no run can start now, or nothing if one can."""
    try:
        workers = [worker for worker in present() if worker.queue == SEARCH_QUEUE]
    except BrokerDown:
        return "The broker cannot be reached. Runs will go on by themselves when it is back."
    if not workers:
        return "No worker is running. Runs will go on by themselves when one starts."
    if all(worker.compiling for worker in workers):
        return "The worker is compiling the optimiser. This happens once and takes a few minutes."
    return ""


def trouble_with_moves() -> str:
    """Why no move can be tried now, or nothing if one can. Unlike a run, a move does not wait."""
    try:
        workers = present()
    except BrokerDown:
        return NO_BROKER_FOR_MOVES
    if any(worker.queue == MOVES_QUEUE for worker in workers):
        return ""
    if any(worker.queue == SEARCH_QUEUE for worker in workers):
        return "The worker is still starting. Try the move again in a minute."
    return "No worker is running, so moves cannot be tried. Ask an admin to start one."


@cache
def _broker() -> Redis:
    # One retry, since the first use after the broker restarts meets a dead connection.
    return Redis.from_url(
        settings.REDIS_URL,
        socket_timeout=BROKER_TIMEOUT,
        socket_connect_timeout=BROKER_TIMEOUT,
        retry=Retry(NoBackoff(), 1),
        **settings.REDIS.tls,
    )
