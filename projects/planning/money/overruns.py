"""By how much each project's hours to come stray from the plan, over the futures that a forecast has played."""

from math import ceil
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from projects.planning.money.lines import Keys, lines_of, placed, places_in, sums_by
from projects.planning.money.tariff import Tariff
from projects.portfolio.document import Portfolio
from projects.portfolio.odds import Overrun
from projects.portfolio.outcome import Outcome

if TYPE_CHECKING:  # it loads Numba
    from optimizer.forecast.stage import Forecast


def overruns(
    portfolio: Portfolio, outcome: Outcome, forecast: "Forecast", stretches: dict[str, NDArray[np.float64]]
) -> dict[str, Overrun]:
    """Hours are weighed by their cost, or alike where a project has no rates.

    `stretches` has each project's remaining time over the planned, by future. Spans, and retainers that end with their
    project, follow that.
    """
    keys = Keys(portfolio)
    lines = lines_of(portfolio, outcome, keys).hours
    lines = lines.compress(lines["day"] >= outcome.status_date.toordinal())
    works = np.unique(lines["work"])
    places = places_in(works, lines["work"])
    costs, hours = (
        sums_by(places, one, len(works)) for one in (Tariff.of(portfolio, keys).price(lines).cost, lines["hours"])
    )
    owners = np.zeros(len(works), np.int64)
    owners[places] = lines["project"]
    activities = [activity for _, activity, _, _ in placed(portfolio, outcome)]
    lasting = [keys.of(one) for one in activities if one.spans] + [
        -keys.of(d) for d in portfolio.duties if not d.last_day
    ]
    jobs = {keys.of(activities[place]): job for job, place in enumerate(forecast.activities)}
    columns, lasts = np.array([jobs.get(work, -1) for work in works.tolist()], np.int64), np.isin(works, lasting)
    found = {}
    for project in (project for project in portfolio.projects if project.name in stretches):
        own = owners == keys.of(project)
        weights = costs if costs[own].any() else hours
        drawn = own & (columns >= 0) & ~lasts
        more = (forecast.lengths[:, columns[drawn]] - 1) @ weights[drawn].astype(np.float64)
        more += (stretches[project.name] - 1) * weights[own & lasts].sum()
        factors = np.sort(1 + more / max(weights[own].sum(), 1))
        found[project.name] = Overrun(
            *(round(float(factors[ceil(p * len(factors) / 100) - 1]), 4) for p in (20, 50, 80))
        )
    return found
