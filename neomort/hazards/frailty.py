"""Distributions of frailty, each with mean 1 at birth.

`mix` starts from the cumulative hazard H0 of an individual with frailty 1, and `unmix` from that
of the whole group, H. Both describe the survivors. Parameters broadcast against the hazards.

The survivors' mean frailty z is

    Hougaard's family    z = (1 + σ²·H0/(1 − α))^(α−1)
    two groups           z = z1·(1 − f + f·r),  logit f = logit π − (r − 1)·z1·H0

with `variance` σ² and `index` α < 1, or with the frail group's `share` π, the `ratio` r of the
groups' hazards, and z1 = 1/(1 − π + π·r).

Source: Vaupel, Manton and Stallard (1979) for the gamma; Hougaard (1984, 1986) for the inverse
Gaussian and the whole family.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy.special import expit, exprel, gammaln, logit

from neomort.hazards.parameter import LOG, LOG1P, LOGIT, Parameter
from neomort.util.arrays import Floats, ratio

MAX_VARIANCE = 1e6


class Survivors(NamedTuple):
    individual: Floats  # H0
    cumulative: Floats  # H
    log_mean: Floats  # of their frailty
    squared_cv: Floats  # its variance over its squared mean


class Frailty(Protocol):
    def mix(self, individual: Floats) -> Survivors: ...
    def unmix(self, cumulative: Floats) -> Survivors: ...


def _log1p_over(t: Floats) -> Floats:
    return ratio(np.log1p(t), t, 1)


@dataclass(frozen=True)
class Hougaard:
    """Index 0 is the gamma, 1/2 the inverse Gaussian, and below 0 the compound Poisson.

    With θ = (1-α)/σ², the formulas are arranged so as to hold at α = 0 and at σ² = 0.
    """

    variance: Any = 0.0
    index: Any = 0.0

    def mix(self, individual: Floats) -> Survivors:
        t = individual * self.variance / (1 - self.index)  # H0/θ
        u = np.log1p(t)
        cumulative = individual * _log1p_over(t) * exprel(self.index * u)
        squared_cv = self.variance * np.exp(-self.index * u)
        return Survivors(individual, cumulative, (self.index - 1) * u, squared_cv)

    def unmix(self, cumulative: Floats) -> Survivors:
        """Describe the survivors from H. The result is NaN where no such frailty fits."""
        t, log_mean = self._scaled(cumulative), self.log_mean(cumulative)
        individual = cumulative * _log1p_over(t) * exprel(log_mean / (self.index - 1))
        return Survivors(individual, cumulative, log_mean, self.squared_cv(cumulative))

    def log_mean(self, cumulative: Floats) -> Floats:
        """Return the log of the survivors' mean frailty from H, without the rest of `unmix`."""
        return -self.variance * cumulative * _log1p_over(self._scaled(cumulative))

    def squared_cv(self, cumulative: Floats) -> Floats:
        """Return the survivors' squared coefficient of variation from H."""
        return self.variance / (1 + self._scaled(cumulative))

    def _scaled(self, cumulative: Floats) -> Floats:
        t = self.index * self.variance / (1 - self.index) * cumulative  # αH/θ
        return np.where(t > -1, t, np.nan)

    def density(self, survivors: Survivors, frailties: Floats) -> Floats:
        """Return the density of log frailty, or NaN unless it is gamma or inverse Gaussian."""
        k, w = ratio(np.ones(1), survivors.squared_cv), frailties * np.exp(-survivors.log_mean)
        if self.index == 0:
            return np.exp(k * np.log(k) - gammaln(k) + k * (np.log(w) - w))
        if self.index == 0.5:
            return np.sqrt(k / (2 * np.pi * w)) * np.exp(-k * (w - 1) ** 2 / (2 * w))
        return w * np.nan

    def largest_variance(self, cumulative: float) -> float:
        """Return the variance beyond which too few are at risk for so many to die."""
        if self.index >= 0 or cumulative <= 0:
            return np.inf
        return (1 - self.index) / (-self.index * cumulative)


