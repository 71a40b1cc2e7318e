from importlib import import_module

from django.apps import AppConfig


class ProjectsConfig(AppConfig):
    name = "projects"

    def ready(self) -> None:
        # Not in scheduler_site/__init__.py, as is usual, because `crewplan solve` must start without Celery.
        import_module("scheduler_site.celery")
        import_module("projects.notices")  # it listens for publishing
        import_module("projects.steering.pinning")  # so does this
        import_module("projects.backups")  # it listens for migrating
