from projects.models import lookups, tuning  # noqa: F401
from projects.models.accounts import ApiKey, Feed, Invitation, Role, User
from projects.models.assumed import AssumedProgress
from projects.models.baselines import Baseline, Forecast
from projects.models.calendar import Holiday, NamedCalendar, Organisation
from projects.models.history import Deletion, Event
from projects.models.imports import Import, ImportMemory
from projects.models.money import PastLines, RatePeriod
from projects.models.notices import Mailing, News, Notice
from projects.models.people import Absence, Duty, Pool, Unit
from projects.models.plans import Assignment, Plan, PlannedActivity, PlanRecord, Publication
from projects.models.portfolio import (
    Activity,
    BillRate,
    Budget,
    Mode,
    Need,
    Precedence,
    Progress,
    Project,
    Spend,
    UnitShare,
)
from projects.models.runs import Island, Run, RunInput
from projects.models.sharing import ClientPage
from projects.models.trials import Trial
from projects.models.uploads import Upload
from projects.models.worked import ActivityHours, BookedHours, ClosedMonth, HoursWorked, ProjectHours

__all__ = [
    "Absence",
    "Activity",
    "ActivityHours",
    "ApiKey",
    "Assignment",
    "AssumedProgress",
    "Baseline",
    "BillRate",
    "BookedHours",
    "Budget",
    "ClientPage",
    "ClosedMonth",
    "Deletion",
    "Duty",
    "Event",
    "Feed",
    "Forecast",
    "Holiday",
    "HoursWorked",
    "Import",
    "ImportMemory",
    "Invitation",
    "Island",
    "Mailing",
    "Mode",
    "NamedCalendar",
    "Need",
    "News",
    "Notice",
    "Organisation",
    "PastLines",
    "Plan",
    "PlanRecord",
    "PlannedActivity",
    "Pool",
    "Precedence",
    "Progress",
    "Project",
    "ProjectHours",
    "Publication",
    "RatePeriod",
    "Role",
    "Run",
    "RunInput",
    "Spend",
    "Trial",
    "Unit",
    "UnitShare",
    "Upload",
    "User",
]
