"""A power of age, which is infinite at birth for k < 1 and zero for k > 1.

    h(x) = a·k·x^(k−1)            H(x) = a·x^k

`a` is the hazard added up over the first day, and `k` > 0 the shape.

Source: Choe (1981), for infancy; section 5.2 of Schöley, "A parametric family of hazard
trajectories for infant mortality".
"""

import numpy as np
from scipy.special import xlogy

from neomort.hazards.law import Law
from neomort.hazards.parameter import LOG, Parameter, level

WEIBULL = Law(
    "weibull",
    "a\\,k\\,x^{k-1}",
    (
        level(meaning="The hazard added up over the first day"),
        Parameter(
            "k",
            0.5,
            (0.05, 3),
            "The shape: it falls below 1 and rises above",
            "no unit",
            LOG,
            0.01,
        ),
    ),
    log_hazard=lambda x, a, k: np.log(a * k) + xlogy(k - 1, x),
    log_slope=lambda x, a, k: (k - 1) / np.where(k == 1, 1, x),
    integral=lambda x, a, k: a * x**k,
    regular_at_birth=False,
)
