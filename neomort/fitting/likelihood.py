"""A law's likelihood, for many strata at once.

Deaths are Poisson given exposure. But where exposure was only imputed, interval timing would be
biased by it, and there deaths are binomial given the numbers at risk.
"""

from copy import copy
from typing import NamedTuple, Self

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from neomort.fitting.rates import Rates, WatchedRates, rates_of
from neomort.fitting.watch import Watch, watch_of
from neomort.hazards import Law
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, Indices, ratio

# Strata are taken in blocks of about this many nodes, which stay in the processor's cache.
_BLOCK_NODES = 12_000


class Local(NamedTuple):
    """The likelihood around one point, for each stratum."""

    deviance: Floats
    score: Floats  # of the log-likelihood in the working parameters
    information: Floats  # Fisher's


class Observed(NamedTuple):
    """What a table gives the likelihood of any law."""

    deaths: Floats
    exposure: Floats  # in days; or, if `kind` is "cumulative", the numbers at risk
    kind: str  # of `Rates`
    watch: Watch | None


def observed_in(table: LifeTable, timing: str) -> Observed:
    table = table.effective(each_stratum=True)
    deaths, exposure, kind = table.deaths, table.exposure * table.scale.days_per_unit, timing
    if timing == "interval" and table.imputed_exposure:
        # Those censored in an interval are at risk for only a part of it.
        dying = 1 - ratio(table.survival[:, 1:], table.survival[:, :-1], 1)
        actuarial = np.minimum(table.exposure / np.diff(table.breaks) + deaths / 2, table.at_risk)
        exposure, kind = np.where(dying > 0, ratio(deaths, dying), actuarial), "cumulative"
    if table.open_ended and kind != "interval":
        # All who reach an open group die in it, so only the time that they live says anything.
        closed = np.arange(len(table.starts)) < len(table.starts) - 1
        deaths, exposure = deaths * closed, exposure * closed
    return Observed(deaths, exposure, kind, None if kind == "start" else watch_of(table))


def likelihood_of(table: LifeTable, law: Law, timing: str) -> "Likelihood":
    deaths, exposure, kind, watch = observed_in(table, timing)
    days = table.scale.to_days(table.breaks)
    rates = WatchedRates(law, watch, kind) if watch else rates_of(law, days, kind)
    return (Binomial if kind == "cumulative" else Likelihood)(rates, deaths, exposure)