@dataclass(frozen=True)
class TwoGroups:
    """A share of the cohort has `ratio` times the hazard of the rest."""

    share: Any
    ratio: Any

    @property
    def sturdy(self) -> Floats:
        """Return the frailty of those who are not frail."""
        return 1 / (1 + self.share * (self.ratio - 1))

    def frail(self, individual: Floats) -> Floats:
        """Return the frail group's share among survivors."""
        return expit(logit(self.share) - self.sturdy * (self.ratio - 1) * individual)

    def mix(self, individual: Floats) -> Survivors:
        sturdy, frail = self.sturdy, self.frail(individual)
        gap = sturdy * (self.ratio - 1)
        with np.errstate(divide="ignore"):
            extra = np.log1p(self.share * np.expm1(-gap * individual))
        mean = sturdy + frail * gap
        # With nobody sturdy, the extra deaths' logarithm underflows.
        cumulative = np.where(self.share == 1, individual, sturdy * individual - extra)
        squared_cv = frail * (1 - frail) * (gap / mean) ** 2
        return Survivors(individual, cumulative, np.log(mean), squared_cv)

    def unmix(self, cumulative: Floats) -> Survivors:
        # H is concave in H0, so Newton's steps rise to the root and never pass it.
        individual = cumulative
        for _ in range(100):
            found = self.mix(individual)
            step = (cumulative - found.cumulative) * np.exp(-found.log_mean)
            individual = individual + step
            if not (np.abs(step) > 1e-13 * individual).any():
                break
        return self.mix(individual)._replace(cumulative=cumulative)


@dataclass(frozen=True)
class Family:
    name: str
    title: str
    parameters: tuple[Parameter, ...]
    make: Callable[..., Frailty]
    # In LaTeX, the survivors' mean frailty: from H0, and from H.
    mean: str
    mean_inverted: str


VARIANCE = Parameter(
    "variance",
    500,
    (0.01, 1e5),
    "How much babies differ at birth; 0 is not at all",
    "σ²",
    LOG1P,
    high=MAX_VARIANCE,
    scan=(0.5, 30, 1e3, 3e4),
    mild=(0, 0.2, 3),
)
INDEX = Parameter(
    "index",
    0,
    (-1, 0.95),
    "0 gamma, 0.5 inverse Gaussian; below 0 some are safe",
    "α",
    low=-100,
    high=0.999,
    scan=(-0.5, 0.2, 0.6),
)
SHARE = Parameter(
    "share",
    0.01,
    (1e-4, 1),
    "The frail group's part of births",
    "π",
    LOGIT,
    1e-9,
    1 - 1e-9,
    (1e-3, 0.02, 0.4),
    mild=(0.1, 0.5, 0.9),
)
RATIO = Parameter(
    "ratio",
    100,
    (1, 1e6),
    "The frail group's hazard over the others'",
    "r, times",
    LOG,
    1,
    1e9,
    (5, 300, 3e4),
    mild=(1.5, 4),
)

_STURDY = r",\ \ z_1=\frac{1}{1-\pi+\pi r}"
_FAMILIES = (
    Family(
        "gamma", "Gamma", (VARIANCE,), Hougaard, r"\frac{1}{1+\sigma^2 H_0}", r"e^{-\sigma^2 H}"
    ),
    Family(
        "inverse-gaussian",
        "Inverse Gaussian",
        (VARIANCE,),
        partial(Hougaard, index=0.5),
        r"\frac{1}{\sqrt{1+2\sigma^2 H_0}}",
        r"\frac{1}{1+\sigma^2 H}",
    ),
    Family(
        "hougaard",
        "Hougaard, free index",
        (VARIANCE, INDEX),
        Hougaard,
        r"\Bigl(1+\frac{\sigma^2 H_0}{1-\alpha}\Bigr)^{\alpha-1}",
        r"\Bigl(1+\frac{\alpha\sigma^2 H}{1-\alpha}\Bigr)^{(\alpha-1)/\alpha}",
    ),
    Family(
        "two-groups",
        "Two groups",
        (SHARE, RATIO),
        TwoGroups,
        r"z_1\frac{1-\pi+\pi r\,e^{-(r-1)z_1H_0}}{1-\pi+\pi\,e^{-(r-1)z_1H_0}}" + _STURDY,
        r"\frac{dH}{dH_0},\ \ e^{-H}=(1-\pi)e^{-z_1H_0}+\pi e^{-rz_1H_0}" + _STURDY,
    ),
)
FRAILTIES = {family.name: family for family in _FAMILIES}
