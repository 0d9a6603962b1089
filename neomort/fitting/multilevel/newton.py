"""The search over the fixed effects and each level's covariance, which may become singular.

Newton's method takes its curvature from the average information (Gilmour, Thompson and Cullis
1995), which one pass up the tree gives. Each step moves a Cholesky factor of the covariance along
the covariance's own axes, largest first: in fixed axes the search crawls near a singular one.
"""

from typing import NamedTuple

import numpy as np

from neomort.errors import FitError
from neomort.fitting.multilevel.laplace import Laplace
from neomort.util import progress
from neomort.util.arrays import Floats

_ROWS, _COLUMNS = np.tril_indices(3)
# Standard deviations to start from, of the level, tilt and bend of the log hazard.
_START_SPREAD = np.diag([1.0, 0.5, 0.25])
_ROUGH = 0.01  # a change of log hazard that the search for a mode takes on trust
_TOLERANCE = 1e-6  # in deviance
_FLAT = 1e-3  # the least curvature
_MAX_DAMPING = 1e6
_MAX_LENGTH = 0.5  # of a step, in log hazard
_MAX_STEPS = 500


class Point(NamedTuple):
    """A point of the search, and Laplace's deviance around it."""

    fixed: Floats
    loadings: Floats  # each level's Λ: its axes times their standard deviations
    axes: Floats
    deviance: float
    gradient: Floats  # in the fixed effects, then in each level's lower triangle
    curvature: Floats


def search(laplace: Laplace, basis: Floats, fixed: Floats) -> tuple[Floats, Floats]:
    """Return the best fixed effects and loadings. Steps are measured in `basis`."""
    depth, damping = len(laplace.levels), 1.0
    here = _point(laplace, basis, fixed, np.array([basis @ _START_SPREAD] * depth))
    for _ in range(_MAX_STEPS):
        if here is None:
            break
        progress.report()
        # Taking each curvature as positive turns the step away from a saddle.
        bends, directions = np.linalg.eigh(here.curvature)
        slopes = here.gradient @ directions
        if slopes @ (slopes / (np.abs(bends) + _FLAT)) < _TOLERANCE or damping > _MAX_DAMPING:
            return here.fixed, here.loadings
        lengths = slopes / (np.abs(bends) + damping * np.linalg.norm(slopes) ** 0.5)
        lengths /= max(1, np.linalg.norm(lengths) / _MAX_LENGTH)
        promised = lengths @ (slopes - bends * lengths / 2)

        step, triangles = -directions @ lengths, np.zeros((depth, 3, 3))
        triangles[:, _ROWS, _COLUMNS] = step[3:].reshape(depth, -1)
        fixed, loadings = here.fixed + basis @ step[:3], here.loadings + here.axes @ triangles
        there = _point(laplace, basis, fixed, loadings)
        gain = here.deviance - there.deviance if there else -np.inf
        if gain > 0:
            here = there
        if gain < promised / 4:
            damping *= 4
        elif gain > promised * 0.6:
            damping /= 3
    raise FitError("the search did not converge")


def _point(laplace: Laplace, basis: Floats, fixed: Floats, loadings: Floats) -> Point | None:
    rotations, spreads, _ = np.linalg.svd(np.linalg.solve(basis, loadings))
    axes = basis @ rotations
    loadings = axes * spreads[:, None, :]
    mode = laplace.mode(fixed, loadings, _ROUGH)
    if mode is None:
        return None
    by_fixed, by_covariance = laplace.gradient(mode)
    along_axes = axes.swapaxes(1, 2) @ by_covariance @ axes
    by_triangle = 2 * along_axes[:, _ROWS, _COLUMNS] * spreads[:, _COLUMNS]

    # How each entry of a triangle changes the covariance ΛΛ': levels × entries × 3 × 3.
    halves = axes.swapaxes(1, 2)[:, _ROWS, :, None] * loadings.swapaxes(1, 2)[:, _COLUMNS, None, :]
    curvature = laplace.average_information(mode, basis, halves + halves.swapaxes(2, 3))
    # A covariance is quadratic in its factor, which is what holds a singular one at zero.
    for depth, slope in enumerate(along_axes):
        own = slice(3 + depth * len(_ROWS), 3 + (depth + 1) * len(_ROWS))
        curvature[own, own] += 2 * slope[_ROWS[:, None], _ROWS] * (_COLUMNS[:, None] == _COLUMNS)
    if not np.isfinite(mode.deviance + curvature.sum()):
        return None
    gradient = np.append(basis.T @ by_fixed, by_triangle)
    return Point(fixed, loadings, axes, mode.deviance, gradient, curvature)