class Likelihood:
    """Poisson deaths. Parameters are arrays of strata × parameters, on their working scales."""

    def __init__(self, rates: Rates | WatchedRates, deaths: Floats, exposure: Floats) -> None:
        self.rates, self.law = rates, rates.law
        self.deaths, self.exposure = deaths, exposure
        self._log_observed = np.log(np.where(deaths > 0, ratio(deaths, exposure), 1))

    def take(self, rows: Indices | slice) -> Self:
        part = copy(self)
        part.deaths, part.exposure = self.deaths[rows], self.exposure[rows]
        part.rates, part._log_observed = self.rates.take(rows), self._log_observed[rows]
        return part

    def log_rates(self, working: Floats) -> Floats:
        """Return the law's, but 0 where nobody is at risk: an overflow there must not count."""
        return np.where(self.exposure > 0, self.rates.log_rates(working), 0)

    def with_gradient(self, working: Floats) -> tuple[Floats, Floats]:
        """Return `log_rates` and their gradient, as `Rates` does."""
        log_rates, gradient = self.rates.with_gradient(working)
        if self.exposure.all():
            return log_rates, gradient
        exposed = self.exposure > 0
        if not np.isfinite(gradient).all():
            gradient = np.where(exposed, gradient, 0)
        return np.where(exposed, log_rates, 0), gradient

    def saturated(self) -> Floats:
        """Return the log-likelihood at deviance 0, factorial terms included."""
        deaths = self.deaths
        return (xlogy(deaths, deaths) - deaths - gammaln(deaths + 1)).sum(axis=1)

    def moments(self, working: Floats) -> tuple[Floats, Floats]:
        """Return the mean and variance of the deaths in each cell."""
        expected = self.exposure * np.exp(self.log_rates(working))
        return expected, expected

    def weights(self, working: Floats) -> Floats:
        """Return each cell's information about its log rate."""
        return self._terms(self.log_rates(working))[2]

    def simulated(self, working: Floats, count: int, random: np.random.Generator) -> Self:
        """Draw `count` new sets of deaths for one stratum, as rows."""
        deaths = self._draw(self.moments(working)[0], (count, self.deaths.shape[1]), random)
        return type(self)(self.rates, deaths, np.broadcast_to(self.exposure, deaths.shape))

    def deviance(self, working: Floats) -> Floats:
        with np.errstate(all="ignore"):
            deviance = self._terms(self.log_rates(working))[0]
        return np.where(np.isfinite(deviance), deviance, np.inf)

    def around(self, working: Floats) -> Local:
        """Return the deviance, score and information. Rates that overflow give infinity."""
        size = max(1, _BLOCK_NODES // len(self.rates.ages))
        with np.errstate(all="ignore"):
            if len(working) <= size:
                return self._around(working)
            blocks = [slice(first, first + size) for first in range(0, len(working), size)]
            parts = [self.take(rows)._around(working[rows]) for rows in blocks]
        return Local(*map(np.concatenate, zip(*parts, strict=True)))

    def _draw(
        self, expected: Floats, shape: tuple[int, int], random: np.random.Generator
    ) -> Floats:
        return random.poisson(expected, shape).astype(float)

    def _terms(self, log_rates: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the deviance, and each cell's score and information in its log rate."""
        expected = self.exposure * np.exp(log_rates)
        residuals = self.deaths - expected
        excess = np.einsum("kj,kj->k", self.deaths, self._log_observed - log_rates)
        return 2 * (excess - residuals.sum(axis=1)), residuals, expected

    def _around(self, working: Floats) -> Local:
        return self.from_rates(*self.with_gradient(working))

    def bends(self, log_rates: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Return each cell's score and information, the score's fall and the information's rise."""
        expected = self.exposure * np.exp(log_rates)
        return self.deaths - expected, expected, expected, expected

    def from_rates(self, log_rates: Floats, gradient: Floats) -> Local:
        """Return the likelihood around parameters that give these log rates and their gradient."""
        deviance, residuals, weights = self._terms(log_rates)
        size = len(gradient)
        if gradient.shape[1] == 1:  # one design for all strata: two plain matrix products
            design = gradient[:, 0]
            score = residuals @ design.T
            products = (design[:, None] * design).reshape(size * size, -1)
            information = (weights @ products.T).reshape(-1, size, size)
        else:
            design = gradient.transpose(1, 0, 2)
            score = (design @ residuals[:, :, None])[:, :, 0]
            information = (design * weights[:, None]) @ design.transpose(0, 2, 1)
        finite = np.isfinite(deviance + information.sum(axis=(1, 2)))
        return Local(np.where(finite, deviance, np.inf), score, information)


class Binomial(Likelihood):
    """Here `exposure` is the number at risk, and a "rate" the hazard added up over its interval."""

    def saturated(self) -> Floats:
        trials, deaths = self.exposure, self.deaths
        ways = gammaln(trials + 1) - gammaln(deaths + 1) - gammaln(trials - deaths + 1)
        return (ways + deaths * self._log_observed + self._log_surviving()).sum(axis=1)

    def moments(self, working: Floats) -> tuple[Floats, Floats]:
        dying = -np.expm1(-np.exp(self.log_rates(working)))
        return self.exposure * dying, self.exposure * dying * (1 - dying)

    def _draw(
        self, expected: Floats, shape: tuple[int, int], random: np.random.Generator
    ) -> Floats:
        trials = np.floor(self.exposure + 1e-6).astype(np.int64)
        return random.binomial(trials, ratio(expected, self.exposure, 0), shape).astype(float)

    def bends(self, log_rates: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        _, residuals, weights = self._terms(log_rates)
        cumulative = np.exp(log_rates)
        odds = cumulative / np.expm1(cumulative)
        slope = 1 - odds  # of log(H / chance of dying) in log H
        return residuals, weights, weights - residuals * slope, weights * (1 + slope - cumulative)

    def _log_surviving(self) -> Floats:
        survivors = np.maximum(self.exposure - self.deaths, 0)
        return xlog1py(survivors, -np.minimum(ratio(self.deaths, self.exposure, 0), 1))

    def _terms(self, log_rates: Floats) -> tuple[Floats, Floats, Floats]:
        cumulative = np.exp(log_rates)
        dying = -np.expm1(-cumulative)
        cells = self.deaths * (self._log_observed - np.log(dying)) + self._log_surviving()
        deviance = 2 * (cells + (self.exposure - self.deaths) * cumulative).sum(axis=1)
        residuals = (self.deaths - self.exposure * dying) * cumulative / dying
        return deviance, residuals, self.exposure * cumulative**2 * (1 - dying) / dying
