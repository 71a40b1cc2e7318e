"""Deleting old plans. Nothing goes unless an admin says so."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.db.models import QuerySet

from projects.models import Event, Mailing, Organisation, Plan, Publication, Run, RunInput, User
from projects.plans.baselines import catch_up
from projects.plans.rows import drop_rows, in_daily_use
from projects.portfolio.wording import counted
from projects.storage import history


def old_plans(before: date) -> QuerySet[Plan]:
    """Those made before this day, except any that schedules, a run under way or e-mail still to be sent rest on."""
    owed = Mailing.objects.exclude(due_at=None).values_list("publication__plan", "publication__previous")
    drafts = Run.objects.filter(status__in=Run.ACTIVE).values_list("draft", flat=True)
    needed = {*in_daily_use(), *drafts, *RunInput.objects.values_list("published", flat=True)}.union(*owed)
    midnight = datetime.combine(before, time(), ZoneInfo(Organisation.get().time_zone))
    return Plan.objects.filter(created_at__lt=midnight, is_published=False).exclude(pk__in=[pk for pk in needed if pk])


def delete_old_plans(by: User | None, before: date) -> int:
    """The history still says who published what."""
    with history.locked():
        found = list(old_plans(before))
        for plan in found:
            delete_plan(plan)
        if found:
            history.record(by, Event.Kind.RUN, f"Deleted {counted(len(found), 'plan')} made before {before}")
    return len(found)


def delete_plan(plan: Plan) -> None:
    """With its run. The caller holds the lock."""
    catch_up()
    drop_rows([plan.pk])
    Publication.objects.filter(plan=plan).delete()
    Publication.objects.filter(previous=plan).update(previous=None)
    Plan.objects.filter(pk=plan.pk).delete()
    Run.objects.filter(pk=plan.run_id).delete()


def delete_expired_plans() -> None:
    organisation = Organisation.get()
    if organisation.keep_plans_days:
        delete_old_plans(None, organisation.today() - timedelta(organisation.keep_plans_days))
