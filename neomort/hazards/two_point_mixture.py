"""Two groups, each with a negative Gompertz hazard of its own.

    h_i(x) = a_i·exp(−b_i·x)            S(x) = π·S_1(x) + (1 − π)·S_2(x)
    h(x) = (π·S_1·h_1 + (1 − π)·S_2·h_2) / S

`share` (π) is the first group's part of births. `a1` > `a2` are the groups' hazards at birth, per
day, and `b1`, `b2` ≥ 0 their relative falls per day.

Source: mixtures of two groups are the device of Vaupel and Yashin (1985).
"""

from dataclasses import replace

import numpy as np
from scipy.special import expit, exprel, logit

from neomort.hazards.frailty import SHARE
from neomort.hazards.law import Law
from neomort.hazards.parameter import level
from neomort.hazards.power_exponential import DECAY
from neomort.util.arrays import Floats


def _cumulative(x: Floats, a: Floats, b: Floats) -> Floats:
    return a * x * exprel(-b * x)


def _groups(
    x: Floats, share: Floats, a1: Floats, b1: Floats, a2: Floats, b2: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return each group's part of the survivors, and its hazard."""
    odds = logit(share) - _cumulative(x, a1, b1) + _cumulative(x, a2, b2)
    return expit(odds), expit(-odds), a1 * np.exp(-b1 * x), a2 * np.exp(-b2 * x)


def _log_hazard(x: Floats, *values: Floats) -> Floats:
    first, second, h1, h2 = _groups(x, *values)
    return np.log(first * h1 + second * h2)


def _log_slope(x: Floats, share: Floats, a1: Floats, b1: Floats, a2: Floats, b2: Floats) -> Floats:
    first, second, h1, h2 = _groups(x, share, a1, b1, a2, b2)
    direct, variance = -first * h1 * b1 - second * h2 * b2, first * second * (h1 - h2) ** 2
    return (direct - variance) / (first * h1 + second * h2)


def _integral(x: Floats, share: Floats, a1: Floats, b1: Floats, a2: Floats, b2: Floats) -> Floats:
    first, second = _cumulative(x, a1, b1), _cumulative(x, a2, b2)
    # Counting from the sturdier group keeps the digits, however few or many have died.
    least = np.minimum(first, second)
    return least - np.log1p(
        share * np.expm1(least - first) + (1 - share) * np.expm1(least - second)
    )


def _frailer_first(values: Floats) -> Floats:
    share, a1, b1, a2, b2 = values.T
    return np.where((a1 < a2)[:, None], np.column_stack([1 - share, a2, b2, a1, b1]), values)


_AT_ONCE = 1e5  # a hazard per day that kills within a second
# Either group may be the one left in the tail, so neither's rate stands for the tail's.
_FALL = replace(DECAY, meaning="Its relative fall", span=(1e-3, 100), derived=())

TWO_POINT_MIXTURE = Law(
    "two-point-mixture",
    r"\frac{\pi S_1\,a_1e^{-b_1x}+(1-\pi)S_2\,a_2e^{-b_2x}}{\pi S_1+(1-\pi)S_2}",
    (
        replace(SHARE, scan=(0.001, 0.004, 0.03, 0.15, 0.5, 0.9, 0.995)),
        replace(
            level("a1", "The frail group's hazard at birth", 1), span=(1e-4, 100), high=_AT_ONCE
        ),
        replace(_FALL, name="b1", scan=(0.05, 0.3, 1, 3, 12, 60)),
        replace(level("a2", "The other group's hazard at birth", 1e-4), high=_AT_ONCE),
        replace(_FALL, name="b2", typical=0.015),
    ),
    _log_hazard,
    _log_slope,
    integral=_integral,
    shift=1e-3,
    relabel=_frailer_first,
)
