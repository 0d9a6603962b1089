"""How well laws fit: residuals, profiles, and comparisons."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from neomort.errors import ChoiceError, DataError, unknown
from neomort.fitting.estimates import Estimates
from neomort.fitting.likelihood import likelihood_of
from neomort.fitting.scoring import bounds, maximise
from neomort.fitting.uncertainty import covariance_of
from neomort.hazards import nests_in
from neomort.hazards.parameter import LINEAR
from neomort.util.arrays import Floats, ratio

SPAN = 0.4
_PROFILE_ERRORS = 5  # how far a regular parameter's profile reaches, in standard errors
# For one that spans powers of ten: close to the estimate for the tip, and far out for the tails.
_WIDE_STEPS = np.sinh(np.linspace(0, 1, 21) * np.arcsinh(400)) / 50


def loess(x: Floats, y: Floats, span: float = SPAN) -> Floats:
    """Smooth by local quadratics with tricube weights, as R's `loess(surface="direct")` does.

    The last axis of `y` runs over `x`.
    """
    neighbours = max(int(span * len(x)), 5)
    if len(x) < neighbours:
        return np.full_like(y, np.nan)
    offsets = x - x[:, None]
    scaled = offsets / np.partition(np.abs(offsets), neighbours - 1)[:, neighbours - 1, None]
    roots = np.clip(1 - np.abs(scaled) ** 3, 0, None) ** 1.5
    design = roots[:, :, None] * scaled[:, :, None] ** np.arange(3)
    return y @ (np.linalg.pinv(design)[:, 0] * roots).T


def _require_observed(stand_in: bool, what: str) -> None:
    if stand_in:
        raise DataError(
            f"{what} means nothing on graduated counts. `neomort fetch` gets the observed tables."
        )


def residuals(fit: Estimates) -> pd.DataFrame:
    _require_observed(fit.table.stand_in, "A residual")
    table, likelihood = fit.table, likelihood_of(fit.table, fit.law, fit.timing)
    with np.errstate(all="ignore"):
        expected, variance = likelihood.moments(fit.working)
    expected = np.where(fit.failed[:, None], np.nan, expected)
    pearson = ratio(likelihood.deaths - expected, np.sqrt(variance))
    return fit.rows(
        len(table.starts),
        age_start=np.tile(table.starts, (len(expected), 1)),
        deaths=table.deaths,
        expected=expected * table.design_weights()[:, None],
        residual=pearson,
        smooth=np.where(np.isnan(pearson), np.nan, loess(table.starts, np.nan_to_num(pearson))),
    )


def profile(fit: Estimates, name: str | None = None) -> pd.DataFrame:
    """Return the least deviance at each of a range of values of one parameter."""
    law = fit.law
    if fit.hierarchy:
        raise ChoiceError("model", "Profiles are for laws, not for the multilevel model.")
    if name is None:
        name = next((p.name for p in law.parameters if len(p.scan) > 1), law.names[-1])
    if name not in law.names:
        raise ChoiceError("parameter", unknown(f"{fit.model} parameter", name, law.names))
    _require_observed(fit.table.stand_in, "A profile likelihood")
    column, likelihood = law.names.index(name), likelihood_of(fit.table, law, fit.timing)
    low, high = (ends[column] for ends in bounds(law))
    others = np.arange(len(law.names)) != column
    steps, sides = _profile_steps(fit, column), []
    for direction in -1, 1:
        # Each point starts from its neighbour's optimum.
        point, side = np.nan_to_num(fit.working), []
        for held in np.clip(point[:, column] + direction * steps, low, high):
            point[:, column] = held
            point, local, _ = maximise(likelihood, point, others, 1e-6)
            side.append([law.parameters[column].scale.to_natural(held), local.deviance])
        sides.append(side)
    values, deviance = np.transpose([*sides[0][:0:-1], *sides[1]], (1, 2, 0))
    heading = f"{name}_value" if name in fit.strata.factors else name
    rows = fit.rows(values.shape[1], **{heading: values}, deviance=deviance)
    usable = np.isfinite(deviance) & ~fit.failed[:, None]
    return rows[usable.ravel()].drop_duplicates([*fit.strata.factors, heading], ignore_index=True)


def _profile_steps(fit: Estimates, column: int) -> Floats:
    """Return the distances from the estimate on the working scale, as steps × strata."""
    parameter = fit.law.parameters[column]
    if len(parameter.scan) > 1 and parameter.scale is not LINEAR:
        return _WIDE_STEPS[:, None]
    errors = np.sqrt(np.abs(covariance_of(fit)[:, column, column]))
    # A parameter on its limit has no standard error.
    reach = np.where(errors > 0, _PROFILE_ERRORS * errors, abs(parameter.typical) or 1)
    if parameter.scale is not LINEAR:
        reach = np.minimum(reach, _WIDE_STEPS[-1])
    return np.linspace(0, reach, len(_WIDE_STEPS))


def compare(fits: Sequence[Estimates]) -> pd.DataFrame:
    """Rank fits to one table by AIC in each stratum, and test each against a nested one."""
    if len({fit.table.fingerprint() for fit in fits}) != 1 or any(fit.hierarchy for fit in fits):
        raise ChoiceError("model", "Only laws fitted to the same table can be compared.")
    _require_observed(any(fit.to_stand_in for fit in fits), "A ranking")
    aics = np.nan_to_num([fit.aic for fit in fits], nan=np.inf)
    ranks = aics.argsort(axis=0, kind="stable").argsort(axis=0) + 1
    frames = [
        fit.rows(
            1,
            rank=rank,
            timing=np.array([fit.timing] * len(rank)),
            parameters=np.full(len(rank), fit.size),
            deviance=fit.deviance,
            deviance_explained=fit.deviance_explained,
            aic=fit.aic,
            delta_aic=fit.aic - aics.min(axis=0),
            status=np.array(fit.status),
            **_likelihood_ratio(fit, fits),
            dispersion=fit.dispersion,
        )
        for fit, rank in zip(fits, ranks, strict=True)
    ]
    rows = pd.concat(frames).rename_axis("stratum").sort_values(["stratum", "rank"])
    return rows.reset_index(drop=True)


def _likelihood_ratio(fit: Estimates, fits: Sequence[Estimates]) -> dict[str, np.ndarray]:
    """Test a fit against the best of the simpler laws in it, which is the hardest to beat."""
    simpler = [f for f in fits if nests_in(f.law, fit.law) and f.timing == fit.timing]
    deviances = np.nan_to_num([f.deviance for f in simpler] + [fit.deviance * np.nan], nan=np.inf)
    best = deviances.argmin(axis=0)
    tested = np.isfinite(deviances.min(axis=0) + fit.deviance)
    statistic = np.where(tested, np.maximum(deviances.min(axis=0) - fit.deviance, 0), np.nan)
    freedom = np.array([fit.size - f.size for f in simpler] + [1])[best]
    return {
        "tested_against": np.where(tested, np.array([f.model for f in simpler] + [""])[best], ""),
        "likelihood_ratio": statistic,
        "p_value": chdtrc(freedom, statistic),
    }
