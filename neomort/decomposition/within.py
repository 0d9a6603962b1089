"""How the hazard runs inside a wide age interval, judged from the intervals beside it.

Inside an interval the hazard is proportional to (x + 1 hour)^(k − 1). That is exact for a constant
hazard (k = 1), and follows both the plunge after birth and the rise at old ages.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import exprel

from neomort.lifetable.ages import HOUR
from neomort.util.arrays import Floats, Mask, ratio

_POWERS = np.linspace(-3, 15, 721)
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(24)


@dataclass(frozen=True)
class Course:
    """One interval's hazard in each stratum, as if it added up to 1. Arrays are strata × nodes."""

    ages: Floats  # of the quadrature's nodes, in days
    weights: Floats  # of the nodes, in days
    hazard: Floats
    cumulative: Floats

    @classmethod
    def of(cls, start: float, end: float, powers: Floats) -> Self:
        span = np.log((end + HOUR) / (start + HOUR))
        along, k = span * (_POINTS + 1) / 2, powers[:, None]
        shifted, whole = (start + HOUR) * np.exp(along), span * exprel(k * span)
        return cls(
            shifted - HOUR,
            shifted * span * _WEIGHTS / 2,
            np.exp(k * along) / shifted / whole,
            along * exprel(k * along) / whole,
        )

    def time_lived(self, increments: Floats) -> Floats:
        """Return the days lived by each who begins the interval, given its cumulative hazard."""
        return np.exp(-increments[:, None] * self.cumulative) @ self.weights

    def mean_hazard(self, at_risk: Floats) -> Floats:
        """Return the hazard's mean over the time that was watched, given who was at each node."""
        return ratio((self.hazard * at_risk) @ self.weights, at_risk @ self.weights)


def powers_of(days: Floats, increments: Floats, deaths: Floats, known: Mask) -> Floats:
    """Return k for each stratum and interval, from the cumulative hazards of neighbours.

    A stratum with few deaths leans on the pooled shape. Only `known` increments are used.
    """
    count = len(days) - 1
    pairs = np.full((len(increments), count + 1), np.nan)  # at each break
    for j in range(1, count):
        both = known[:, j - 1] & known[:, j]
        early, late = increments[both, j - 1], increments[both, j]
        died = deaths[both, j - 1 : j + 1]
        sizes = ratio(died.sum(axis=1), early + late, 0)
        if not (sizes @ early and sizes @ late):
            continue
        pooled, fewer = np.log((sizes @ late) / (sizes @ early)), died.min(axis=1)
        own = np.log(np.where(fewer > 0, ratio(late, early, 1), 1))
        growth = (fewer * own + pooled) / (fewer + 1)
        pairs[both, j] = np.interp(growth, _log_growth(days[j - 1 : j + 2], _POWERS), _POWERS)
    sides = np.stack([pairs[:, :-1], pairs[:, 1:]])
    powers = ratio(np.nansum(sides, axis=0), np.isfinite(sides).sum(axis=0))
    for j in range(count):  # an interval with no neighbour to judge by carries on as before
        before = powers[:, j - 1] if j else 1
        powers[:, j] = np.where(np.isnan(powers[:, j]), before, powers[:, j])
    return powers


def carried_on(days: Floats, increments: Floats, powers: Floats) -> Floats:
    """Return the cumulative hazard over the second of two intervals, from that over the first."""
    return increments * np.exp(_log_growth(days, powers))


def _log_growth(days: Floats, powers: Floats) -> Floats:
    """Return the log of the second interval's cumulative hazard over the first's."""
    first, second = np.diff(np.log(days + HOUR))
    return powers * first + np.log(
        second * exprel(powers * second) / first / exprel(powers * first)
    )
