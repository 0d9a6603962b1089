"""Mortality by gestational age: acquired robustness, selection, and the hump of birth.

    h(x) = α1·exp(−λ·x) / (1 + γ·α1·(1 − exp(−λ·x))/λ) + α2/24·Beta(x/24; s1, s2)

Here x counts weeks from week 23 and, as in the paper, parameters are per week. `alpha1` is the
hazard at week 23, `lambda` each individual's relative fall, and `gamma` the variance of frailty.
`alpha2` is the added risk of birth, spread over 24 weeks by a beta density with shapes `s1`, `s2`.

Source: Schöley, Vaupel, Lindahl-Jacobsen and Oeppen (2016), "The gestational age pattern of human
mortality".
"""

from dataclasses import replace

import numpy as np
from scipy.special import betainc, betaln, exprel, xlog1py, xlogy

from neomort.hazards.frailty import VARIANCE
from neomort.hazards.law import Law
from neomort.hazards.parameter import LOG, Parameter
from neomort.util.arrays import Floats

WEEK = 7
LABOUR_WEEKS = 24  # births run from week 23 to week 47


def robustness(weeks: Floats, alpha1: Floats, decline: Floats) -> Floats:
    """Return the hazard of an individual with frailty 1."""
    return alpha1 * np.exp(-decline * weeks)


def mean_frailty(weeks: Floats, alpha1: Floats, decline: Floats, gamma: Floats) -> Floats:
    return 1 / (1 + gamma * alpha1 * weeks * exprel(-decline * weeks))


def hump(weeks: Floats, alpha2: Floats, s1: Floats, s2: Floats) -> Floats:
    part = np.minimum(weeks / LABOUR_WEEKS, 1)
    log_density = xlogy(s1 - 1, part) + xlog1py(s2 - 1, -part) - betaln(s1, s2)
    return alpha2 * np.exp(log_density) / LABOUR_WEEKS


def _parts(x: Floats, *values: Floats) -> tuple[Floats, Floats]:
    weeks = x / WEEK
    background = robustness(weeks, *values[:2]) * mean_frailty(weeks, *values[:3])
    return background, hump(weeks, *values[3:])


def _log_slope(x: Floats, *values: Floats) -> Floats:
    _, decline, gamma, _, s1, s2 = values
    background, birth = _parts(x, *values)
    weeks = np.clip(x / WEEK, 1e-9, LABOUR_WEEKS - 1e-9)
    hump_slope = birth * ((s1 - 1) / weeks - (s2 - 1) / (LABOUR_WEEKS - weeks))
    return (hump_slope - background * (decline + gamma * background)) / (background + birth) / WEEK


def _integral(x: Floats, *values: Floats) -> Floats:
    alpha1, decline, gamma, alpha2, s1, s2 = values
    weeks = x / WEEK
    individual = alpha1 * weeks * exprel(-decline * weeks)
    born = betainc(s1, s2, np.minimum(weeks / LABOUR_WEEKS, 1))
    return individual / exprel(np.log1p(gamma * individual)) + alpha2 * born


def _shape(name: str, typical: float, meaning: str) -> Parameter:
    # Held at first, or the hump would wander off to patch the other parts' misfit.
    return Parameter(name, typical, (2, 40), meaning, "no unit", LOG, 2, 1000, scan=(typical,))


GESTATIONAL = Law(
    "gestational",
    r"\frac{\alpha_1e^{-\lambda x}}{1+\gamma\alpha_1(1-e^{-\lambda x})/\lambda}"
    r"+\frac{\alpha_2}{24}\,\mathrm{Beta}\Bigl(\frac{x}{24};s_1,s_2\Bigr)",
    (
        Parameter(
            "alpha1", 6e-4, (1e-5, 0.01), "The hazard at week 23", "per week", LOG, level=True
        ),
        Parameter("lambda", 0.05, (0, 0.2), "How fast each one's hazard falls", "per week", low=0),
        replace(
            VARIANCE,
            name="gamma",
            typical=100,
            span=(1, 1e4),
            meaning="The variance of frailty at week 23",
            scan=(0.3, 3, 30, 300),
        ),
        Parameter(
            "alpha2",
            1.5e-3,
            (1e-5, 0.01),
            "The added risk of birth",
            "in all",
            LOG,
            low=1e-30,
            scan=(1.5e-3, 1e-5),
            negligible=1e-9,
            level=True,
        ),
        _shape("s1", 13, "A shape: higher makes the hump later"),
        _shape("s2", 8, "A shape: higher makes the hump earlier"),
    ),
    log_hazard=lambda x, *values: np.log(np.add(*_parts(x, *values)) / WEEK),
    log_slope=_log_slope,
    integral=_integral,
)
