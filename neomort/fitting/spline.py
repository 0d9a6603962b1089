"""Hazards without a law: a monotone cubic through each stratum's survival."""

import numpy as np
from scipy.interpolate import CubicHermiteSpline, CubicSpline

from neomort.fitting import Curves
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR, SAME_AGE
from neomort.util.arrays import Floats, Mask, ratio

SPLINE = "spline"
# The draft's ages, carried on through the year. Daily knots would turn noise into slopes.
_KNOTS = np.array([HOUR, *range(1, 8), 14, 21, 28, 56, 91, 182, 273])
_FEW_INTERVALS = 16
# A hazard below this part of the rate around it is the filter's doing. An age has no estimate
# if such strata have more than this part of the deaths there.
_FLAT, _TOO_MANY = 0.01, 0.1


def at_knots(table: LifeTable) -> LifeTable:
    if len(table.starts) <= _FEW_INTERVALS or table.scale.origin:
        return table
    keep = np.abs(table.breaks[:, None] - _KNOTS).min(axis=1) < SAME_AGE
    keep[[0, -1]] = True
    far = table.breaks[-1] > 2 * _KNOTS[-1]
    if far or keep.sum() < 4:
        return table.coarsened(_FEW_INTERVALS)
    return table.merge_ages(table.breaks[keep])


def monotone_cubic(knots: Floats, falling: Floats) -> CubicHermiteSpline:
    """A not-a-knot spline whose slopes pass Hyman's filter: at most 3 times either secant."""
    secants = np.pad(np.diff(falling) / np.diff(knots), ((0, 0), (1, 1)), mode="edge")
    steepest = 3 * np.maximum(secants[:, :-1], secants[:, 1:])
    slopes = np.clip(CubicSpline(knots, falling, axis=1)(knots, 1), steepest, 0)
    return CubicHermiteSpline(knots, falling, slopes, axis=1)


def spline_curves(table: LifeTable, ages: Floats) -> tuple[Curves, Mask]:
    """The strata's curves, and the ages at which the filter has flattened them."""
    table = at_knots(table)
    cubic = monotone_cubic(table.breaks, ratio(table.survival, table.survival[:, :1], 0))
    alive = cubic(ages)
    alive = np.where(alive > 1e-12, alive, 0)
    hazard = np.maximum(ratio(-cubic(ages, 1), alive, 0), 0)
    slope = hazard**2 - ratio(cubic(ages, 2), alive, 0)

    piece = np.searchsorted(table.starts, ages + SAME_AGE) - 1
    deaths = table.deaths[:, piece]
    flat = (hazard < _FLAT * np.nan_to_num(table.rates[:, piece])) & (alive > 0)
    flattened = (deaths * flat).sum(axis=0) > _TOO_MANY * deaths.sum(axis=0)
    return Curves(hazard, slope, -np.log(np.maximum(alive, 1e-300))), flattened
