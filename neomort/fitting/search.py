"""The search for each stratum's best parameters, from several starts.

Every combination of the scanned parameters is tried on a coarse copy of the table, the best are
followed to their optima there, and the best of those to their optima on the table itself.
"""

from dataclasses import replace
from itertools import product

import numpy as np

from neomort.fitting.likelihood import Likelihood, Local, likelihood_of, observed_in
from neomort.fitting.rates import Rates
from neomort.fitting.scoring import maximise, scanned
from neomort.hazards import Law
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, Mask, ratio

TOLERANCE = 1e-9  # in deviance
_COARSE_INTERVALS = 40
_LOWERED = 20  # in log hazard
_MAX_STARTS = 16
_MAX_FINALISTS = 3
# In deviance, how far behind the best a point may be and still be worth following.
_CLOSE_RACE = 2.0


def search(table: LifeTable, law: Law, timing: str) -> tuple[Floats, Local, Mask]:
    """Return the best optimum found, the likelihood around it, and which strata converged."""
    coarse, count = _coarse(table, law, timing), len(table.strata)
    points = _starts(table, coarse, timing)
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
    best = _leaders(strata, local.deviance + np.where(converged, 0, 1e-4), 1, 0, 0)
    if law.relabel:
        values = law.relabel(law.to_natural(points[best]))
        points = np.array([law.to_working(row) for row in values])
        return points, whole.take(best).around(points), converged[best]
    return points[best], Local(*(part[best] for part in local)), converged[best]


def _starts(table: LifeTable, coarse: Likelihood, timing: str) -> Floats:
    """Return the points to start from, as strata × points × working parameters."""
    law, days = coarse.law, table.scale.to_days(table.breaks)
    slowed = law.slowing(days[-1])
    choices = [p.scan or (p.typical * by,) for p, by in zip(law.parameters, slowed, strict=True)]
    points = [levelled(coarse, law.to_working(shape)) for shape in product(*choices)]
    if law.baseline:  # typical values are those of infants, but its own fit suits any age
        plain = search(table, law.baseline, timing)[0]
        own = plain.shape[1]
        frailties = ([p.to_working(v) for v in p.mild or p.scan] for p in law.parameters[own:])
        for rest in product(*frailties):
            points.append(np.column_stack([plain, np.tile(rest, (len(plain), 1))]))
    return np.stack(points, axis=1)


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
        if merged is not table and not table.imputed_exposure:
            merged = replace(merged, follow_up=None)  # its fine parts would undo the saving
        return likelihood_of(merged, law, timing)
    # A merged interval's deaths meet the hazard at about the middle of its parts' starts.
    days = table.scale.to_days(table.breaks)
    edges = np.searchsorted(table.breaks, merged.breaks)
    ages = np.append((days[edges[:-1]] + days[edges[1:] - 1]) / 2, days[-1])
    observed = observed_in(merged, timing)
    return Likelihood(Rates(law, ages, timing), observed.deaths, observed.exposure)


def levelled(likelihood: Likelihood, shape: Floats) -> Floats:
    """Return for each stratum the parameters `shape` with the level that gives about its deaths."""
    deaths = np.maximum(likelihood.deaths.sum(axis=1), 0.5)
    working = np.tile(shape, (len(deaths), 1))
    levels = [parameter.level for parameter in likelihood.law.parameters]
    # At a low level the rates are proportional to it in either timing.
    working[:, levels] -= _LOWERED
    with np.errstate(all="ignore"):
        expected = likelihood.exposure @ np.exp(likelihood.rates.log_rates(working[:1])[0])
        # A stratum in which nobody is at risk keeps the level of `shape`.
        working[:, levels] += np.log(ratio(deaths, expected, np.exp(_LOWERED)))[:, None]
    return working
