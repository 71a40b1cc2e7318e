"""Settings without which PostgreSQL reads a whole plan to find one unit's work."""

from typing import Any

from django.db.backends.signals import connection_created
from django.dispatch import receiver


@receiver(connection_created)
def _tune_postgresql(connection: Any, **_: object) -> None:
    if connection.vendor == "postgresql":
        connection.connection.execute("SET random_page_cost = 1.1")  # the default suits a spinning disk
        # The plan that everyone reads is newer than the table's statistics, which take its id to have no rows.
        # This has prepared queries planned for an average id. Django's own have no parameters, and do not change.
        connection.connection.execute("SET plan_cache_mode = force_generic_plan")
