"""Gompertz individuals with frailty, in the papers' own parameters.

    H0(x) = a·(exp(b·x) − 1)/b
    gamma-gompertz       h(x) = a·exp(b·x) / (1 + σ²·H0(x))
    hougaard-gompertz    h(x) = a·exp(b·x)·(1 + H0(x)/θ)^(α−1)

`a` and `b` are the Gompertz parameters of an individual with frailty 1. Frailty has mean 1 at
birth, and its `variance` is σ², or (1 − α)/θ in terms of `theta` and the index `alpha`.

Source: Vaupel, Manton and Stallard (1979) for the gamma, and Hougaard (1986) for his family. The
priors are from Appendix A of Schöley, "The impact of population heterogeneity on the age
trajectory of neonatal mortality".
"""

from dataclasses import replace

import numpy as np
from scipy.special import exprel

from neomort.hazards.frailty import FRAILTIES, VARIANCE
from neomort.hazards.gompertz import GOMPERTZ, RATE
from neomort.hazards.law import Law
from neomort.hazards.mixing import mixed
from neomort.hazards.parameter import LOG, LOGIT, Parameter, level
from neomort.util.arrays import Floats

_CLOSE_TO_BIRTH = 1e-12


def _baseline_integral(x: Floats, a: Floats, b: Floats) -> Floats:
    return a * x * exprel(b * x)


def gamma_gompertz(x: Floats, a: Floats, b: Floats, variance: Floats) -> Floats:
    return np.log(a) + b * x - np.log1p(variance * _baseline_integral(x, a, b))


GAMMA_GOMPERTZ = replace(
    mixed(GOMPERTZ, FRAILTIES["gamma"]),
    name="gamma-gompertz",
    formula=r"\frac{a\,e^{bx}}{1+\sigma^2 a\,(e^{bx}-1)/b}",
    parameters=(level(), RATE, VARIANCE),
    log_hazard=gamma_gompertz,
    shift=_CLOSE_TO_BIRTH,
    within=("hougaard-gompertz",),
)


def _log_hazard(x: Floats, a: Floats, b: Floats, theta: Floats, alpha: Floats) -> Floats:
    return np.log(a) + b * x + (alpha - 1) * np.log1p(_baseline_integral(x, a, b) / theta)


def _log_slope(x: Floats, a: Floats, b: Floats, theta: Floats, alpha: Floats) -> Floats:
    return b + (alpha - 1) * a * np.exp(b * x) / (theta + _baseline_integral(x, a, b))


def _integral(x: Floats, a: Floats, b: Floats, theta: Floats, alpha: Floats) -> Floats:
    span = np.log1p(_baseline_integral(x, a, b) / theta)
    return theta * span * exprel(alpha * span)


# The priors are the paper's. They keep alpha between 0 and 1; gompertz+hougaard frees it.
HOUGAARD_GOMPERTZ = Law(
    "hougaard-gompertz",
    r"a\,e^{bx}\Bigl(1+\frac{a\,(e^{bx}-1)}{b\,\theta}\Bigr)^{\alpha-1}",
    (
        replace(level(), prior=(-8, 1)),
        replace(RATE, prior=(-0.03, 1)),
        Parameter(
            "theta",
            1e-4,
            (1e-7, 10),
            "The smaller it is, the more babies differ",
            "no unit",
            LOG,
            low=1e-7,
            high=1e4,
            scan=(1e-7, 1e-5, 1e-3, 0.1, 10),
            mild=(1e4, 5, 0.3),
            prior=(-6, 1),
        ),
        Parameter(
            "alpha",
            0.4,
            (0, 0.99),
            "0 is gamma frailty, 0.5 inverse Gaussian",
            "no unit",
            LOGIT,
            low=1e-7,
            high=0.999,
            scan=(0.05, 0.3, 0.6),
            prior=(0.5, 1),
        ),
    ),
    _log_hazard,
    _log_slope,
    integral=_integral,
    baseline=GOMPERTZ,
    shift=_CLOSE_TO_BIRTH,
)
