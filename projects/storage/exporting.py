"""Everything that can be downloaded, for pages and API alike."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from optimizer.errors import PlanningError
from projects.exchange.document import write_document
from projects.exchange.writers import plan_tables
from projects.exchange.writers.money_tables import money_tables
from projects.exchange.writers.mspdi.writing import as_mspdi
from projects.exchange.writers.sheets import Table, as_csv, as_xlsx
from projects.exchange.writers.templates import activities_template, people_template
from projects.models import Organisation, Plan
from projects.planning.assumed import write_assumed
from projects.planning.money.figures import Money
from projects.portfolio.document import forget_ids
from projects.portfolio.money import without_money
from projects.storage.baselines import for_file
from projects.storage.history import locked
from projects.storage.snapshot import snapshot
from projects.storage.worked_files import add_hours_worked

PLAN_FORMATS = ("xlsx", "activities.csv", "assignments.csv", "hours.csv", "xml")
MEDIA_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
}


def export_plan(plan: Plan, format: str, money: Money | None = None, free: Iterable[Table] = ()) -> HttpResponse:
    """Without `money`, no file has any. `free` is read only for the workbook."""
    portfolio = plan.portfolio if money else without_money(plan.portfolio)
    match format:
        case "xlsx":
            tables = [*plan_tables.workbook_tables(plan.outcome, portfolio), *free]
            tables += money_tables(money, Organisation.get().currency) if money else []
            return _download(f"plan-{plan.pk}.xlsx", as_xlsx(tables))
        case "activities.csv":
            return _download(f"plan-{plan.pk}-{format}", as_csv(plan_tables.activities_table(plan.outcome, portfolio)))
        case "assignments.csv":
            return _download(f"plan-{plan.pk}-{format}", as_csv(plan_tables.assignments_table(plan.outcome)))
        case "hours.csv":
            return _download(f"plan-{plan.pk}-{format}", as_csv(plan_tables.hours_table(plan.outcome, portfolio)))
        case "xml":
            baselines = for_file([project.id for project in plan.outcome.projects], with_money=bool(money))
            return _download(f"plan-{plan.pk}.xml", as_mspdi(str(plan), portfolio, plan.outcome, baselines))
    raise Http404


def export_money(money: Money) -> HttpResponse:
    organisation = Organisation.get()
    return _download(f"money-{organisation.today()}.xlsx", as_xlsx(money_tables(money, organisation.currency)))


def export_portfolio(*, with_money: bool = False) -> HttpResponse:
    with locked():
        portfolio, plan = snapshot(archived=True), Plan.published()
        add_hours_worked(portfolio)
    if plan and portfolio.start:
        planned = {activity.id for activity in plan.outcome.activities}
        with suppress(PlanningError):  # a portfolio that is too large to plan can still be taken elsewhere
            write_assumed(portfolio, plan.outcome, max(portfolio.start, plan.status_date), planned)
    forget_ids(portfolio)
    return _download(
        f"portfolio-{portfolio.start}.json", write_document(portfolio if with_money else without_money(portfolio))
    )


def export_template(name: str, today: date) -> HttpResponse:
    monday = today + timedelta(7 - today.weekday())
    tables = {"activities.csv": activities_template(monday), "people.csv": people_template(monday)}
    data = as_csv(tables[name]) if name in tables else as_xlsx(list(tables.values()))
    return _download(f"crewplan-{name}", data)


def _download(name: str, data: bytes) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(data, MEDIA_TYPES[name.rpartition(".")[2]], headers=headers)
