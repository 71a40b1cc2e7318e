import os


def seeds(count):
    """Of a property test. After a change to the optimiser, try CREWPLAN_MORE_SEEDS=5 for five times as many."""
    return range(count * int(os.environ.get("CREWPLAN_MORE_SEEDS", 1)))
