"""Intervals that allow for more scatter about a law than chance gives.

The estimates stay those of maximum likelihood, and their covariance becomes a sandwich. A cell's
variance is either a multiple of Poisson's, as when deaths come in clusters, or μ + τ²μ², as when
the rate itself varies from age to age. Restricted maximum likelihood chooses between the two.
"""

from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from neomort.errors import ChoiceError
from neomort.fitting.estimates import Z_95
from neomort.fitting.likelihood import likelihood_of
from neomort.fitting.result import Fit
from neomort.fitting.scoring import bounds
from neomort.fitting.uncertainty import covariance_of
from neomort.util.arrays import Floats

_NOISE = np.geomspace(1e-3, 3, 80) ** 2  # the values of τ² that are tried


def allow_for_dispersion(fit: Fit) -> Fit:
    """Return the same estimates with intervals that are never narrower than Wald's."""
    if fit.hierarchy:
        message = "Intervals that allow for dispersion are for laws, not for the multilevel model."
        raise ChoiceError("dispersion", message)
    law, working = fit.law, fit.working
    likelihood, covariances = likelihood_of(fit.table, law, fit.timing), covariance_of(fit).copy()
    with np.errstate(all="ignore"):
        expected, variance = likelihood.moments(working)
        gradient = likelihood.with_gradient(working)[1]
        gradient = np.broadcast_to(gradient, (len(law.names), *expected.shape))
        roots = np.sqrt(likelihood.weights(working))
    for k in np.flatnonzero(~fit.failed):
        cells = variance[k] > 0
        design = (gradient[:, k] * roots[k]).T[cells] * (np.diag(covariances[k]) != 0)
        residuals = (likelihood.deaths[k] - expected[k])[cells] / np.sqrt(variance[k, cells])
        inflation = _inflation(design, residuals, roots[k, cells] ** 2, len(law.names))
        influence = design @ covariances[k]
        covariances[k] = influence.T @ (inflation[:, None] * influence)

    errors = np.sqrt(np.einsum("kii->ki", covariances))
    errors[np.isnan(fit.low)] = np.nan
    with np.errstate(over="ignore"):
        ends = np.clip(working + Z_95 * np.stack([-errors, errors]), *bounds(law))
        low, high = map(law.to_natural, ends)
    return replace(fit, low=low, high=high, intervals="dispersion", covariances=covariances)


def _inflation(design: Floats, residuals: Floats, sizes: Floats, parameters: int) -> Floats:
    """Return each cell's variance over Poisson's, widened as Student's t widens an interval."""
    freedom = len(residuals) - parameters
    if freedom < 1:
        return np.full(len(residuals), np.nan)
    lengths = np.linalg.norm(design, axis=0)
    basis = np.linalg.qr(design[:, lengths > 0] / lengths[lengths > 0])[0]
    uniform = np.full(len(residuals), max(residuals @ residuals / freedom, 1))
    candidates = np.vstack([uniform, 1 + _NOISE[:, None] * sizes])

    information = (basis.T / candidates[:, None]) @ basis
    score = (residuals / candidates) @ basis
    explained = (score * np.linalg.solve(information, score[:, :, None])[:, :, 0]).sum(axis=1)
    loss = (np.log(candidates) + residuals**2 / candidates).sum(axis=1) - explained
    best = candidates[(loss + np.linalg.slogdet(information)[1]).argmin()]
    return 1 + (best - 1) * (stdtrit(freedom, 0.975) / Z_95) ** 2
