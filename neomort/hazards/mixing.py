"""Any baseline with any frailty: the law that the population follows.

    h(x) = h0(x)·z(H0(x))

h0 and H0 are the baseline's hazard and its integral, and z is the survivors' mean frailty, which
`frailty.py` gives for each family.

Source: the multiplicative model of Vaupel, Manton and Stallard (1979).
"""

from dataclasses import replace

import numpy as np

from neomort.hazards.frailty import Family, Survivors
from neomort.hazards.law import Law
from neomort.util.arrays import Floats


def mixed(baseline: Law, family: Family) -> Law:
    """Return the law `baseline+frailty`, with the baseline's parameters before the frailty's."""
    own = len(baseline.parameters)

    def survivors(x: Floats, *values: Floats) -> Survivors:
        return family.make(*values[own:]).mix(baseline.integrate(x, *values[:own]))

    def log_hazard(x: Floats, *values: Floats) -> Floats:
        return baseline.log_hazard(x, *values[:own]) + survivors(x, *values).log_mean

    def log_slope(x: Floats, *values: Floats) -> Floats:
        selection = survivors(x, *values).squared_cv * np.exp(log_hazard(x, *values))
        return baseline.log_slope(x, *values[:own]) - selection

    # The frailty's scan multiplies the baseline's, so that one is thinned.
    thinned = (replace(p, scan=p.scan[3::4]) for p in baseline.parameters)
    return Law(
        f"{baseline.name}+{family.name}",
        rf"{baseline.formula}\cdot {family.mean}",
        (*thinned, *family.parameters),
        log_hazard,
        log_slope,
        integral=lambda x, *values: survivors(x, *values).cumulative,
        regular_at_birth=baseline.regular_at_birth,
        baseline=baseline,
    )
