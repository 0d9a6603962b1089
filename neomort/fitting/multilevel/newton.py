"""The search over the fixed effects and each level's covariance, which may become singular.

Newton's method takes its curvature from the average information (Gilmour, Thompson and Cullis
1995), which one pass up the tree gives. Each step moves a Cholesky factor of the covariance along
the covariance's own axes, largest first: in fixed axes the search crawls near a singular one.
"""

from typing import NamedTuple

import numpy as np

from neomort.errors import FitError
from neomort.fitting.estimates import NOT_CONVERGED
from neomort.fitting.multilevel.laplace import Laplace
from neomort.util import progress
from neomort.util.arrays import Floats

_ROWS, _COLUMNS = np.tril_indices(3)
# Standard deviations to start from, of the level, tilt and bend of the log hazard.
_START_SPREAD = np.diag([1.0, 0.5, 0.25])
_ROUGH = 0.01  # a change of log hazard that the search for a mode takes on trust
_TOLERANCE = 1e-6  # in deviance
_FLAT = 1e-3  # the least curvature
_MAX_LENGTH = 0.5  # of a step, in log hazard
_MAX_STEPS = 60
_MIN_GAIN = 1e-5  # a gain in deviance not worth another search by BFGS
_MAX_SEARCHES = 8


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
    if here is None:
        raise FitError(NOT_CONVERGED)
    for _ in range(_MAX_STEPS):
        progress.report()
        # Taking each curvature as positive turns the step away from a saddle.
        bends, directions = np.linalg.eigh(here.curvature)
        slopes = here.gradient @ directions
        if slopes @ (slopes / (np.abs(bends) + _FLAT)) < _TOLERANCE:
            return here.fixed, here.loadings
        lengths = slopes / (np.abs(bends) + damping * np.linalg.norm(slopes) ** 0.5)
        lengths /= max(1, np.linalg.norm(lengths) / _MAX_LENGTH)
        promised = lengths @ (slopes - bends * lengths / 2)

        there = _point(laplace, basis, *_moved(here, basis, -directions @ lengths))
        gain = here.deviance - there.deviance if there else -np.inf
        if there and gain > 0:
            here = there
        if gain < promised / 4:
            damping *= 4
        elif gain > promised * 0.6:
            damping /= 3
    return _finish_by_bfgs(laplace, basis, here)


def _moved(start: Point, basis: Floats, step: Floats) -> tuple[Floats, Floats]:
    triangles = np.zeros_like(start.loadings)
    triangles[:, _ROWS, _COLUMNS] = step[3:].reshape(len(triangles), -1)
    return start.fixed + basis @ step[:3], start.loadings + start.axes @ triangles


def _finish_by_bfgs(laplace: Laplace, basis: Floats, start: Point) -> tuple[Floats, Floats]:
    """Go on where the average information misleads, as it can with few groups of many deaths."""
    from scipy.optimize import minimize

    def objective(step: Floats) -> tuple[float, Floats]:
        progress.report()
        fixed, loadings = _moved(start, basis, step)
        mode = laplace.mode(fixed, loadings)
        if mode is None:
            return np.inf, np.zeros_like(step)
        by_fixed, by_covariance = laplace.gradient(mode)
        by_factor = 2 * start.axes.swapaxes(1, 2) @ by_covariance @ loadings
        return mode.deviance, np.append(basis.T @ by_fixed, by_factor[:, _ROWS, _COLUMNS])

    step, best = np.zeros_like(start.gradient), np.inf
    options = {"gtol": 2e-3, "hess_inv0": np.eye(len(step)) / 100}
    # A line search can stall short of the optimum; a fresh search from there tells if it did.
    for _ in range(_MAX_SEARCHES):
        found = minimize(objective, step, jac=True, method="BFGS", options=options)
        if not np.isfinite(found.fun):
            break
        if found.success or best - found.fun < _MIN_GAIN:
            return _moved(start, basis, found.x)
        step, best = found.x, found.fun
    raise FitError(NOT_CONVERGED)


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
