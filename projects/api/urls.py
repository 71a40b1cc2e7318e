from django.urls import include, path, re_path
from rest_framework.routers import SimpleRouter

from projects.api import exchange, finding, system
from projects.api.resources import (
    activities,
    assignments,
    baselines,
    calendar,
    deletions,
    duties,
    free_hours,
    history,
    keys,
    logins,
    modes,
    money,
    moves,
    named_calendars,
    people,
    plans,
    precedences,
    progress,
    projects,
    questions,
    runs,
    schedules,
    timesheets,
)
from projects.api.views import ID_PATTERN

router = SimpleRouter()
router.register("projects", projects.Projects, "api-project")
router.register("budgets", projects.Budgets, "api-budget")
router.register("activities", activities.Activities, "api-activity")
router.register("modes", modes.Modes, "api-mode")
router.register("precedences", precedences.Precedences, "api-precedence")
router.register("pools", people.Pools, "api-pool")
router.register("units", people.Units, "api-unit")
router.register("absences", people.Absences, "api-absence")
router.register("holidays", calendar.Holidays, "api-holiday")
router.register("calendars", named_calendars.NamedCalendars, "api-named-calendar")
router.register("duties", duties.Duties, "api-duty")
router.register("runs", runs.Runs, "api-run")
router.register("plans", plans.Plans, "api-plan")
router.register(f"plans/(?P<id>{ID_PATTERN})/activities", assignments.PlannedActivities, "api-planned-activity")
router.register(f"plans/(?P<id>{ID_PATTERN})/assignments", assignments.Assignments, "api-assignment")
router.register("logins", logins.Logins, "api-login")
router.register("invitations", logins.Invitations, "api-invitation")
router.register("keys", keys.Keys, "api-key")
router.register("deletions", deletions.Deletions, "api-deletion")
router.register("history", history.History, "api-history")

version_1 = [
    path("", finding.Index.as_view(), name="api-index"),
    path("docs/", finding.docs, name="api-docs"),
    path("schema/", finding.schema, name="api-schema"),
    *router.urls,
    path("activities/<int:pk>/progress/", progress.ActivityProgress.as_view(), name="api-progress"),
    path("units/<int:pk>/schedule/", schedules.UnitSchedule.as_view(), name="api-unit-schedule"),
    path("calendar/", calendar.Calendar.as_view(), name="api-calendar"),
    path("calendar/days-off/", calendar.DaysOff.as_view(), name="api-days-off"),
    path("free-hours/", free_hours.FreeHoursView.as_view(), name="api-free-hours"),
    path("what-ifs/", runs.WhatIfs.as_view(), name="api-what-ifs"),
    path("what-ifs/help/", questions.WhatWouldHelp.as_view(), name="api-what-would-help"),
    path("projects/<int:pk>/promise/", questions.ProjectPromise.as_view(), name="api-project-promise"),
    path("projects/<int:pk>/promise/confirm/", questions.ConfirmPromise.as_view(), name="api-project-promise-confirm"),
    path("me/", logins.Me.as_view(), name="api-me"),
    path("me/schedule/", schedules.MySchedule.as_view(), name="api-my-schedule"),
    *moves.urlpatterns,
    *baselines.urlpatterns,
    *money.urlpatterns,
    *timesheets.urlpatterns,
    *exchange.urlpatterns,
    *system.urlpatterns,
]

urlpatterns = [path("v1/", include(version_1)), re_path("", finding.unknown, name="api-unknown")]
