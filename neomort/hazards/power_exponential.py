"""A power law soon after birth that turns into an exponential tail.

    h(x) = a·(x+c)^−p·exp(−b·x)

`a` is the level, `p` ≥ 0 the power, `c` > 0 an offset in days that keeps the hazard finite at
birth, and `b` ≥ 0 the relative fall per day in the tail.

Source: Schöley, "A parametric family of hazard trajectories for infant
mortality", sections 3 and 5.3.
"""

import numpy as np

from neomort.hazards.law import Law
from neomort.hazards.parameter import LOG, Parameter, level

MIN_C = 1e-12
ONE_SECOND = 1 / 86_400

LEVEL = level(meaning="The hazard's level, about that at one day", typical=2.5e-4)
POWER = Parameter(
    "p",
    0.5,
    (0, 2),
    "The fall in percent for each percent of age",
    "no unit",
    low=0,
    derived=(("fall_per_doubling", lambda p: 100 * (1 - 2.0**-p)),),
)
OFFSET = Parameter(
    "c",
    1e-3,
    (1e-6, 10),
    "How far the peak precedes birth; 0 counts as 10⁻¹²",
    "days",
    LOG,
    low=MIN_C,
    high=100,
    scan=(MIN_C, 1e-8, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.3, 1, 3, 10, 100),
    negligible=ONE_SECOND,
)
DECAY = Parameter(
    "b",
    0.005,
    (1e-4, 1),
    "The relative fall in the tail",
    "per day",
    low=0,
    derived=(
        ("daily_fall_in_tail", lambda b: -100 * np.expm1(-b)),
        ("half_life", lambda b: np.log(2) / b),
    ),
)

POWER_EXPONENTIAL = Law(
    "power-exponential",
    r"a\,(x+c)^{-p}\,e^{-bx}",
    (LEVEL, POWER, OFFSET, DECAY),
    log_hazard=lambda x, a, p, c, b: np.log(a) - p * np.log(x + c) - b * x,
    log_slope=lambda x, a, p, c, b: -p / (x + c) - b,
    gradient=lambda x, a, p, c, b: [1.0, -np.log(x + c), -p * c / (x + c), -x],
    shift=MIN_C,
)
