"""Adjusted rate ratios, from one age range's Poisson regression on all factors."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from neomort.fitting.main_effects import Design, fit_main_effects, weighted_products
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, Indices, Mask

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# Strata × coefficients. statsmodels needs them dense, and beyond this our own estimates stand.
MAX_DENSE_CELLS = 2_000_000
REFERENCE, NO_DEATHS, NOBODY = "reference", "no deaths", "nobody at risk"
NOT_IDENTIFIED = "cannot be told apart from other factors"
_RANK = 1e-10  # an eigenvalue of the design, relative to its largest


def rate_ratios(table: LifeTable, intervals: Indices) -> pd.DataFrame:
    """Return each level's rate over its reference's in these intervals, with 95% intervals."""
    table = table.effective()
    design, strata = Design.of(table.strata), table.strata
    references = _references(design, table.deaths[:, intervals], table.exposure[:, intervals])
    sizes = list(map(len, strata.levels))
    names = {
        "factor": np.repeat(strata.factors, sizes),
        "level": [level for levels in strata.levels for level in levels],
    }
    frames = [
        pd.DataFrame(
            {"age_start": table.breaks[j], "age_end": table.breaks[j + 1]}
            | names
            | _in_interval(table, j, design, np.repeat(own, sizes))
        )
        for j, own in zip(intervals, references, strict=True)
    ]
    present = design.matrix.sum(axis=0) > 0  # a filter leaves levels that no stratum has
    frame = pd.concat([frame[present] for frame in frames], ignore_index=True)
    return frame.assign(low=np.nan, high=np.nan) if table.synthetic else frame


def _references(design: Design, deaths: Floats, exposure: Floats) -> Indices:
    """Return intervals × factors: the largest level, of those with deaths in every interval.

    Only a factor that has no such level changes its reference between intervals.
    """
    deadly, size = deaths.T @ design.matrix > 0, exposure.sum(axis=1) @ design.matrix
    merit = deadly * 2.0 + deadly.all(axis=0) * 2.0 + (size / size.max()).round(9)
    return np.column_stack([own.start + merit[:, own].argmax(axis=1) for own in design.columns])


def _in_interval(
    table: LifeTable, j: int, design: Design, references: Indices
) -> dict[str, np.ndarray]:
    """Return the columns of one interval. `references` gives each level's reference."""
    deaths, exposure, matrix = table.deaths[:, j], table.exposure[:, j], design.matrix
    counted, count = deaths @ matrix, len(references)
    estimates = np.full((3, count), np.nan)
    detail = np.where(exposure @ matrix > 0, NO_DEATHS, NOBODY).astype(object)
    if deaths.any():
        model = _Model.of(design, deaths, exposure)
        contrasts = np.eye(count) - np.eye(count)[references]
        known = (counted > 0) & model.identifies(contrasts)
        half_widths = _half_widths(table, j, model, contrasts[known])
        estimates[:, known] = np.exp(
            contrasts[known] @ model.coefficients + half_widths * [[0], [-1], [1]]
        )
        detail[counted > 0] = NOT_IDENTIFIED
        detail[known] = ""
        detail[references] = REFERENCE
        for level in np.flatnonzero(detail == NO_DEATHS).tolist():
            high = _upper_bound(table, j, model, level, references[level])
            estimates[:, level] = (0, 0, high) if np.isfinite(high) else np.nan
    rate_ratio, low, high = estimates
    return {"rate_ratio": rate_ratio, "low": low, "high": high, "detail": detail.astype(str)}


@dataclass(frozen=True)
class _Model:
    """A coefficient for every level. Only the contrasts that it `identifies` mean anything."""

    matrix: "csr_array"  # strata × levels
    rates: Floats
    deadly: Mask  # levels
    coefficients: Floats
    covariance: Floats
    free: Floats  # levels × directions in which the coefficients can move unseen

    @classmethod
    def of(cls, design: Design, deaths: Floats, exposure: Floats) -> Self:
        from scipy import linalg  # here, so that the other methods start without it

        first, matrix = fit_main_effects(design, deaths, exposure), design.matrix
        rates = np.nan_to_num(first.rates)
        # Strata whose fitted rate is 0, or runs off to 0, say nothing about the other coefficients.
        moving = np.abs(matrix @ first.unidentified).max(axis=1, initial=0) > 1e-4
        rows = (deaths > 0) | (rates * exposure > np.where(moving, 1e-7, 0))
        rates, used = rates * rows, matrix[rows]
        products = (used.T @ used).toarray()
        free = linalg.null_space(products, _RANK)
        basis = linalg.qr(products, mode="r", pivoting=True)[1][: len(products) - free.shape[1]]
        start = linalg.solve(products[np.ix_(basis, basis)], np.log(rates[rows]) @ used[:, basis])

        coefficients, covariance = np.zeros(len(products)), np.zeros_like(products)
        coefficients[basis], covariance[np.ix_(basis, basis)] = _poisson_regression(
            used[:, basis], deaths[rows], exposure[rows], start
        )
        return cls(matrix, rates, deaths @ matrix > 0, coefficients, covariance, free)

    def identifies(self, contrasts: Floats) -> Mask:
        return np.abs(contrasts @ self.free).max(axis=1, initial=0) < 1e-6


