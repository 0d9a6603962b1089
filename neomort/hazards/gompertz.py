"""A risk that rises or falls by the same factor every day.

    h(x) = a·exp(b·x)            H(x) = a·(exp(b·x) − 1)/b

`a` is the hazard at birth, per day, and `b` its relative change per day, of either sign.

Source: Gompertz (1825), for adult ages; Siler (1979) for infancy, where b < 0.
"""

import numpy as np
from scipy.special import exprel

from neomort.hazards.law import Law
from neomort.hazards.parameter import Parameter, level

RATE = Parameter(
    "b", -0.01, (1e-4, 1), "Its relative change; below 0 it falls", "per day", either_sign=True
)
GOMPERTZ = Law(
    "gompertz",
    "a\\,e^{bx}",
    (level(), RATE),
    log_hazard=lambda x, a, b: np.log(a) + b * x,
    log_slope=lambda x, a, b: b + 0 * x,
    gradient=lambda x, a, b: [1.0, x],
    integral=lambda x, a, b: a * x * exprel(b * x),
    within=("gamma-gompertz",),
)
