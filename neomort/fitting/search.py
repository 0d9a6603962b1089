"""The search for each stratum's best parameters, from several starts."""

from itertools import product

import numpy as np

from neomort.arrays import Floats, Mask, ratio
from neomort.fitting.likelihood import Likelihood, Local
from neomort.fitting.scoring import maximise, scanned
from neomort.hazards import Law
from neomort.lifetable import LifeTable

# In deviance.
SCAN_TOLERANCE = 1e-2
TOLERANCE = 1e-9
# Along one scanned parameter, a second start is worth following only if it is this near the best.
_CLOSE_RACE = 2.0
_MOST_STARTS = 8
_MOST_SCAN_INTERVALS = 40


def search(table: LifeTable, law: Law, timing: str) -> tuple[Floats, Local, Mask]:
    """The best optimum found, the likelihood around it, and which strata converged."""
    points, deviances = _scan(table, law, timing)
    ranks = np.argsort(deviances, axis=1, kind="stable")[:, :_MOST_STARTS]
    ranked = np.take_along_axis(deviances, ranks, axis=1)
    follow = np.ones_like(ranks, dtype=bool)
    if scanned(law).sum() == 1:
        follow[:, 1:] = ranked[:, 1:] < ranked[:, :1] + _CLOSE_RACE
        follow[:, 3:] = False
    strata, place = np.nonzero(follow)

    likelihood = Likelihood(table, law, timing).take(strata)
    everything = np.ones(len(law.names), dtype=bool)
    working, local, converged = maximise(
        likelihood, points[strata, ranks[strata, place]], everything, TOLERANCE
    )
    # A converged search beats one that is still creeping along at the same height.
    order = np.lexsort([local.deviance + 1e-4 * ~converged, strata])
    best = order[np.unique(strata[order], return_index=True)[1]]
    return working[best], Local(*(part[best] for part in local)), converged[best]


def _scan(table: LifeTable, law: Law, timing: str) -> tuple[Floats, Floats]:
    """The profile likelihood at each combination of the scanned parameters, by stratum."""
    if timing == "interval":
        # This timing holds for wide intervals too, and a coarse table is quicker to scan.
        table = table.coarsened(_MOST_SCAN_INTERVALS)
    likelihood, count = Likelihood(table, law, timing), len(table.strata)
    deaths = np.maximum(table.deaths.sum(axis=1), 0.5)
    shapes = product(*(parameter.scan or (parameter.typical,) for parameter in law.parameters))
    starts = np.stack([levelled(likelihood, law.to_working(s), deaths) for s in shapes], axis=1)
    repeated = likelihood.take(np.arange(count).repeat(starts.shape[1]))
    working, local, _ = maximise(
        repeated, starts.reshape(-1, len(law.names)), ~scanned(law), SCAN_TOLERANCE
    )
    return working.reshape(starts.shape), local.deviance.reshape(count, -1)


def levelled(likelihood: Likelihood, shape: Floats, deaths: Floats) -> Floats:
    """For each stratum, the parameters `shape` with the level that gives about `deaths`."""
    working = np.tile(shape, (len(deaths), 1))
    # At a tiny level the rates are proportional to it in either timing.
    working[:, 0] -= 30
    with np.errstate(all="ignore"):
        expected = likelihood.exposure @ np.exp(likelihood.rates.log_rates(working[:1])[0])
        working[:, 0] += np.log(ratio(deaths, expected, 0))
    return working
