"""Hazards without a law: a monotone cubic through each stratum's log survival, against log age."""

from typing import Any

import numpy as np

from neomort.fitting import Curves
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR, SAME_AGE
from neomort.util.arrays import Floats, Mask, ratio

SPLINE = "spline"
# The draft's ages, carried on through the year. Daily knots would turn noise into slopes.
_KNOTS = np.array([HOUR, *range(1, 8), 14, 21, 28, 56, 91, 182, 273])
_MONTH = 28
_FEW_INTERVALS = 16
# A hazard below this part of the rate around it is the filter's doing. An age has no estimate
# if such strata have more than this part of the deaths there.
_FLAT, _MAX_FLAT_SHARE = 0.01, 0.1
_PLAIN_AGE = 1e6  # an offset of this many times the table's span leaves the axis straight
_NOBODY_LEFT = 700.0  # a cumulative hazard


def spline_curves(table: LifeTable, ages: Floats) -> tuple[Curves, Mask]:
    """Return the strata's curves, and the ages at which the filter has flattened them."""
    table = at_knots(table)
    beyond = ages > table.breaks[-1] + SAME_AGE  # inside an open age group
    alive = table.survival > 0
    surviving = np.where(alive[:, 1:], ratio(table.survival[:, 1:], table.survival[:, :-1]), 1)
    # Once a stratum dies out, its last rate stands in for an infinite fall in log survival.
    last = np.minimum(alive.sum(axis=1), len(table.starts)).clip(1) - 1
    last_rates = np.nan_to_num(table.rates[np.arange(len(alive)), last])
    rises = np.where(alive[:, 1:], -np.log(surviving), np.outer(last_rates, np.diff(table.breaks)))
    at_breaks = np.pad(rises.clip(0).cumsum(axis=1), ((0, 0), (1, 0)))
    hazard, slope, cumulative = through(table.breaks, at_breaks, ages, offset_of(table))

    reached = np.searchsorted(table.breaks, ages + SAME_AGE) - 1
    left, piece = alive[:, reached], reached.clip(max=len(table.starts) - 1)
    deaths = table.deaths[:, piece]
    flat = (hazard < _FLAT * np.nan_to_num(table.rates[:, piece])) & left
    flattened = beyond | ((deaths * flat).sum(axis=0) > _MAX_FLAT_SHARE * deaths.sum(axis=0))
    return Curves(hazard * left, slope * left, np.where(left, cumulative, _NOBODY_LEFT)), flattened


def through(knots: Floats, rising: Floats, ages: Floats, offset: float) -> Curves:
    """Return the curves whose cumulative hazards are monotone cubics in log(age + offset).

    Age counts from the first knot.
    """
    since = np.clip(ages - knots[0], 0, knots[-1] - knots[0])
    cubic = monotone_cubic(np.log1p((knots - knots[0]) / offset), rising)
    at, stretch = np.log1p(since / offset), since + offset
    # The filter leaves two second derivatives at a knot, so take their mean.
    first, second = cubic(at, 1), (cubic(at * (1 - 1e-12), 2) + cubic(at * (1 + 1e-12), 2)) / 2
    return Curves(np.maximum(first, 0) / stretch, (second - first) / stretch**2, cubic(at))


def at_knots(table: LifeTable) -> LifeTable:
    """Return the table on the spline's knots: the draft's, if it shows a fall after birth."""
    if table.open_ended and len(table.starts) > 1:
        table = table.merge_ages(table.starts)
    if len(table.starts) <= _FEW_INTERVALS or table.scale.origin:
        return table
    keep = np.abs(table.breaks[:, None] - _KNOTS).min(axis=1) < SAME_AGE
    keep[[0, -1]] = True
    if table.breaks[-1] <= 2 * _KNOTS[-1] and keep.sum() >= 4:
        infancy = table.merge_ages(table.breaks[keep])
        if offset_of(infancy) < _KNOTS[-1] and table.breaks[0] < _MONTH:
            return infancy
    # Even steps follow a rise in old age, and doubling ones before them a fall after birth.
    even = np.linspace(0, len(table.starts), _FEW_INTERVALS + 1).round().astype(int)
    early = 2 ** np.arange(int(np.log2(even[1])))
    return table.merge_ages(table.breaks[np.union1d(even, early)])


def offset_of(table: LifeTable) -> float:
    """Return the c of the axis log(age + c), on which a hazard of 1 / (age + c) is a straight line.

    That hazard falls from the first interval to the second as the strata's rates do. But c is at
    least the first interval's width, which is the draft's hour, and the axis of rates that do not
    fall is plain age. So no result depends on the unit of age.
    """
    from scipy.optimize import brentq

    ends = table.breaks[1:3] - table.breaks[0]
    smallest, largest = float(ends[0]), _PLAIN_AGE * float(np.ptp(table.breaks))
    if len(ends) < 2:
        return largest
    # Both rates are standardised to the second interval's strata, so that selection plays no part.
    earlier, later = np.nansum(table.rates[:, :2] * table.exposure[:, 1:2], axis=0)

    def excess_fall(log_offset: float) -> float:
        means = np.diff(np.log1p(ends / np.exp(log_offset)), prepend=0) / np.diff(ends, prepend=0)
        return float(later * means[0] - earlier * means[1])

    if excess_fall(np.log(largest)) >= 0:
        return largest
    if excess_fall(np.log(smallest)) <= 0:
        return smallest
    return float(np.exp(brentq(excess_fall, np.log(smallest), np.log(largest))))


def hides_plunge(table: LifeTable) -> bool:
    """Tell whether the first interval is longer than an hour, and the fall outruns the axis."""
    table = at_knots(table)
    width = table.breaks[1] - table.breaks[0]
    return bool(width > HOUR + SAME_AGE and offset_of(table) <= width)


def monotone_cubic(knots: Floats, rising: Floats) -> Any:
    """Return a cubic spline whose slopes have passed Hyman's filter: 3 times a secant at most."""
    from scipy.interpolate import CubicHermiteSpline

    secants = np.pad(np.diff(rising) / np.diff(knots), ((0, 0), (1, 1)), mode="edge")
    steepest = 3 * np.minimum(secants[:, :-1], secants[:, 1:])
    return CubicHermiteSpline(knots, rising, np.clip(_slopes(knots, rising), 0, steepest), axis=1)


def _slopes(knots: Floats, values: Floats) -> Floats:
    """Return the slopes of the spline with Forsythe, Malcolm and Moler's end conditions.

    Each end piece has the third derivative of the cubic through the four points at that end.
    """
    from scipy.interpolate import CubicSpline

    if len(knots) <= 4:  # one polynomial
        return CubicSpline(knots, values, axis=1)(knots, 1)

    widths, count = np.diff(knots), len(knots)
    secants = np.diff(values) / widths
    second = np.diff(secants) / (knots[2:] - knots[:-2])  # divided differences
    third = np.diff(second) / (knots[3:] - knots[:-3])

    # At each inner knot the second derivative is continuous.
    left, right = np.zeros((count, count)), np.empty_like(values)
    inner, before = np.arange(1, count - 1), widths[:-1] / (widths[:-1] + widths[1:])
    left[inner, inner - 1], left[inner, inner], left[inner, inner + 1] = 1 - before, 2, before
    right[:, inner] = 3 * ((1 - before) * secants[:, :-1] + before * secants[:, 1:])
    left[0, :2] = left[-1, -2:] = 1
    for end in 0, -1:
        right[:, end] = 2 * secants[:, end] + widths[end] ** 2 * third[:, end]
    return np.asarray(np.linalg.solve(left, right.T).T, dtype=float)
