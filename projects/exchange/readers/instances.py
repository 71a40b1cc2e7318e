"""Benchmark instances: one PSPLIB or MMLIB project, or a MISTA 2013 list of such files."""

import re
from decimal import Decimal
from typing import NamedTuple

from projects.exchange import limits
from projects.exchange.readers.psplib import Network, read_network
from projects.exchange.source import Reading, Source
from projects.exchange.text import decode
from projects.portfolio.calendars import build_calendar
from projects.portfolio.document import MAX_DAYS, VERSION, Activity, Mode, Pool, Portfolio, Precedence, Project, Unit
from projects.portfolio.errors import Refused
from projects.portfolio.wording import quoted

_MISTA = re.compile(r"\s*\d+\s+\d+\s+\d+\s+\S+\.[ms]m\s", re.IGNORECASE)


class _Member(NamedTuple):
    name: str
    release: int
    network: Network


def is_mista(text: str) -> bool:
    return bool(_MISTA.match(text[:1000]))


def read_psplib(source: Source, text: str) -> Reading:
    network = read_network(text, source.filename)
    return _reading(source, [_Member(source.title, 0, network)], [-1] * len(network.columns))


def read_mista(source: Source, text: str) -> Reading:
    if source.neighbour is None:
        raise Refused("This MISTA instance only names its project files. Put it in a zip with them, and import that.")
    words = text.split()
    count = _number(words[0], "the count of projects", 1, limits.MAX_ACTIVITIES)
    if len(words) < 2 + 3 * count:
        raise Refused(f"{source.filename} should list {count} projects and then the shared resources, but ends early.")
    networks: dict[str, Network] = {}
    members = []
    jobs = modes = cells = links = 0
    for index in range(count):
        release, _, path = words[1 + 3 * index : 4 + 3 * index]
        if path not in networks:
            networks[path] = read_network(decode(source.neighbour(path))[0], path)
        network = networks[path]
        own_modes = sum(len(job.modes) for job in network.jobs)
        limits.check_count(jobs := jobs + len(network.jobs), limits.MAX_ACTIVITIES, "activities")
        limits.check_count(modes := modes + own_modes, limits.MAX_MODES, "modes")
        limits.check_count(cells := cells + own_modes * len(network.columns), limits.MAX_CELLS, "cells")
        limits.check_count(links := links + sum(len(job.successors) for job in network.jobs), limits.MAX_LINKS, "links")
        day = _number(release, f"the release day of project {index + 1}", 0, MAX_DAYS)
        members.append(_Member(f"P{index + 1}", day, network))
    shared = [_number(word, "a shared capacity", -1, 10**9) for word in words[2 + 3 * count :]]
    for path, network in networks.items():
        if len(network.columns) != len(shared) or network.columns != members[0].network.columns:
            raise Refused(f"{path} does not have the {len(shared)} resources that {source.filename} lists.")
    return _reading(source, members, shared)


def _number(word: str, what: str, least: int, most: int) -> int:
    if not (re.fullmatch(r"-?[0-9]{1,10}", word) and least <= int(word) <= most):
        raise Refused(f"{quoted(word)} stands for {what}, which must be a whole number from {least} to {most:,}.")
    return int(word)


def _reading(source: Source, members: list[_Member], shared: list[int]) -> Reading:
    calendar = build_calendar(source.calendar, source.today)
    sizes: dict[str, tuple[str | None, int]] = {}
    projects = []
    for index, member in enumerate(members, 1):
        project = Project(name=member.name, release=calendar.date(member.release))
        pools: dict[int, str] = {}
        budgets: dict[int, str] = {}
        for column, (label, own) in enumerate(zip(member.network.columns, member.network.capacities, strict=True)):
            if label[0] == "N":
                if shared[column] >= 0:
                    raise Refused(f"{label} is a budget shared by all projects; in Crewplan each has its own.")
                budgets[column] = label
                project.budgets[label] = Decimal(own)
            elif shared[column] >= 0:
                pools[column] = label
                sizes[label] = None, shared[column]
            else:
                pools[column] = f"P{index}.{label}"
                sizes[pools[column]] = project.name, own
        project.activities = _activities(member.network, pools, budgets)
        projects.append(project)
    limits.check_count(sum(size for _, size in sizes.values()), limits.MAX_UNITS, "units")
    numbered = [
        Pool(name=name, project=owner, units=[Unit(name=f"{name}-{number}") for number in range(1, size + 1)])
        for name, (owner, size) in sizes.items()
    ]
    notes = ["Each resource became a pool of numbered units, and the dummy jobs became milestones."]
    portfolio = Portfolio(crewplan=VERSION, start=source.today, pools=numbered, projects=projects)
    return Reading(portfolio, notes, "instance")


def _activities(network: Network, pools: dict[int, str], budgets: dict[int, str]) -> list[Activity]:
    activities = [Activity(name=f"Job {number}", modes=[]) for number in range(1, len(network.jobs) + 1)]
    for number, job in enumerate(network.jobs, 1):
        for mode, (days, *demands) in enumerate(job.modes, 1):
            needs = {name: demands[column] for column, name in pools.items() if demands[column]}
            spends = {name: Decimal(demands[column]) for column, name in budgets.items() if demands[column]}
            activities[number - 1].modes.append(Mode(name=f"mode {mode}", days=days, needs=needs, spends=spends))
        for successor in dict.fromkeys(job.successors):
            activities[successor - 1].after.append(Precedence(activity=number))
    return activities
