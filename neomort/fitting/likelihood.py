"""The Poisson likelihood of a law, for many strata at once, in either timing."""

from copy import copy
from typing import NamedTuple, Self

import numpy as np
from scipy.special import gammaln, xlogy

from neomort.arrays import Floats, Indices, ratio
from neomort.fitting.rates import Rates
from neomort.hazards import Law
from neomort.lifetable import LifeTable

# Strata are taken in blocks of about this many nodes, which stay in the processor's cache.
_BLOCK_NODES = 12_000


class Local(NamedTuple):
    """The likelihood around one point, for each stratum."""

    deviance: Floats
    score: Floats  # of the log-likelihood in the working parameters
    information: Floats  # Fisher's


class Likelihood:
    """Parameters are arrays of strata × parameters, on their working scales."""

    def __init__(self, table: LifeTable, law: Law, timing: str) -> None:
        self.law = law
        self.deaths = table.deaths
        self.exposure = table.exposure * table.scale.days_per_unit
        self._log_observed = np.log(np.where(self.deaths > 0, ratio(self.deaths, self.exposure), 1))
        self.rates = Rates(law, table.scale.to_days(table.breaks), timing)

    def take(self, rows: Indices | slice) -> Self:
        part = copy(self)
        part.deaths, part.exposure = self.deaths[rows], self.exposure[rows]
        part._log_observed = self._log_observed[rows]
        return part

    def saturated(self) -> Floats:
        """The log-likelihood at deviance 0, factorial terms included."""
        deaths = self.deaths
        return (xlogy(deaths, deaths) - deaths - gammaln(deaths + 1)).sum(axis=1)

    def around(self, working: Floats) -> Local:
        """Parameters whose rates overflow get an infinite deviance."""
        size = max(1, _BLOCK_NODES // len(self.rates.ages))
        with np.errstate(all="ignore"):
            if len(working) <= size:
                return self._around(working)
            blocks = [slice(first, first + size) for first in range(0, len(working), size)]
            parts = [self.take(rows)._around(working[rows]) for rows in blocks]
        return Local(*map(np.concatenate, zip(*parts, strict=True)))

    def _around(self, working: Floats) -> Local:
        log_rates, gradient = self.rates.with_gradient(working)
        expected = self.exposure * np.exp(log_rates)
        residuals = self.deaths - expected
        deviance = 2 * (self.deaths * (self._log_observed - log_rates) - residuals).sum(axis=1)

        size = len(gradient)
        if gradient.shape[1] == 1:  # one design for all strata: two plain matrix products
            design = gradient[:, 0]
            score = residuals @ design.T
            products = (design[:, None] * design).reshape(size * size, -1)
            information = (expected @ products.T).reshape(-1, size, size)
        else:
            design = gradient.transpose(1, 0, 2)
            score = (design @ residuals[:, :, None])[:, :, 0]
            information = (design * expected[:, None]) @ design.transpose(0, 2, 1)
        finite = np.isfinite(deviance + information.sum(axis=(1, 2)))
        return Local(np.where(finite, deviance, np.inf), score, information)
