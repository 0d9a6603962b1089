"""How a fit's curves would vary from one cohort to the next, to first order."""

from collections.abc import Iterable, Iterator

import numpy as np

from neomort.fitting.estimates import Estimates
from neomort.fitting.likelihood import likelihood_of
from neomort.fitting.uncertainty import covariance_of
from neomort.util.arrays import Floats, ratio

# Variances of a stratum's b0, b1 and b2 that are allowed for even where none was estimated.
_MIN_SPREAD = np.diag([0.5, 0.1, 0.02]) ** 2
_MAX_INTERVALS = 40
_MAX_LOG_CHANGE = 5


def perturbations(
    fit: Estimates, ages: Floats, batches: Iterable[int]
) -> Iterator[tuple[Floats, Floats]]:
    """Yield multiples of the hazard and changes of its log slope, as draws × ages × strata."""
    law, working, scale = fit.law, fit.working, fit.table.scale
    days, random = scale.to_days(ages), np.random.default_rng(0)

    def log_curves(point: Floats) -> Floats:
        values = law.to_natural(point).T[:, :, None]
        curves = law.log_hazard(days, *values), law.log_slope(days, *values)
        return np.stack(np.broadcast_arrays(*curves))

    gradients = []
    with np.errstate(all="ignore"):
        for move in np.diag(law.nudges(scale.to_days(fit.table.breaks)[-1])):
            up, down = log_curves(working + move), log_curves(working - move)
            gradients.append(np.nan_to_num((up - down) / (2 * move.sum()), posinf=0, neginf=0))
    gradient = np.stack(gradients, axis=2)  # (log hazard, log slope) × strata × parameters × ages
    own, shared = _roots(fit)
    loadings = own.transpose(0, 2, 1) @ gradient
    # A stratum that only borrows the pooled shape is as uncertain as its few deaths.
    level = np.sqrt(ratio(fit.failed, fit.table.effective().deaths.sum(axis=1), 0))
    loadings[0, :, 0] += level[:, None]
    centre = np.minimum((loadings[0] ** 2).sum(axis=1) / 2, _MAX_LOG_CHANGE)[:, None]
    for count in batches:
        changes = random.standard_normal((len(working), count, len(law.names))) @ loadings
        changes += random.standard_normal((count, len(law.names))) @ shared.T @ gradient
        times = np.exp(np.clip(changes[0] - centre, -_MAX_LOG_CHANGE, _MAX_LOG_CHANGE))
        yield times.transpose(1, 2, 0), changes[1].transpose(1, 2, 0) * scale.days_per_unit


def _roots(fit: Estimates) -> tuple[Floats, Floats]:
    """Return square roots of the covariance of each stratum's own errors, and of those shared."""
    size = len(fit.law.names)
    if not fit.hierarchy:
        return _root(covariance_of(fit)), np.zeros((size, size))
    table = fit.table.effective()
    if fit.timing == "interval":
        table = table.coarsened(_MAX_INTERVALS)
    information = likelihood_of(table, fit.law, fit.timing).around(fit.working).information
    spread = [*fit.hierarchy.covariances.values()][-1] + _MIN_SPREAD
    own = np.linalg.inv(information + np.linalg.inv(spread))
    return _root(own), _root(np.linalg.pinv(information.sum(axis=0)))


def _root(covariance: np.ndarray) -> Floats:
    """Return R with RR' = covariance. Parameters differ in scale by many powers of ten."""
    scales = np.sqrt(np.abs(np.einsum("...ii->...i", covariance)))
    correlation = ratio(covariance, scales[..., :, None] * scales[..., None, :], 0)
    values, vectors = np.linalg.eigh(np.nan_to_num(correlation))
    symmetric = vectors * np.sqrt(values.clip(0))[..., None, :] @ np.swapaxes(vectors, -1, -2)
    return scales[..., :, None] * symmetric
