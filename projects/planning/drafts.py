"""Planning on from a draft."""

from msgspec.structs import replace

from projects.planning.progress import Status
from projects.portfolio.outcome import Outcome


def starting_point(status: Status, published: Outcome | None, draft: Outcome) -> Outcome:
    """Work to come stays near the draft. What has happened is the published plan's to say, as `status` has it."""
    index = status.index
    holding_ends = (link.before for place in status.past for link in index.links_into[place] if link.to_end)
    settled = {index.activities[place].id for place in (*status.past, *holding_ends)}
    planned = {one.id: one for one in published.activities} if published else {}
    to_come = (one for one in draft.activities if one.id not in settled and one.first_day >= index.status_date)
    planned |= {one.id: one for one in to_come}
    return replace(published or draft, activities=list(planned.values()))
