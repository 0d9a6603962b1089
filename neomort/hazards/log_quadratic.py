"""h(x) = exp(b0 + b1·log(x+1) + b2·log²(x+1))"""

import numpy as np

from neomort.arrays import Floats
from neomort.hazards.law import Law, Parameter


def log_hazard(x: Floats, b0: Floats, b1: Floats, b2: Floats) -> Floats:
    log_age = np.log1p(x)
    return b0 + (b1 + b2 * log_age) * log_age


def log_slope(x: Floats, b0: Floats, b1: Floats, b2: Floats) -> Floats:
    return (b1 + 2 * b2 * np.log1p(x)) / (x + 1)


def gradient(x: Floats, b0: Floats, b1: Floats, b2: Floats) -> list[Floats | float]:
    log_age = np.log1p(x)
    return [1.0, log_age, log_age**2]


LOG_QUADRATIC = Law(
    "log-quadratic",
    (Parameter("b0"), Parameter("b1"), Parameter("b2")),
    log_hazard,
    log_slope,
    gradient,
    start=(0.0, -1.0, 0.0),
)
