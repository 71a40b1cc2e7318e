"""Every route, and who may use it. `tests/test_access.py` fails on a route that is missing here.

An id in an address is that of a row which belongs to the owner, an employee, or to a shared pool. The outsider is
another employee.
"""

from typing import NamedTuple

ADMINS = frozenset({"admin"})
PLANNERS = ADMINS | {"planner"}
OWNER = frozenset({"owner"})
SIGNED_IN = PLANNERS | OWNER | {"outsider"}
ANYONE = SIGNED_IN | {"stranger", "deactivated"}
NOBODY = frozenset()


class Rights(NamedTuple):
    readers: frozenset
    writers: frozenset | None  # None: the same
    row: str  # what `pk` or `id` in the address stands for
    body: dict | None  # a valid one, for routes that look at the row's owner only once the body is valid


def rights(names, readers, writers=None, *, row="", body=None):
    return dict.fromkeys(names.split(), Rights(readers, writers, row, body))


DAY = {"first_day": "2030-01-07", "last_day": "2030-01-07"}
UNIT = {"name": "Other", "kind": "person", "follows": "usual"}

ACCOUNTS = {
    **rights("sign-in sign-out setup join password-forgotten password-choose healthz", ANYONE),
    **rights("account email-link email-verify password-change api-keys", SIGNED_IN),
    **rights("api-key-revoke", OWNER | ADMINS, row="key"),
    **rights("history", PLANNERS),
    **rights("sso sso-callback", ANYONE),
    **rights("roles keep-plans old-plans api-old-plans", ADMINS),
    **rights("api-settings", PLANNERS, ADMINS),
    **rights("logins invite system", ADMINS),
    **rights("login login-delete login-password-link login-unlock", ADMINS, row="login"),
    **rights("invitation invitation-withdraw", ADMINS, row="invitation"),
}

PERSONAL = {
    **rights("feed", ANYONE),
    **rights("home my-schedule my-week my-month my-work my-changes", SIGNED_IN),
    **rights("my-absences subscription subscription-revoke", SIGNED_IN),
    **rights("my-absence my-absence-delete", OWNER, row="absence"),
    **rights("progress progress-withdraw", OWNER | PLANNERS, row="activity"),
    **rights("unit-schedule unit-week unit-month unit-work unit-changes", PLANNERS, row="unit"),
}

TIMESHEETS = {
    **rights("my-timesheet api-hours", SIGNED_IN),
    **rights("unit-timesheet timesheet-work api-timesheet", OWNER | PLANNERS, row="unit"),
    **rights("timesheets estimates export-hours api-hours-csv api-estimates", PLANNERS),
    **rights("timesheets-month timesheets-switch", ADMINS),
    **rights("api-closed-months", PLANNERS, ADMINS),
}

PORTFOLIO = {
    **rights("projects project-new grid-paste people pool-new", PLANNERS),
    **rights("project grid-save predecessors budgets project-settings project-copy", PLANNERS, row="project"),
    **rights("project-archive project-restore project-confirm project-delete", PLANNERS, row="project"),
    **rights("budget budget-delete", PLANNERS, row="budget"),
    **rights("activity activity-delete", PLANNERS, row="activity"),
    **rights("pool", PLANNERS, ADMINS, row="pool", body={"names": "Other", "kind": "person"}),
    **rights("pool-edit pool-delete", ADMINS, row="pool"),
    **rights("unit", PLANNERS, ADMINS, row="unit", body=UNIT),
    **rights("unit-absences", PLANNERS, ADMINS, row="unit", body=DAY),
    **rights("unit-delete", ADMINS, row="unit"),
    **rights("unit-absence unit-absence-delete", ADMINS, row="absence"),
    **rights("calendar", PLANNERS, ADMINS, body={"name": "Other", "week": ["mon"], "time_zone": "UTC"}),
    **rights("regions holidays extra-days named-calendar-new", ADMINS),
    **rights(
        "named-calendar", PLANNERS, ADMINS, row="calendar", body={"name": "Other", "follows": "own", "week": "mon"}
    ),
    **rights("named-calendar-delete named-calendar-holidays named-calendar-extra-days", ADMINS, row="calendar"),
    **rights("skills deleted", PLANNERS),
    **rights("grid-undo", PLANNERS, row="project"),
    **rights("deleted-restore", PLANNERS, row="deletion"),
    **rights("deleted-forget", ADMINS, row="deletion"),
    **rights("unit-duties", ADMINS, row="unit"),
    **rights("pool-duties", ADMINS, row="pool"),
    **rights("duty duty-delete", ADMINS, row="duty"),
    **rights("holiday holiday-delete", ADMINS, row="holiday"),
}

