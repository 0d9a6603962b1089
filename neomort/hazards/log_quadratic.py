"""A parabola in log age, on the log scale.

    log h(x) = b0 + b1·log(x+1) + b2·log²(x+1)

`b0` is the log of the hazard at birth, per day, `b1` its slope in log age there, and `b2` the bend
of that slope. It is the curve of each stratum in the multilevel model.

Source: Schöley, "The impact of population heterogeneity on the age trajectory of neonatal
mortality", with its survival function in Appendix B.
"""

import numpy as np

from neomort.hazards.law import Law
from neomort.hazards.parameter import Parameter
from neomort.util.arrays import Floats


def log_hazard(x: Floats, b0: Floats, b1: Floats, b2: Floats) -> Floats:
    log_age = np.log1p(x)
    return b0 + (b1 + b2 * log_age) * log_age


# It has no `integral`: the closed form holds for b2 > 0 only, and overflows.
LOG_QUADRATIC = Law(
    "log-quadratic",
    r"e^{b_0+b_1\log(x+1)+b_2\log^2(x+1)}",
    (
        Parameter("b0", -6, (-14, 2), "The log of the hazard at birth", "log per day", level=True),
        Parameter("b1", -1, (-6, 2), "Its slope in log age, at birth", "no unit"),
        Parameter("b2", 0, (-1, 1), "How that slope bends with log age", "no unit"),
    ),
    log_hazard,
    log_slope=lambda x, b0, b1, b2: (b1 + 2 * b2 * np.log1p(x)) / (x + 1),
    gradient=lambda x, b0, b1, b2: [1.0, np.log1p(x), np.log1p(x) ** 2],
    log_linear=True,
)
