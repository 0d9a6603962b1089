"""Two small algorithms that every decomposition needs.

SciPy has both, and the tests compare them with its own. But importing `scipy.optimize` and
`scipy.interpolate` takes longer than all the rest of a command's own work.
"""

import math
from collections.abc import Callable

import numpy as np

from neomort.util.arrays import Floats, ratio

_TOLERANCE = 1e-13
_MAX_STEPS = 200


def root_between(function: Callable[[float], float], low: float, high: float) -> float:
    """Return where a function that has opposite signs at the two ends is 0, by Ridders' method."""
    at_low, at_high = function(low), function(high)
    if at_low == 0 or at_high == 0:
        return float(low if at_low == 0 else high)
    for _ in range(_MAX_STEPS):
        middle = (low + high) / 2
        if high - low <= 4 * _TOLERANCE * abs(middle) or (at_middle := function(middle)) == 0:
            break
        step = (middle - low) * at_middle / math.sqrt(at_middle**2 - at_low * at_high)
        guess = middle + (step if at_low > 0 else -step) if math.isfinite(step) else middle
        # A guess just inside an end that has converged brings the other end in.
        margin = _TOLERANCE * abs(guess)
        guess = min(max(guess, low + margin), high - margin)
        for point, value in (middle, at_middle), (guess, function(guess)):
            if value == 0:
                return float(point)
            if low < point < high and (value > 0) == (at_low > 0):
                low, at_low = point, value
            elif low < point < high:
                high, at_high = point, value
    return float(middle)


def bspline_basis(x: Floats, knots: Floats, degree: int = 3) -> Floats:
    """Return each B-spline (columns) at each `x` (rows), by the recursion of Cox and de Boor."""
    spans = np.searchsorted(knots, x, "right").clip(degree + 1, len(knots) - degree - 1) - 1
    basis = np.eye(len(knots) - 1)[spans]
    for order in range(1, degree + 1):
        rising = ratio(x[:, None] - knots[:-order], knots[order:] - knots[:-order], 0)
        basis = rising[:, :-1] * basis[:, :-1] + (1 - rising[:, 1:]) * basis[:, 1:]
    return basis
