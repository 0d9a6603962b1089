"""Poisson regression of one interval's deaths on the factors, without interactions.

Newton's system has one row for each level and a wide design is sparse, so strata cost little.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Self, TypeAlias

import numpy as np
from scipy.special import xlogy

from neomort.errors import ChoiceError
from neomort.lifetable import Strata
from neomort.util.arrays import Floats, ratio

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MAX_LEVELS = 1000
_MAX_DENSE_LEVELS, _MAX_DENSE_CELLS = 100, 500_000
_SWEEPS, _MAX_STEPS = 4, 60
_TOLERANCE = 1e-10  # in deviance
_SINGULAR = 1e-9  # an eigenvalue of the standardised information

Matrix: TypeAlias = "Floats | csr_array"


@dataclass(frozen=True)
class Design:
    matrix: "csr_array"  # strata × levels, with a 1 for each factor
    columns: list[slice]  # each factor's levels

    @classmethod
    def of(cls, strata: Strata) -> Self:
        from scipy.sparse import csr_array  # here, so that the other methods start without it

        if not strata.factors:
            raise ChoiceError("by", "The regression needs at least one factor. Split by one.")
        edges = np.cumsum([0, *map(len, strata.levels)])
        if edges[-1] > MAX_LEVELS:
            raise ChoiceError(
                "by",
                f"The regression takes at most {MAX_LEVELS:,} levels in all, and these factors "
                f"have {edges[-1]:,}. Split by fewer.",
            )
        places = (strata.codes + edges[:-1]).ravel()
        rows = np.arange(0, len(places) + 1, len(strata.factors))
        matrix = csr_array((np.ones(len(places)), places, rows), (len(strata), edges[-1]))
        return cls(matrix, [slice(*ends) for ends in pairwise(edges)])

    @cached_property
    def quickest(self) -> Matrix:
        """Return the matrix, dense if it is small enough for that to be faster."""
        strata, levels = self.matrix.shape
        is_small = levels <= _MAX_DENSE_LEVELS and strata * levels <= _MAX_DENSE_CELLS
        return self.matrix.toarray() if is_small else self.matrix


@dataclass(frozen=True)
class MainEffects:
    """A level with no exposure has no coefficient, and its strata no rate.

    A level with no deaths has the rate 0, and the coefficient that half a death would give it.
    """

    coefficients: Floats
    rates: Floats
    unidentified: Floats  # levels × directions in which the coefficients are free to move

    def identifies(self, levels: slice, contrast: Floats) -> bool:
        leaks = contrast @ self.unidentified[levels]
        return bool((np.abs(leaks) <= 1e-5 * np.abs(contrast).sum() + 1e-14).all())


def fit_main_effects(design: Design, deaths: Floats, exposure: Floats) -> MainEffects:
    matrix, counted = design.quickest, deaths @ design.quickest
    deadly, exposed = counted > 0, exposure @ matrix > 0
    possible = matrix @ ~deadly == 0
    time = exposure * possible

    # Proportional fitting comes close cheaply, and Newton's method finishes.
    coefficients = np.zeros(len(counted))
    for levels in design.columns * _SWEEPS:
        expected = (time * np.exp(matrix @ coefficients)) @ matrix
        coefficients[levels] += np.log(np.where(deadly, ratio(counted, expected, 1), 1))[levels]
    unidentified = np.zeros((len(counted), 0))
    if deadly.any():
        rows = time > 0
        found = _newton(matrix[rows][:, deadly], deaths[rows], time[rows], coefficients[deadly])
        unidentified = np.zeros((len(counted), found[1].shape[1]))
        coefficients[deadly], unidentified[deadly] = found
        for levels in design.columns:  # the levels left out are placed relative to the others
            own = unidentified[levels]
            own[~deadly[levels]] = own[deadly[levels]].mean(axis=0)

    rates = np.exp(matrix @ coefficients)
    spared = exposed & ~deadly
    coefficients[spared] = np.log(0.5 / ((exposure * rates) @ matrix)[spared])
    coefficients[~exposed] = np.nan
    rates = np.where(matrix @ ~exposed > 0, np.nan, rates * possible)
    return MainEffects(coefficients, rates, unidentified)


def weighted_products(matrix: Matrix, weights: Floats) -> Floats:
    """Return the design's transpose times itself, with a weight for each stratum."""
    products = matrix.T @ (matrix * weights[:, None])
    return products if isinstance(products, np.ndarray) else products.toarray()


def _newton(
    matrix: Matrix, deaths: Floats, exposure: Floats, coefficients: Floats
) -> tuple[Floats, Floats]:
    def deviance(point: Floats) -> float:
        with np.errstate(all="ignore"):
            expected = exposure * np.exp(matrix @ point)
            return 2 * (xlogy(deaths, ratio(deaths, expected, 1)) - deaths + expected).sum()

    for _ in range(_MAX_STEPS):
        expected = exposure * np.exp(matrix @ coefficients)
        information = weighted_products(matrix, expected)
        scales = np.diag(information) ** -0.5
        values, vectors = np.linalg.eigh(information * scales * scales[:, None])
        # Singular directions: between factors, among aliased levels, and towards infinity.
        vectors, regular = vectors * scales[:, None], values > _SINGULAR
        score = (deaths - expected) @ matrix
        step = vectors[:, regular] @ (score @ vectors[:, regular] / values[regular])
        gain = step @ score
        if gain > 1e-3:  # nearer the optimum, a full step is safe and the deviance too coarse
            before = deviance(coefficients)
            while not deviance(coefficients + step) <= before:
                step = step / 2
        coefficients = coefficients + step
        if gain < _TOLERANCE:
            break
    free = vectors[:, ~regular]
    if np.abs(step).max() > 0.1:
        free = np.column_stack([free, step])
    return coefficients, free / np.abs(free).max(axis=0, initial=1e-300)
