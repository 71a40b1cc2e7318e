from types import EllipsisType

from django.dispatch import Signal

from projects.models import Event, Plan, Publication, User
from projects.plans.assumed import keep_assumed
from projects.plans.baselines import catch_up, note_publication
from projects.plans.booked import keep_booked
from projects.plans.money import keep_past_lines
from projects.plans.news import add_news
from projects.plans.rows import ensure_rows
from projects.portfolio.wording import counted
from projects.storage import history

# Sent inside the publishing transaction, with `publication`, for the layers above.
published = Signal()


class PublishRefused(Exception):
    """Its message is fit to show to a user."""


class NeedsReview(PublishRefused):
    """The plan breaks pins, overspends or leaves projects out, and nobody has said that they have seen this."""


def shortfall(plan: Plan) -> str:
    """Such as "breaks 2 pins and leaves out 1 project". Empty if it falls short in nothing."""
    breaks = plan.broken_pins and f"breaks {counted(plan.broken_pins, 'pin')}"
    leaves_out = plan.left_out and f"leaves out {counted(plan.left_out, 'project')}"
    overspends = plan.overspent and f"overspends {counted(plan.overspent, 'budget')}"
    return " and ".join(part for part in (breaks, overspends, leaves_out) if part)


def publish(
    plan: Plan, user: User | None, *, replacing: int | EllipsisType | None = ..., reviewed: bool = False
) -> Publication:
    """Makes this the published plan, in one transaction.

    `replacing` is the id of the plan that the caller believes to be published, or None for none. If it is given and
    another has been published since, nothing happens: the changes that were reviewed are no longer the real ones.
    `reviewed` says that the caller has seen the plan's broken pins, its overspend and the projects that it leaves out.
    """
    if plan.is_what_if:
        raise PublishRefused("A what-if cannot be published. Make its changes to the portfolio, then optimise.")
    with history.locked() as organisation:
        if not Plan.objects.filter(pk=plan.pk).exists():
            raise PublishRefused(f"{plan} no longer exists.")
        previous = Plan.published()
        if previous == plan:
            raise PublishRefused(f"{plan} is already published.")
        if replacing is not ... and replacing != (previous.pk if previous else None):
            now = f"{previous} was published in the meantime" if previous else "No plan is published"
            raise PublishRefused(f"{now}. Review the changes again before publishing.")
        short = shortfall(plan)
        if short and not reviewed:
            raise NeedsReview(f"{plan} {short}, so it must be reviewed first.")
        catch_up()
        ensure_rows(plan)
        keep_assumed(previous, plan, organisation.today())
        keep_past_lines(previous, plan)
        keep_booked(previous, organisation)
        again = " again" if plan.publications.exists() else ""
        Plan.objects.filter(is_published=True).update(is_published=False)
        Plan.objects.filter(pk=plan.pk).update(is_published=True)
        publication = Publication.objects.create(plan=plan, previous=previous, by=user)
        add_news(publication)
        note_publication(publication, organisation.today())
        replaced = f", replacing plan {previous.pk}" if previous else ""
        although = f", although it {short}" if short else ""
        history.record(user, Event.Kind.PUBLISHING, f"Published plan {plan.pk}{again}{replaced}{although}")
        published.send(Publication, publication=publication)
    plan.is_published = True
    return publication
