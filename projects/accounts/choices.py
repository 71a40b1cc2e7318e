"""What an admin decides for the whole organisation. None of it is an input to planning, so no plan is outdated."""

from collections.abc import Mapping

from projects.models import Event, Organisation, User
from projects.storage import history


def save_choices(by: User, values: Mapping[str, object]) -> Organisation:
    with history.locked() as organisation:
        changed = {name: value for name, value in values.items() if getattr(organisation, name) != value}
        if changed:
            Organisation.objects.update(**changed)
        for name, value in changed.items():
            history.record(by, Event.Kind.ACCOUNT, _summary(name, value))
        return Organisation.get()


def _summary(name: str, value: object) -> str:
    return {
        "employees_see_team": f"{'Let employees see' if value else 'Stopped employees seeing'} their team's schedule",
        "planners_publish": "Let planners publish" if value else "Stopped planners publishing",
        "planners_see_money": "Let planners see money" if value else "Stopped planners seeing money",
        "timesheets": f"Turned timesheets {'on' if value else 'off'}",
        "keep_plans_days": f"Chose to keep plans for {f'{value} days' if value else 'ever'}",
    }[name]
