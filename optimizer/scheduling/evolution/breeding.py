"""Where the tuned method's chromosomes come from. Projects are inherited whole, so their budgets still hold."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.problem import DAY
from optimizer.records import Records
from optimizer.scheduling.encoding.network import NEVER, Network
from optimizer.scheduling.individual import Individual


class Genes(NamedTuple):
    keys: NDArray[np.float64]  # activities go to the decoder by rising key, as far as their links allow
    placements: Records
    targets: NDArray[np.float64]  # by project: the day by which it should finish, roughly


def genes_of(individual: Individual) -> Genes:
    return Genes(individual.placements["start"].astype(float), individual.placements, individual.finishes.astype(float))


def project_by_project(
    network: Network, placements: Records, loads: NDArray[np.float32], rng: np.random.Generator, noise: float
) -> Genes:
    """Projects one after another: of those released, the least use of shared pools for its priority; or by due date."""
    project, projects, modes = network.activities["project"], network.projects, placements["mode"]
    load = np.bincount(project, loads[modes], len(projects)) + 0.01
    release = np.full(len(projects), float(network.horizon))
    np.minimum.at(release, project, _earliest(network, modes))
    length = np.maximum(projects["undelayed"] - release, 0)
    size = (load + rng.uniform(0, 2 * noise) * length) * rng.lognormal(0, noise, len(projects))
    weight, impatience = np.maximum(projects["priority"], 1), 1 - rng.uniform(0, min(3 * noise, 1))
    targets, day = np.zeros(len(projects)), 0.0
    for _ in range(len(projects)):
        following = np.argmin((size + impatience * np.maximum(release - day, 0)) / weight)
        day = targets[following] = max(day, release[following]) + load[following]
        size[following] = np.inf
    if (targets > projects["due"]).any() and (noise == 0 or rng.random() < 0.5):
        targets = np.minimum(targets, projects["due"] - load / 2)
    tails = network.activities["tail"] + network.modes["days"][modes]
    keys = targets[project] + tails.max() - tails * rng.uniform(0.7, 1, len(tails))
    if (is_awaited := network.activities["latest"] < NEVER).any():
        haste = rng.random() if noise else 0.5
        keys = np.where(is_awaited, np.minimum(keys, network.activities["latest"] * haste), keys)
    return Genes(keys, placements, targets)


def by_latest_start(network: Network, placements: Records, targets: NDArray[np.float64]) -> Genes:
    """Each activity by the last day on which it could start, for its project to meet its target."""
    activities = network.activities
    keys = targets[activities["project"]] - activities["tail"] - network.modes["days"][placements["mode"]]
    return Genes(np.minimum(keys, activities["latest"]), placements, targets)


def _earliest(network: Network, modes: NDArray[np.uint32]) -> NDArray[np.int32]:
    days: NDArray[np.int32] = network.modes["earliest"][modes]
    if network.detail:
        days = network.detail.office.office_days[(-(-days // DAY)).clip(max=network.horizon)]
    return days


def blend_projects(network: Network, mother: Individual, father: Individual, rng: np.random.Generator) -> Genes:
    """Each project comes from either parent, and takes a target between the two that they gave it."""
    project = network.activities["project"]
    is_hers = rng.random(len(network.projects)) < 0.5
    share = rng.random(len(is_hers))
    targets = share * mother.finishes + (1 - share) * father.finishes
    hers = mother.placements["start"] + (targets - mother.finishes)[project]
    his = father.placements["start"] + (targets - father.finishes)[project]
    placements = np.where(is_hers[project], mother.placements, father.placements)
    return Genes(np.where(is_hers[project], hers, his), placements, targets)


def move_project(network: Network, genes: Genes, rng: np.random.Generator) -> Genes:
    """Gives one project another's target, usually a neighbour's, and moves those in between along."""
    sequence = np.argsort(genes.targets, kind="stable").tolist()
    days = genes.targets[sequence]
    source = int(rng.integers(len(sequence)))
    step = int(rng.geometric(rng.choice([0.25, 0.6]))) * (1 if rng.random() * (len(sequence) - 1) > source else -1)
    sequence.insert(max(source + step, 0), sequence.pop(source))
    targets = np.empty_like(genes.targets)
    targets[sequence] = days
    project = network.activities["project"]
    # Half the time, work that had spread into other projects' gaps is gathered up again.
    spread = rng.uniform(0, 0.5) if rng.random() < 0.5 else 1
    return Genes(targets[project] + (genes.keys - genes.targets[project]) * spread, genes.placements, targets)
