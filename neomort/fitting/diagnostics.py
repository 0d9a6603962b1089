"""How well laws fit: residuals, the profile of c, and comparisons."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from neomort.errors import ChoiceError, DataError
from neomort.fitting.likelihood import likelihood_of
from neomort.fitting.result import Fit
from neomort.fitting.scoring import bounds, maximise
from neomort.hazards import nests_in
from neomort.util.arrays import Floats, ratio

SPAN = 0.4
# In log c: close to the estimate for the curve's tip, and far out for its tails.
_PROFILE_STEPS = np.sinh(np.linspace(0, 1, 21) * np.arcsinh(400)) / 50


def loess(x: Floats, y: Floats, span: float = SPAN) -> Floats:
    """Local quadratic regression with tricube weights, as R's `loess` with `surface="direct"`.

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


def residuals(fit: Fit) -> pd.DataFrame:
    _require_observed(fit.table.stand_in, "A residual")
    table = fit.table
    with np.errstate(all="ignore"):
        expected, variance = likelihood_of(table, fit.law, fit.timing).moments(fit.working)
    expected = np.where(fit.failed[:, None], np.nan, expected)
    pearson = ratio(table.deaths - expected, np.sqrt(variance))
    return fit.rows(
        len(table.starts),
        age_start=np.tile(table.starts, (len(expected), 1)),
        deaths=table.deaths,
        expected=expected,
        residual=pearson,
        smooth=np.where(np.isnan(pearson), np.nan, loess(table.starts, np.nan_to_num(pearson))),
    )


def profile(fit: Fit) -> pd.DataFrame:
    law = fit.law
    if "c" not in law.names or fit.hierarchy:
        raise ChoiceError("model", f"The {fit.model} model has no parameter c to profile.")
    _require_observed(fit.table.stand_in, "A profile likelihood")
    column, likelihood = law.names.index("c"), likelihood_of(fit.table, law, fit.timing)
    low, high = (ends[column] for ends in bounds(law))
    others = np.arange(len(law.names)) != column
    sides = []
    for direction in -1, 1:
        # Each point starts from its neighbour's optimum.
        point, side = np.nan_to_num(fit.working), []
        for log_c in np.clip(point[:, column] + direction * _PROFILE_STEPS[:, None], low, high):
            point[:, column] = log_c
            point, local, _ = maximise(likelihood, point, others, 1e-6)
            side.append([np.exp(log_c), local.deviance])
        sides.append(side)
    c, deviance = np.transpose([*sides[0][:0:-1], *sides[1]], (1, 2, 0))
    rows = fit.rows(c.shape[1], c=c, deviance=deviance)
    sound = np.isfinite(deviance) & ~fit.failed[:, None]
    return rows[sound.ravel()].drop_duplicates([*fit.strata.factors, "c"], ignore_index=True)


def compare(fits: Sequence[Fit]) -> pd.DataFrame:
    """Fits to one table, ranked by AIC in each stratum, each tested against a nested one."""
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
        )
        for fit, rank in zip(fits, ranks, strict=True)
    ]
    rows = pd.concat(frames).rename_axis("stratum").sort_values(["stratum", "rank"])
    return rows.reset_index(drop=True)


def _likelihood_ratio(fit: Fit, fits: Sequence[Fit]) -> dict[str, np.ndarray]:
    """Against the best of the simpler laws that it contains, which is the hardest to beat."""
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