PLANS = {
    **rights("plans what-if plan-published", PLANNERS),
    **rights("my-team", PLANNERS),  # and employees, once an admin lets them
    **rights("optimise assumptions", PLANNERS),
    **rights("what-would-help api-what-would-help", PLANNERS),
    **rights("project-promise project-promise-confirm api-project-promise", PLANNERS, row="project"),
    **rights("api-project-promise-confirm", PLANNERS, row="project"),
    **rights("odds", PLANNERS, ADMINS, body={"spread": "30"}),
    **rights("run", PLANNERS, row="run"),
    **rights("run-stop", ADMINS, row="run"),
    **rights("plan plan-team plan-free-hours plan-delays", PLANNERS, row="plan"),
    **rights("plan-changes plan-clashes plan-activity plan-project plan-pin", PLANNERS, row="plan"),
    **rights("plan-publish plan-discard", ADMINS, row="plan"),
    **rights("plan-moves plan-move", PLANNERS, row="plan"),
}

API = {
    **rights("api-docs", ANYONE),
    **rights("api-schema", ANYONE - {"deactivated"}),  # it needs no key, but a dead one is refused
    **rights("api-unknown", NOBODY),
    **rights("api-index api-me api-my-schedule api-key-list api-absence-list", SIGNED_IN),
    **rights("api-key-detail", OWNER | ADMINS, row="key"),
    **rights("api-absence-detail", OWNER | PLANNERS, OWNER | ADMINS, row="absence", body=DAY),
    **rights("api-progress", OWNER | PLANNERS, row="activity", body={"state": "done"}),
    **rights("api-unit-schedule", OWNER | PLANNERS, row="unit"),
    **rights("api-project-list api-budget-list api-activity-list api-mode-list api-precedence-list", PLANNERS),
    **rights("api-pool-list api-unit-list api-history-list api-days-off api-what-ifs", PLANNERS),
    **rights("api-project-detail api-project-batch api-project-copy", PLANNERS, row="project"),
    **rights("api-budget-detail", PLANNERS, row="budget"),
    **rights("api-activity-detail", PLANNERS, row="activity"),
    **rights("api-mode-detail", PLANNERS, row="mode"),
    **rights("api-precedence-detail", PLANNERS, row="precedence"),
    **rights("api-pool-detail", PLANNERS, ADMINS, row="pool", body={"name": "Other"}),
    **rights("api-unit-detail", PLANNERS, ADMINS, row="unit", body={"name": "Other"}),
    **rights("api-calendar api-holiday-list", PLANNERS, ADMINS),
    **rights("api-run-list api-run-assumptions", PLANNERS),
    **rights("api-named-calendar-list", PLANNERS, ADMINS),
    **rights("api-named-calendar-detail", PLANNERS, ADMINS, row="calendar"),
    **rights("api-duty-list api-deletion-list", PLANNERS),
    **rights("api-deletion-restore", PLANNERS, row="deletion"),
    **rights("api-deletion-detail", PLANNERS, ADMINS, row="deletion"),
    **rights("api-duty-detail", PLANNERS, ADMINS, row="duty", body={"name": "Other"}),
    **rights("api-duty-turns", PLANNERS, row="duty"),
    **rights("api-holiday-detail", PLANNERS, ADMINS, row="holiday"),
    **rights("api-run-detail", PLANNERS, row="run"),
    **rights("api-run-cancel api-run-stop", PLANNERS, ADMINS, row="run"),
    **rights("api-plan-list api-plan-published api-free-hours", PLANNERS),
    **rights("api-plan-detail api-plan-clashes api-plan-comparison", PLANNERS, row="plan"),
    **rights("api-plan-extra-hours", PLANNERS, row="plan"),
    **rights("api-plan-explanations api-plan-pools api-plan-projects api-plan-odds", PLANNERS, row="plan"),
    **rights("api-planned-activity-list api-assignment-list", PLANNERS, row="plan"),
    **rights("api-imports api-export-portfolio", PLANNERS),
    **rights("api-export-plan", PLANNERS, row="plan"),
    **rights("api-plan-publish api-plan-discard", ADMINS, row="plan"),
    **rights("api-moves api-moves-undo api-moves-again api-moves-keep", PLANNERS),
    **rights("api-login-list api-invitation-list", ADMINS),
    **rights("api-login-detail", ADMINS, row="login"),
    **rights("api-invitation-detail", ADMINS, row="invitation"),
}

EXCHANGE = {
    **rights("import template-workbook template-activities template-people export-portfolio", PLANNERS),
    **rights("import-preview", PLANNERS, row="project"),  # any id: a file that is not the visitor's counts as gone
    **rights("import-undo api-import-undo", PLANNERS, row="import"),
    **rights("export-plan", PLANNERS, row="plan"),
}

# Planners too, once an admin lets them see money.
MONEY = {
    **rights("money money-export rates api-money api-money-projects api-money-export", ADMINS),
    **rights("project-money api-project-money", ADMINS, row="project"),
    **rights("rates-correct currency", ADMINS),
}

DATES = {
    **rights("project-dates project-client api-project-slips api-project-client-page", PLANNERS, row="project"),
    **rights("project-many api-project-copies", PLANNERS, row="project"),
    **rights("baseline-use baseline-delete api-baseline-detail api-baseline-use", PLANNERS, row="baseline"),
    **rights("api-baseline-list", PLANNERS),
    **rights("client-page", ANYONE),
}

RIGHTS = DATES | MONEY | EXCHANGE | ACCOUNTS | PERSONAL | TIMESHEETS | PORTFOLIO | PLANS | API
