"""Hours worked on what is reported, a little over or under each estimate."""

from datetime import date, timedelta
from itertools import cycle

from projects.portfolio.attendance import Attendance
from projects.portfolio.document import Portfolio, Worked
from projects.portfolio.lengths import to_hours

HOURS_MORE = (0, 0.5, 0, 1, -0.5, 1.5, 0, -1)
WEEKS = timedelta(weeks=8)


def add_hours(portfolio: Portfolio, today: date) -> None:
    attendance, more = Attendance.between(portfolio, today - WEEKS, today - timedelta(1)), cycle(HOURS_MORE)
    free = {
        unit.name: attendance.minutes_by_day(attendance.free(unit)) for pool in portfolio.pools for unit in pool.units
    }
    for report in (activity.progress for project in portfolio.projects for activity in project.activities):
        for unit in report.units if report else ():
            assert report and report.first_day
            for day in [day for day in free[unit] if report.first_day <= day <= (report.last_day or today)]:
                own = to_hours(free[unit].pop(day))
                hours = portfolio.day_hours + next(more) if report.last_day else own
                report.worked.append(Worked(unit=unit, day=day, hours=hours))