def _poisson_regression(
    matrix: "csr_array", deaths: Floats, exposure: Floats, start: Floats
) -> tuple[Floats, Floats]:
    """Return the coefficients of a design of full rank, and their covariance."""
    if len(deaths) * len(start) > MAX_DENSE_CELLS:
        expected = exposure * np.exp(matrix @ start)
        return start, np.linalg.inv(weighted_products(matrix, expected)).astype(float)

    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    model = GLM(deaths, matrix.toarray(), families.Poisson(), exposure=exposure)
    with warnings.catch_warnings(action="ignore"):  # of exact fits, which are sound here
        fit = model.fit(start)
    return fit.params, fit.cov_params()


def _half_widths(table: LifeTable, j: int, model: _Model, contrasts: Floats) -> Floats:
    """Return half the width of each contrast's interval.

    A survey gets the sandwich estimate: from its weights, or from its clusters if that is wider.
    """

    def errors(covariance: Floats) -> Floats:
        return np.sqrt(((contrasts @ covariance) * contrasts).sum(axis=1).clip(0))

    bread, survey = model.covariance, table.survey
    if survey is None:
        return stdtrit(np.inf, 0.975) * errors(bread)
    variances = model.rates * table.exposure[:, j] * table.design_weights()
    found = errors(bread @ weighted_products(model.matrix, variances) @ bread)
    scores = _cluster_scores(table, table.breaks[j : j + 2].tolist(), model)
    if (count := len(scores)) < 2:
        return stdtrit(np.inf, 0.975) * found
    clustered = errors(bread @ (scores.T @ scores) @ bread * count / (count - 1))
    return stdtrit(count - 1, 0.975) * np.maximum(found, clustered)


def _cluster_scores(table: LifeTable, ages: Sequence[float], model: _Model) -> Floats:
    """Return clusters × levels: the deaths beyond those that the model expects."""
    survey, levels = table.survey, model.matrix.shape[1]
    if not (survey and survey.clusters and survey.cluster_count):
        return np.zeros((0, levels))
    within = slice(*np.searchsorted(survey.clusters.breaks, ages))
    scores, seen = np.zeros((survey.cluster_count, levels)), set()
    for strata, clusters, counts in survey.by_cluster():
        expected = model.rates[strata] * counts.exposure[:, within].sum(axis=1)
        residuals = counts.deaths[:, within].sum(axis=1) - expected
        np.add.at(scores, clusters, model.matrix[strata].multiply(residuals[:, None]).toarray())
        seen.update(clusters.tolist())
    return scores[sorted(seen)]


def _upper_bound(table: LifeTable, j: int, model: _Model, level: int, reference: int) -> float:
    """Return the exact upper bound of the ratio for a level without deaths.

    It sets the deaths that the level would have had at the reference's rates against the
    reference's own.
    """
    matrix, weights = model.matrix, table.design_weights()
    others = ~model.deadly
    others[level] = False
    rows = (matrix[:, [level]].toarray()[:, 0] > 0) & (matrix @ others == 0)
    rows &= table.exposure[:, j] > 0
    moved = matrix[rows].toarray()
    moved[:, level], moved[:, reference] = 0, 1
    if not (rows.any() and model.identifies(moved).all()):
        return np.nan
    expected = (table.exposure[rows, j] / weights[rows]) @ np.exp(moved @ model.coefficients)
    compared = ((table.deaths[:, j] / weights) @ matrix)[reference]
    return float(compared * np.expm1(min(-np.log(0.025) / compared, 700)) / expected)
