from django.urls import path

from projects.views.timesheets import everyone, week

urlpatterns = [
    path("schedule/timesheet/", week.own_week, name="my-timesheet"),
    path("people/<int:pk>/schedule/timesheet/", week.unit_week, name="unit-timesheet"),
    path("people/<int:pk>/schedule/timesheet/work/", week.work_options, name="timesheet-work"),
    path("timesheets/", everyone.timesheets, name="timesheets"),
    path("timesheets/estimates/", everyone.estimates, name="estimates"),
    path("timesheets/hours.csv", everyone.export, name="export-hours"),
    path("timesheets/month/", everyone.month, name="timesheets-month"),
    path("timesheets/switch/", everyone.switch, name="timesheets-switch"),
]
