"""Intervals for anything that follows from a fit: from its draws, or else by the delta method."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from neomort.fitting.estimates import Z_95, Estimates
from neomort.fitting.likelihood import likelihood_of
from neomort.fitting.scoring import bounds, standardise
from neomort.hazards.parameter import LOG
from neomort.util.arrays import Floats, Mask

RIDGE = 1e-13
_MAX_LOG_ERROR = np.log(1000) / (2 * Z_95)  # of a derived figure
_MIN_SLOPE = 0.01  # below it, a figure does not depend on a parameter


def covariance(information: Floats, free: Mask) -> Floats:
    """Return the covariance of the working parameters. One that is held at a limit has none."""
    standard, scales = standardise(information, free)
    inverse = np.linalg.inv(standard + RIDGE * np.eye(free.shape[1]))
    return inverse * scales[:, :, None] * scales[:, None, :]


def covariance_of(fit: Estimates) -> Floats:
    """Return the covariance of a law's working parameters in each stratum."""
    if fit.covariances is not None:
        return fit.covariances
    working, (low, high) = fit.working, bounds(fit.law)
    local = likelihood_of(fit.table, fit.law, fit.timing).around(working)
    inside = (working > low + 1e-9) & (working < high - 1e-9) & ~fit.failed[:, None]
    return covariance(np.nan_to_num(local.information), inside)


def with_interval(fit: Estimates, figures: Callable[[Floats], Floats]) -> Floats:
    """Return the estimates, lows and highs of positive `figures` of rows of parameters."""
    with np.errstate(all="ignore"):
        estimates = figures(fit.values)
        if fit.draws is None:
            spread = np.exp(Z_95 * _log_errors(fit, _log_slopes(fit, figures)))
            ends = np.array([estimates / spread, estimates * spread])
        else:
            drawn = (figures(draws[~np.isnan(draws[:, 0])]) for draws in fit.draws)
            ends = np.stack([percentiles(each) for each in drawn], axis=1)
    if fit.table.synthetic:
        ends[:] = np.nan
    found = np.array([estimates, *ends])
    return np.where(np.isfinite(found) & ~fit.failed[:, None], found, np.nan)


def percentiles(draws: Floats) -> Floats:
    if not len(draws):
        return np.full((2, draws.shape[1]), np.nan)
    return np.quantile(draws, [0.025, 0.975], axis=0)


def _log_slopes(fit: Estimates, figures: Callable[[Floats], Floats]) -> Floats:
    """Return how the figures' logs follow each working parameter, parameters first."""
    law, working, slopes = fit.law, fit.working, []
    for step in np.diag(law.nudges(fit.table.scale.to_days(fit.table.breaks)[-1])):
        up, down = (figures(law.to_natural(working + move)) for move in (step, -step))
        slopes.append(np.nan_to_num(np.log(up / down) / (2 * step.sum())))
    return np.array(slopes)


def _log_errors(fit: Estimates, slopes: Floats) -> Floats:
    if fit.hierarchy:  # its strata's errors are not independent
        return slopes[0] * np.nan
    return np.sqrt(np.abs(np.einsum("ikn,kij,jkn->kn", slopes, covariance_of(fit), slopes)))


def derived(fit: Estimates) -> pd.DataFrame:
    """Return the figures that follow from a law. One that is left out has a reason in `detail`."""
    law = fit.law
    own = [(name, i, figure) for i, p in enumerate(law.parameters) for name, figure in p.derived]
    names = ["fall_first_week", *(name for name, _, _ in own)]

    def figures(values: Floats) -> Floats:
        birth, week = law.hazard(np.array([0.0, 7.0]), values).T
        return np.column_stack([birth / week, *(figure(values[:, i]) for _, i, figure in own)])

    found, reasons = with_interval(fit, figures), _reasons_to_omit(fit, figures)
    estimate, low, high = np.where(reasons == "", found, np.nan)
    quantity = np.tile(names, (len(fit.strata), 1))
    return fit.rows(
        len(names), parameter=quantity, estimate=estimate, low=low, high=high, detail=reasons
    )


def _reasons_to_omit(fit: Estimates, figures: Callable[[Floats], Floats]) -> np.ndarray:
    """Say why the data do not identify each derived figure. The first is the first week's fall."""
    with np.errstate(all="ignore"):
        estimates, slopes = figures(fit.values), _log_slopes(fit, figures)
        errors = _log_errors(fit, slopes)
    of_birth = np.arange(estimates.shape[1]) == 0
    last_day = fit.table.scale.to_days(fit.table.breaks)[-1]
    reasons = {
        "the law has no estimate": fit.failed[:, None],
        "these ages do not begin at birth": of_birth
        & (fit.table.breaks[0] > fit.table.scale.origin),
        "these ages end within the first week": of_birth & (last_day < 7),
        "the law's hazard is zero or infinite at birth": of_birth & (not fit.law.regular_at_birth),
        "it has no finite value": ~np.isfinite(estimates),
    }
    for i, parameter in enumerate(fit.law.parameters):
        # On a log scale a limit only stops a parameter that would run on.
        loose = fit.unidentified[:, i] | (fit.at_limit[:, i] & (parameter.scale is LOG))
        reason = f"it rests on {parameter.name}, which the data do not identify"
        reasons[reason] = loose[:, None] & (np.abs(slopes[i]) > _MIN_SLOPE)
    reasons["the data do not fix it within three powers of ten"] = errors > _MAX_LOG_ERROR
    return np.select(np.broadcast_arrays(*reasons.values()), list(reasons), default="")


def hazards(fit: Estimates, ages: Floats) -> pd.DataFrame:
    scale = fit.table.scale
    days = scale.to_days(ages)
    hazard, low, high = with_interval(fit, lambda v: fit.law.hazard(days, v) * scale.days_per_unit)
    return fit.rows(
        len(ages), age=np.tile(ages, (len(hazard), 1)), hazard=hazard, low=low, high=high
    )
