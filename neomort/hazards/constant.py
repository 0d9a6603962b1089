"""A risk that never changes.

    h(x) = a            H(x) = a·x

`a` is the hazard per day. Lifetimes are exponential. Every law's deviance explained is measured
against this one.
"""

import numpy as np

from neomort.hazards.law import Law
from neomort.hazards.parameter import level

CONSTANT = Law(
    "constant",
    "a",
    (level(meaning="The hazard, at every age"),),
    log_hazard=lambda x, a: np.log(a) + 0 * x,
    log_slope=lambda x, a: 0 * a * x,
    gradient=lambda x, a: [1.0],
    integral=lambda x, a: a * x,
    within=("negative-gompertz", "unity-shifted-power", "weibull"),
)
