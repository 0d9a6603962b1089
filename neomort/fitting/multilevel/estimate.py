"""Maximum likelihood for the multilevel model."""

from dataclasses import replace

import numpy as np

from neomort.errors import ChoiceError, FitError
from neomort.fitting.estimates import (
    HALF_A_DEATH,
    MULTILEVEL,
    NOT_CONVERGED,
    TOO_FEW_AGES,
    Z_95,
    Hierarchy,
)
from neomort.fitting.likelihood import likelihood_of
from neomort.fitting.multilevel.laplace import Laplace
from neomort.fitting.multilevel.newton import search
from neomort.fitting.multilevel.tree import nest
from neomort.fitting.result import Fit
from neomort.fitting.search import levelled
from neomort.fitting.separate import fit_separately, null_deviance
from neomort.hazards import LOG_QUADRATIC
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, ratio

MAX_FACTORS = 5
_SINGULAR = 1e-3  # a standard deviation of log hazards as good as zero


def fit_multilevel(table: LifeTable, timing: str) -> Fit:
    """Fit the model to sorted strata, whose factors nest in their order, outermost first."""
    if len(table.strata) == 1:
        raise ChoiceError(
            "model",
            "The multilevel model needs two or more strata, and there is only one stratum. "
            "Split by a factor, or use the log-quadratic model.",
        )
    if len(table.factors) > MAX_FACTORS:
        raise ChoiceError("by", f"The multilevel model takes at most {MAX_FACTORS} factors.")
    pooled = fit_separately(table.pool(), LOG_QUADRATIC, timing)
    if pooled.detail[0] == TOO_FEW_AGES and (padded := _with_half_a_death(table)):
        fit = fit_multilevel(padded, timing)
        if not fit.failed.all():
            detail = ", ".join(filter(None, [HALF_A_DEATH, fit.detail[0]]))
            size = len(table.strata)
            return replace(fit, table=table, status=("boundary",) * size, detail=(detail,) * size)
    if pooled.failed.all():
        return Fit.failure(MULTILEVEL, timing, table, pooled.detail[0])

    likelihood = likelihood_of(table, LOG_QUADRATIC, timing)
    start = levelled(likelihood, pooled.values[0])
    basis = _orthonormal_basis(table)
    try:
        with np.errstate(all="ignore"):
            laplace = Laplace(likelihood, nest(table.strata), start)
            fixed, loadings = search(laplace, basis, start.mean(axis=0))
            mode = laplace.mode(fixed, loadings)
    except FitError as error:
        return Fit.failure(MULTILEVEL, timing, table, str(error))
    if mode is None:
        return Fit.failure(MULTILEVEL, timing, table, NOT_CONVERGED)

    fixed_covariance = np.linalg.inv(mode.elimination.root_curvature)
    errors = np.sqrt(np.einsum("kii->ki", mode.elimination.covariances(fixed_covariance)[-1]))
    if table.synthetic:
        errors[:] = fixed_covariance[:] = np.nan
    factors = [level.factor for level in laplace.levels]
    least_spread = np.linalg.svd(np.linalg.solve(basis, loadings), compute_uv=False)[:, -1]
    singular = ", ".join(np.array(factors)[least_spread < _SINGULAR])
    size = len(table.strata)
    return Fit(
        model=MULTILEVEL,
        timing=timing,
        table=table,
        values=mode.coefficients,
        low=mode.coefficients - Z_95 * errors,
        high=mode.coefficients + Z_95 * errors,
        deviance=np.full(size, max(likelihood.deviance(mode.coefficients).sum(), 0.0)),
        null_deviance=np.full(size, null_deviance(table, timing).sum()),
        log_likelihood=np.full(size, likelihood.saturated().sum() - mode.deviance / 2),
        status=("boundary" if singular else "ok",) * size,
        detail=(f"singular covariance: {singular}" if singular else "",) * size,
        hierarchy=Hierarchy(
            fixed,
            np.sqrt(np.diag(fixed_covariance)),
            dict(zip(factors, loadings @ loadings.transpose(0, 2, 1), strict=True)),
        ),
    )


def _with_half_a_death(table: LifeTable) -> LifeTable | None:
    """Share half a death among the ages that have none, which keeps their fitted hazard above 0.

    Return None if no age lacks deaths, or if a single one has them all and so shows no shape.
    """
    dying = table.deaths.any(axis=0)
    shares = table.deaths.sum(axis=1, keepdims=True) * (~dying & (table.exposure > 0))
    if dying.sum() < 2 or not shares.any():
        return None
    extra = shares / shares.sum() / 2
    # The binomial likelihood takes its numbers at risk from survival.
    kept = np.cumprod(1 - ratio(extra, table.at_risk, 0).clip(max=0.5), axis=1)
    survival = table.survival * np.insert(kept, 0, 1, axis=1)
    return replace(table, deaths=table.deaths + extra, survival=survival)


def _orthonormal_basis(table: LifeTable) -> Floats:
    """Return the coefficients of a level, a tilt and a bend of unit size over the table's ages.

    b0, b1 and b2 are nearly collinear. A full covariance is the same model in any basis, and in
    this one the search takes far fewer steps.
    """
    deaths = table.deaths.sum(axis=0)
    weights = (deaths / deaths.sum() + 1 / len(deaths)) / 2
    design = np.vander(np.log1p(table.scale.to_days(table.starts)), 3, increasing=True)
    return np.linalg.inv(np.linalg.qr(np.sqrt(weights)[:, None] * design, mode="r"))
