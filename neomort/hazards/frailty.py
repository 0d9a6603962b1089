"""Hougaard's family of frailty distributions, with mean 1 at birth."""

from dataclasses import dataclass

import numpy as np

from neomort.arrays import Floats, ratio


@dataclass(frozen=True)
class Hougaard:
    """Index 0 is the gamma, 1/2 the inverse Gaussian, and below 0 the compound Poisson.

    The methods invert the mixing: they take the cumulative hazard H of a whole group and
    describe the frailty of its survivors. They give NaN where no frailty of this kind fits.
    """

    variance: float = 0.0
    index: float = 0.0

    def largest_variance(self, cumulative: float) -> float:
        """Compound Poisson frailty leaves some never at risk, which caps how many can die."""
        if self.index >= 0 or cumulative <= 0:
            return np.inf
        return (1 - self.index) / (-self.index * cumulative)

    def log_mean(self, cumulative: Floats) -> Floats:
        """log z, from z = (1 + αH/θ)^((α-1)/α), written so as to hold at α = 0 and σ² = 0."""
        scaled = self._scaled(cumulative)
        return -self.variance * cumulative * ratio(np.log1p(scaled), scaled, 1)

    def squared_cv(self, cumulative: Floats) -> Floats:
        return self.variance / (1 + self._scaled(cumulative))

    def _scaled(self, cumulative: Floats) -> Floats:
        """αH/θ, with θ = (1-α)/σ²."""
        scaled = self.index * self.variance / (1 - self.index) * cumulative
        return np.where(scaled > -1, scaled, np.nan)
