"""Intervals for anything that follows from a fit: from its draws, or else by the delta method."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from neomort.fitting.estimates import Z_95, Estimates
from neomort.fitting.likelihood import likelihood_of
from neomort.fitting.scoring import bounds, standardise
from neomort.util.arrays import Floats, Mask

RIDGE = 1e-13


def covariance(information: Floats, free: Mask) -> Floats:
    """Return the covariance of the working parameters. One that is held at a limit has none."""
    standard, scales = standardise(information, free)
    inverse = np.linalg.inv(standard + RIDGE * np.eye(free.shape[1]))
    return inverse * scales[:, :, None] * scales[:, None, :]


def covariance_of(fit: Estimates) -> Floats:
    """Return the covariance of a law's working parameters in each stratum."""
    working, (low, high) = fit.working, bounds(fit.law)
    local = likelihood_of(fit.table, fit.law, fit.timing).around(working)
    inside = (working > low + 1e-9) & (working < high - 1e-9) & ~fit.failed[:, None]
    return covariance(np.nan_to_num(local.information), inside)


def with_interval(fit: Estimates, figures: Callable[[Floats], Floats]) -> Floats:
    """Return the estimates, lows and highs of positive `figures` of rows of parameters."""
    with np.errstate(all="ignore"):
        estimates = figures(fit.values)
        if fit.draws is None:
            spread = np.exp(Z_95 * _log_errors(fit, figures))
            ends = np.array([estimates / spread, estimates * spread])
        else:
            drawn = (figures(draws[~np.isnan(draws[:, 0])]) for draws in fit.draws)
            ends = np.stack([percentiles(each) for each in drawn], axis=1)
    found = np.array([estimates, *ends])
    return np.where(np.isfinite(found) & ~fit.failed[:, None], found, np.nan)


def percentiles(draws: Floats) -> Floats:
    if not len(draws):
        return np.full((2, draws.shape[1]), np.nan)
    return np.quantile(draws, [0.025, 0.975], axis=0)


def _log_errors(fit: Estimates, figures: Callable[[Floats], Floats]) -> Floats:
    law, working = fit.law, fit.working
    if fit.hierarchy:  # its strata's errors are not independent
        return figures(fit.values) * np.nan
    slopes = []
    for axis, parameter in zip(np.eye(len(law.names)), law.parameters, strict=True):
        up, down = (
            figures(law.to_natural(working + h * axis)) for h in (parameter.nudge, -parameter.nudge)
        )
        slopes.append(np.nan_to_num(np.log(up / down) / (2 * parameter.nudge)))
    return np.sqrt(np.abs(np.einsum("ikn,kij,jkn->kn", slopes, covariance_of(fit), slopes)))


def derived(fit: Estimates) -> pd.DataFrame:
    law = fit.law
    own = [(name, i, figure) for i, p in enumerate(law.parameters) for name, figure in p.derived]
    names = ["fall_first_week", *(name for name, _, _ in own)]

    def figures(values: Floats) -> Floats:
        birth, week = law.hazard(np.array([0.0, 7.0]), values).T
        return np.column_stack([birth / week, *(figure(values[:, i]) for _, i, figure in own)])

    estimate, low, high = with_interval(fit, figures)
    quantity = np.tile(names, (len(fit.strata), 1))
    return fit.rows(len(names), parameter=quantity, estimate=estimate, low=low, high=high)


def hazards(fit: Estimates, ages: Floats) -> pd.DataFrame:
    scale = fit.table.scale
    days = scale.to_days(ages)
    hazard, low, high = with_interval(fit, lambda v: fit.law.hazard(days, v) * scale.days_per_unit)
    return fit.rows(
        len(ages), age=np.tile(ages, (len(hazard), 1)), hazard=hazard, low=low, high=high
    )
