"""The search for each stratum's best parameters, from several starts.

Every combination of the scanned parameters is tried on a coarse copy of the table, the best are
followed to their optima there, and the best of those to their optima on the table itself.
"""

from itertools import product

import numpy as np

from neomort.fitting.likelihood import Likelihood, Local, likelihood_of
from neomort.fitting.rates import Rates
from neomort.fitting.scoring import maximise, scanned
from neomort.hazards import Law
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, Mask, ratio

TOLERANCE = 1e-9  # in deviance
_COARSE_INTERVALS = 40
_MAX_STARTS = 16
_MAX_FINALISTS = 3
# In deviance, how far behind the best a point may be and still be worth following.
_CLOSE_RACE = 2.0


def search(table: LifeTable, law: Law, timing: str) -> tuple[Floats, Local, Mask]:
    """Return the best optimum found, the likelihood around it, and which strata converged."""
    coarse, count = _coarse(table, law, timing), len(table.strata)
    deaths = np.maximum(table.deaths.sum(axis=1), 0.5)
    shapes = product(*(parameter.scan or (parameter.typical,) for parameter in law.parameters))
    points = np.stack([levelled(coarse, law.to_working(s), deaths) for s in shapes], axis=1)
    strata = np.arange(count).repeat(points.shape[1])
    everything = np.ones(len(law.names), dtype=bool)

    points = points.reshape(len(strata), -1)
    points, local, _ = maximise(coarse.take(strata), points, ~scanned(law), 1e-2, max_steps=25)
    # One scanned parameter gives a profile that can be trusted; several give only a rough map.
    if scanned(law).sum() == 1:
        keep = _leaders(strata, local.deviance, _MAX_FINALISTS, _CLOSE_RACE, 0)
    else:
        keep = _leaders(strata, local.deviance, _MAX_STARTS, np.inf, 0.1)
    strata = strata[keep]
    points, local, _ = maximise(coarse.take(strata), points[keep], everything, 1e-4, max_steps=80)

    keep = _leaders(strata, local.deviance, _MAX_FINALISTS, _CLOSE_RACE, 1e-3)
    strata = strata[keep]
    whole = likelihood_of(table, law, timing).take(strata)
    points, local, converged = maximise(whole, points[keep], everything, TOLERANCE)
    # A converged search beats one that is still creeping along at the same height.
    best = _leaders(strata, local.deviance + 1e-4 * ~converged, 1, 0, 0)
    if law.relabel:
        values = law.relabel(law.to_natural(points[best]))
        points = np.array([law.to_working(row) for row in values])
        return points, whole.take(best).around(points), converged[best]
    return points[best], Local(*(part[best] for part in local)), converged[best]


def _leaders(
    strata: np.ndarray, deviances: Floats, limit: int, race: float, apart: float
) -> np.ndarray:
    """Pick each stratum's best point, and the next ones that are close to it yet `apart`."""
    order = np.lexsort([deviances, strata])
    ranked = np.minimum(deviances[order], 1e300)
    first = np.searchsorted(strata[order], strata[order])
    leads = np.arange(len(order)) == first
    worthy = leads | ((ranked < ranked[first] + race) & (np.diff(ranked, prepend=0) >= apart))
    place = np.cumsum(worthy)
    return order[worthy & (place - place[first] < limit)]


def _coarse(table: LifeTable, law: Law, timing: str) -> Likelihood:
    merged = table.coarsened(_COARSE_INTERVALS)
    if timing == "interval":
        return likelihood_of(merged, law, timing)
    # A merged interval's deaths meet the hazard at about the middle of its parts' starts.
    days = table.scale.to_days(table.breaks)
    edges = np.searchsorted(table.breaks, merged.breaks)
    ages = np.append((days[edges[:-1]] + days[edges[1:] - 1]) / 2, days[-1])
    exposure = merged.exposure * table.scale.days_per_unit
    return Likelihood(Rates(law, ages, timing), merged.deaths, exposure)


def levelled(likelihood: Likelihood, shape: Floats, deaths: Floats) -> Floats:
    """Return for each stratum the parameters `shape` with the level that gives about `deaths`."""
    working = np.tile(shape, (len(deaths), 1))
    levels = [parameter.level for parameter in likelihood.law.parameters]
    # At a low level the rates are proportional to it in either timing.
    working[:, levels] -= 20
    with np.errstate(all="ignore"):
        expected = likelihood.exposure @ np.exp(likelihood.rates.log_rates(working[:1])[0])
        working[:, levels] += np.log(ratio(deaths, expected, 0))[:, None]
    return working
