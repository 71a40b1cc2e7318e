"""The rules for editing the portfolio, shared by the pages and the API.

Every edit checks the user's rights (PermissionDenied), its values (ValidationError, by field) and, where one is given,
the version that it was based on (Conflict). An edit that changes nothing leaves no trace.
"""

from projects.editing.activities import delete_activity, save_activities, save_activity
from projects.editing.baselines import add_baseline, delete_baseline, use_baseline
from projects.editing.calendar import delete_holiday, save_holiday, save_organisation
from projects.editing.copying import copy_project
from projects.editing.duties import delete_duty, may_edit_duty, save_duty
from projects.editing.edits import ActivityEdit, LinkEdit, ModeEdit
from projects.editing.errors import Conflict, RowErrors
from projects.editing.named_calendars import delete_named_calendar, save_named_calendar
from projects.editing.parts import delete_mode, delete_precedence, lift_pin, move_pin, save_mode, save_precedence
from projects.editing.people import (
    add_skill,
    add_units,
    delete_absence,
    delete_pool,
    delete_unit,
    save_absence,
    save_pool,
    save_unit,
)
from projects.editing.portfolio import archive_project, delete_budget, delete_project, save_budget, save_project
from projects.editing.progress import clear_progress, report_progress
from projects.editing.promising import confirm_promise
from projects.editing.restoring import forget, restore
from projects.editing.rights import may_edit_absences, may_edit_pool, may_report
from projects.editing.sharing import save_client_page
from projects.storage.remains import forget_expired, restorable

__all__ = [
    "ActivityEdit",
    "Conflict",
    "LinkEdit",
    "ModeEdit",
    "RowErrors",
    "add_baseline",
    "add_skill",
    "add_units",
    "archive_project",
    "clear_progress",
    "confirm_promise",
    "copy_project",
    "delete_absence",
    "delete_activity",
    "delete_baseline",
    "delete_budget",
    "delete_duty",
    "delete_holiday",
    "delete_mode",
    "delete_named_calendar",
    "delete_pool",
    "delete_precedence",
    "delete_project",
    "delete_unit",
    "forget",
    "forget_expired",
    "lift_pin",
    "may_edit_absences",
    "may_edit_duty",
    "may_edit_pool",
    "may_report",
    "move_pin",
    "report_progress",
    "restorable",
    "restore",
    "save_absence",
    "save_activities",
    "save_activity",
    "save_budget",
    "save_client_page",
    "save_duty",
    "save_holiday",
    "save_mode",
    "save_named_calendar",
    "save_organisation",
    "save_pool",
    "save_precedence",
    "save_project",
    "save_unit",
    "use_baseline",
]
