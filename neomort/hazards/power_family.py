"""The special cases of the power-exponential, and its twin among frailty models.

    negative-gompertz             h(x) = a·exp(−b·x)            Siler (1979)
    unity-shifted-power           h(x) = a·(x+1)^−p
    pareto                        h(x) = a/(x+c)                de Beer and Janssen (2016)
    shifted-power                 h(x) = a·(x+c)^−p             Hougaard (1986)
    hougaard-negative-gompertz    h(x) = a·((1 − exp(−b·x))/b + c)^−p·exp(−b·x)

The level `a`, the power `p`, the offset `c` and the tail's fall `b` are those of the
power-exponential. The last law is that of individuals with the hazard exp(−b·x) and Hougaard's
frailty, whose δ, θ and α are a, c and 1 − p.

Source: Schöley, "A parametric family of hazard trajectories for infant
mortality", sections 5.1, 5.2 and 7.2.
"""

from dataclasses import replace

import numpy as np
from scipy.special import exprel

from neomort.hazards.law import Law
from neomort.hazards.parameter import level
from neomort.hazards.power_exponential import DECAY, LEVEL, MIN_C, OFFSET, POWER
from neomort.util.arrays import Floats

NEGATIVE_GOMPERTZ = Law(
    "negative-gompertz",
    r"a\,e^{-bx}",
    (level(), DECAY),
    log_hazard=lambda x, a, b: np.log(a) - b * x,
    log_slope=lambda x, a, b: -b + 0 * x,
    gradient=lambda x, a, b: [1.0, -x],
    integral=lambda x, a, b: a * x * exprel(-b * x),
    within=(
        "power-exponential",
        "hougaard-negative-gompertz",
        "gompertz",
        "two-point-mixture",
        "competing-risks",
    ),
)
UNITY_SHIFTED_POWER = Law(
    "unity-shifted-power",
    r"a\,(x+1)^{-p}",
    (level(), POWER),
    log_hazard=lambda x, a, p: np.log(a) - p * np.log1p(x),
    log_slope=lambda x, a, p: -p / (x + 1),
    gradient=lambda x, a, p: [1.0, -np.log1p(x)],
    within=("shifted-power", "log-quadratic"),
)
PARETO = Law(
    "pareto",
    r"a\,(x+c)^{-1}",
    (LEVEL, OFFSET),
    log_hazard=lambda x, a, c: np.log(a) - np.log(x + c),
    log_slope=lambda x, a, c: -1 / (x + c),
    gradient=lambda x, a, c: [1.0, -c / (x + c)],
    shift=MIN_C,
    within=("shifted-power", "gamma-gompertz"),
)


def shifted_power_integral(x: Floats, a: Floats, p: Floats, c: Floats) -> Floats:
    span = np.log1p(x / c)
    return a * c ** (1 - p) * span * exprel((1 - p) * span)


SHIFTED_POWER = Law(
    "shifted-power",
    r"a\,(x+c)^{-p}",
    (LEVEL, POWER, OFFSET),
    log_hazard=lambda x, a, p, c: np.log(a) - p * np.log(x + c),
    log_slope=lambda x, a, p, c: -p / (x + c),
    gradient=lambda x, a, p, c: [1.0, -np.log(x + c), -p * c / (x + c)],
    shift=MIN_C,
    within=("power-exponential", "hougaard-negative-gompertz", "competing-risks"),
)


def _slowed(x: Floats, b: Floats) -> Floats:
    """Return the age on the clock of a hazard that falls at the rate b."""
    return x * exprel(-b * x)


HOUGAARD_NEGATIVE_GOMPERTZ = Law(
    "hougaard-negative-gompertz",
    r"a\Bigl(\frac{1-e^{-bx}}{b}+c\Bigr)^{-p}e^{-bx}",
    (LEVEL, POWER, replace(OFFSET, scan=OFFSET.scan[::2]), DECAY),
    log_hazard=lambda x, a, p, c, b: np.log(a) - p * np.log(_slowed(x, b) + c) - b * x,
    log_slope=lambda x, a, p, c, b: -p * np.exp(-b * x) / (_slowed(x, b) + c) - b,
    integral=lambda x, a, p, c, b: shifted_power_integral(_slowed(x, b), a, p, c),
    shift=MIN_C,
)
