"""Two causes of death that add up: one a power law, the other exponential.

    h(x) = a1·(x+c)^−p + a2·exp(−b·x)

`a1`, `p` and `c` are the level, power and offset of the first cause. `a2` is the second cause's
hazard at birth, and `b` ≥ 0 its relative fall per day.

Source: Schöley, "A parametric family of hazard trajectories for infant
mortality", section 8, after the two kinds of cause in Bourgeois-Pichat (1951).
"""

from dataclasses import replace

import numpy as np
from scipy.special import exprel

from neomort.hazards.law import Law
from neomort.hazards.parameter import level
from neomort.hazards.power_exponential import DECAY, MIN_C, OFFSET, POWER
from neomort.hazards.power_family import shifted_power_integral
from neomort.util.arrays import Floats


def causes(
    x: Floats, a1: Floats, p: Floats, c: Floats, a2: Floats, b: Floats
) -> tuple[Floats, Floats]:
    return a1 * np.exp(-p * np.log(x + c)), a2 * np.exp(-b * x)


def _log_slope(x: Floats, a1: Floats, p: Floats, c: Floats, a2: Floats, b: Floats) -> Floats:
    power, exponential = causes(x, a1, p, c, a2, b)
    return -(power * p / (x + c) + exponential * b) / (power + exponential)


def _gradient(x: Floats, a1: Floats, p: Floats, c: Floats, a2: Floats, b: Floats) -> list[Floats]:
    power, exponential = causes(x, a1, p, c, a2, b)
    first = power / (power + exponential)
    second = exponential / (power + exponential)
    return [first, -first * np.log(x + c), -first * p * c / (x + c), second, -second * x]


def _integral(x: Floats, a1: Floats, p: Floats, c: Floats, a2: Floats, b: Floats) -> Floats:
    return shifted_power_integral(x, a1, p, c) + a2 * x * exprel(-b * x)


COMPETING_RISKS = Law(
    "competing-risks",
    r"a_1(x+c)^{-p}+a_2\,e^{-bx}",
    (
        replace(level("a1", "The power law's level, about that at one day", 2.5e-4), low=1e-30),
        replace(POWER, typical=0.9, high=10, derived=()),
        replace(OFFSET, scan=(1e-8, 1e-4, 1e-2, 1, 10)),
        replace(
            level("a2", "The exponential cause's hazard at birth", 2.5e-5),
            low=1e-30,
            negligible=1e-10,
        ),
        replace(
            DECAY,
            meaning="Its relative fall",
            derived=(),
            scan=(0.003, 0.012, 0.04, 0.15, 0.7, 3, 20, 60),
        ),
    ),
    log_hazard=lambda x, *values: np.log(np.add(*causes(x, *values))),
    log_slope=_log_slope,
    gradient=_gradient,
    integral=_integral,
    shift=MIN_C,
)
