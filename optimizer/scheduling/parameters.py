"""The tuned method's parameters, in groups. The operators' are in `moves.parameters`."""

from typing import NamedTuple

from optimizer.scheduling.moves.parameters import Shares


class Heat(NamedTuple):
    """Temperatures, in days of delay at the usual priority."""

    first: float
    last: float


class Heats(NamedTuple):
    breeding: Heat = Heat(2.2, 0.22)
    mixing: Heat = Heat(0.9, 0.25)
    rolling: Heat = Heat(1.5, 0.22)
    finishing: Heat = Heat(0.6, 0.2)
    polishing: Heat = Heat(0.35, 0.13)
    # A lone project's delay changes by a day at a time, not by a day for each project that waits.
    lone_factors: Heat = Heat(0.35, 0.7)


class Breeding(NamedTuple):
    parent_share: float = 0.25  # of the individuals, in the generations
    blend_share: float = 0.6  # of their children; the rest are mutants
    sought_share: float = 0.25  # of founders, those drawn around the targets that were found
    repair_share: float = 0.7  # of a steady re-plan's children
    stretch: tuple[float, float] = (0.12, 0.68)  # the least and the most of the order that a father gives
    day_cost: float = 0.01  # of a mode, beside its load, when first modes are picked
    budget_steps: tuple[int, ...] = (150, 1500, 1500, 15000)  # for each activity, in attempts at modes within budget


class Targeting(NamedTuple):
    share: float = 0.3  # of the time, at most
    steady_share: float = 0.2
    least_effort: int = 150  # moves of annealing for each activity; a search with fewer is brief
    kept: int = 2  # individuals that it passes on
    moves_a_sample: int = 4  # what a whole decoding counts as
    # While targets follow finishes:
    rounds: int = 8
    first_pull: float = 0.7  # how far they move at first
    pull_halves_after: int = 10  # rounds
    haste: float = 2.0  # days, by which work that set a finish would go sooner at a pull of 1
    # In the cross-entropy method:
    samples_a_project: int = 150  # past which the targets have settled
    indifference: float = 0.08  # targets hardly matter if a batch's median is within this part of its best
    batch: int = 24  # samples between updates, or a fiftieth of all if that is more
    best_share: float = 0.25  # of a batch, which the next is drawn around
    finish_pull: float = 0.25  # how far targets move towards the finishes that they gave
    spreads: tuple[float, float] = (0.5, 0.08)  # first and last, in standard deviations of the projects' finishes


class Relaxing(NamedTuple):
    fewest_activities: int = 100
    most_projects: int = 400  # with those that stand for pins and due dates
    # The part of the units' time that a plain network gets wrong, through absences, hours and skills.
    close: float = 0.1
    all_but_exact: float = 0.02
    shares: tuple[float, float, float] = (0.25, 0.7, 0.94)  # of the time: where it is neither, close, all but exact
    most_blocked: float = 0.5  # of the days; a need that could not start on more than these ignores its pool's dips


class Annealing(NamedTuple):
    most_hint: float = 0.4  # each search draws its own load hint, since any one value hides some portfolio's optimum
    # By name, a day on any activity's end counts for this, over its project's activities. It is no part of the cost,
    # but leads over the plateaus between two whole days of a finish.
    compactness: float = 2.5
    # What must not be traded for delay weighs more and more, so that it is first searched and then held.
    last_severity: float = 300.0
    mixing_severity: float = 30.0
    violation_weight: float = 10.0  # times the severity, like the next three
    late_weight: float = 3.0
    money_weight: float = 1 / 120  # for a minute at the usual price
    least_money_weight: float = 1 / 8
    step_up: float = 64.0  # where money, or a first project, is in play: what the parts above gain
    last_finish_weight: float = 0.01


class Rolling(NamedTuple):
    most_at_once: int = 700  # activities; past this, children are annealed a window at a time
    window: int = 210  # activities, rounded up to whole projects
    step: int = 70
    # What it charges, for each unit of priority that waits behind its window, for a day of the shared pools and for a
    # day on the window's last finish. More is then at stake, so the temperature is higher too.
    load_weight: float = 1.3
    last_weight: float = 0.05
    extra_heat: float = 0.005


class Pacing(NamedTuple):
    # Fractions of the limit at which phases end.
    breeding_ends: float = 0.18
    rolling_ends: float = 0.72
    mixing_ends: float = 0.86
    finishing_ends: float = 0.96
    shares_before_spans: tuple[float, ...] = (0.05, 0.3)
    most_generations: int = 5
    mixing_rounds: int = 24
    fewest_mixed: int = 4
    most_mixed: int = 1500
    # At this many moves for each activity over the whole search, this many individuals and moves for a child's each.
    usual_effort: int = 4000
    usual_individuals: int = 80
    usual_named_individuals: int = 48
    usual_child_effort: float = 2.5
    named_reorders: float = 4.0  # moves of the whole window, in each pass along the order by name
    naming_cost: float = 8.0  # a move in a detailed network takes about this many times as long as in a plain one
    placements_for_ties: int = 2_000_000  # after the limit; fewer for a limit under four seconds
    placements_for_rules: int = 1_500_000  # after the limit too: to trim reserves and overtime, and for just in time
    # A long search begins with shorter ones, each this many times the last, so that stopping it early loses little.
    first_restart_seconds: float = 1.3
    restart_factor: float = 6.0


HEATS, BREEDING, TARGETS, RELAXATION = Heats(), Breeding(), Targeting(), Relaxing()
BRIEF_TARGETS = Targeting(share=0.8, rounds=16, finish_pull=0.1, spreads=(0.35, 0.08))
LARGE_TARGETS = Targeting(share=0.95, rounds=60, finish_pull=0.1, spreads=(0.15, 0.05))  # past `most_at_once`
ANNEALING, ROLLING, PACING = Annealing(), Rolling(), Pacing()
COUNTING_SHARES, NAMING_SHARES = Shares(), Shares(justify=0.4, overtake=0.25, crew=0.35, handover=0.4)
