"""h(x) = a·(x + c)^-p·exp(-b·x)"""

import numpy as np

from neomort.arrays import Floats
from neomort.hazards.law import Law, Parameter

SMALLEST_C = 1e-12
ONE_SECOND = 1 / 86_400


def log_hazard(x: Floats, a: Floats, p: Floats, c: Floats, b: Floats) -> Floats:
    return np.log(a) - p * np.log(x + c) - b * x


def log_slope(x: Floats, a: Floats, p: Floats, c: Floats, b: Floats) -> Floats:
    return -p / (x + c) - b


def gradient(x: Floats, a: Floats, p: Floats, c: Floats, b: Floats) -> list[Floats | float]:
    shifted = x + c
    return [1.0, -np.log(shifted), -p * c / shifted, -x]


POWER_EXPONENTIAL = Law(
    "power-exponential",
    (
        Parameter("a", log=True),
        Parameter("p", low=0),
        Parameter(
            "c",
            log=True,
            low=SMALLEST_C,
            high=100,
            scan=(SMALLEST_C, 1e-8, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.3, 1, 3, 10, 100),
            negligible=ONE_SECOND,
        ),
        Parameter("b", low=0),
    ),
    log_hazard,
    log_slope,
    gradient,
    start=(1.0, 0.3, 1e-3, 0.005),
    shift=SMALLEST_C,
)
