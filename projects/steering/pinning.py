"""Publishing a draft turns its moves into pins."""

from django.db.models import F
from django.dispatch import receiver

from projects.models import Activity, Plan, Publication
from projects.plans.moves import pins_of, review_moves
from projects.plans.publishing import published
from projects.portfolio.wording import listed
from projects.storage import history


@receiver(published)
def pin_moves(publication: Publication, **_: object) -> None:
    """Only the first time: a pin that was lifted since stays lifted when an older plan is published again."""
    plan = publication.plan
    if not plan.run.moves or plan.publications.exclude(pk=publication.pk).exists():
        return
    moves = [one.move for one in review_moves(plan) if not one.lapse]
    before = pins_of(moves)
    after = dict(before)
    for move in moves:
        after[move.activity] = after[move.activity].after(move)
    if after == before:
        return
    summary = f"Pinned the moves of plan {plan.pk}: {listed([move.text for move in moves])}"
    with history.changing(publication.by, summary) as event:
        for key, pins in after.items():
            if pins != before[key]:
                Activity.objects.filter(pk=key).update(pinned_day=pins.first_day, version=F("version") + 1)
                Activity(pk=key).pinned_units.set(pins.units)
    if event.revision == plan.revision + 1:  # the plan was made with these pins, so they do not outdate it
        plan.revision += 1
        Plan.objects.filter(pk=plan.pk).update(revision=plan.revision)
