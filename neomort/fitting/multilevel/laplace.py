"""The Laplace approximation to the multilevel model's deviance, and its gradient."""

from dataclasses import dataclass

import numpy as np

from neomort.fitting.likelihood import Likelihood, Local
from neomort.fitting.multilevel.tree import Elimination, Level, times
from neomort.util.arrays import Floats

_MAX_STEPS = 200
_CLOSE_ENOUGH = 1e-7  # the largest change of a coefficient at which the mode counts as found
_ROUNDING = 1e-8
_NUDGE = 1e-7


@dataclass(frozen=True)
class Mode:
    """The most likely strata coefficients for given fixed effects and loadings."""

    coefficients: Floats
    local: Local
    elimination: Elimination
    deviance: float  # Laplace's: the data's deviance + |u|² + the log determinant


class Laplace:
    def __init__(self, likelihood: Likelihood, levels: list[Level], start: Floats) -> None:
        self.likelihood, self.levels = likelihood, levels
        # The data pin the strata's coefficients, so each search starts from the last mode.
        self._last = start, likelihood.around(start)

    def mode(self, fixed: Floats, loadings: Floats) -> Mode | None:
        """Find the mode by Fisher scoring with step halving, or None if that breaks down."""
        last, local = self._last
        coefficients, loss = np.broadcast_to(fixed, last.shape), np.inf
        effects = [np.zeros((len(level.parents), 3)) for level in self.levels]
        # The first step leaves the root by way of the likelihood's shape at the last mode.
        pull = local.score + times(local.information, last - fixed)
        for _ in range(_MAX_STEPS):
            elimination = Elimination(self.levels, loadings, local.information)
            change, steps = elimination.solve(pull, effects)
            if loss < np.inf and np.abs(change).max() < _CLOSE_ENOUGH:
                self._last = coefficients, local
                return Mode(coefficients, local, elimination, loss + elimination.log_determinant)

            for length in 0.5 ** np.arange(30):
                local = self.likelihood.around(coefficients + length * change)
                moved = [u + length * step for u, step in zip(effects, steps, strict=True)]
                new_loss = local.deviance.sum() + sum((u * u).sum() for u in moved)
                if new_loss < loss * (1 + _ROUNDING) + _ROUNDING:
                    break
            else:
                return None
            coefficients, effects = coefficients + length * change, moved
            loss, pull = new_loss, local.score
        return None

    def gradient(self, mode: Mode, loadings: Floats) -> tuple[Floats, Floats]:
        """Return the deviance's gradient in the fixed effects and each level's covariance ΛΛ'."""
        covariances = mode.elimination.covariances(root=np.zeros((3, 3)))
        score, drift = mode.local.score, self._drift(mode, loadings, covariances[-1])
        by_level = []
        for block, above in zip(mode.elimination.blocks[::-1], covariances[-2::-1], strict=True):
            level, passed = block.level, block.passed
            determinant_part = passed - passed @ above[level.parents] @ passed
            cross = drift.T @ score
            by_level.append(determinant_part.sum(axis=0) - score.T @ score + (cross + cross.T) / 2)
            score, drift = level.sum_up(score), level.sum_up(drift)
        return (drift - 2 * score)[0], np.array(by_level[::-1])

    def _drift(self, mode: Mode, loadings: Floats, leaf_covariance: Floats) -> Floats:
        """Return how the log determinant answers a push on each leaf, as the mode follows it.

        The information's derivatives and the observed curvature are forward differences in the
        three coefficients of all leaves at once, which serves both timings.
        """
        local = mode.local
        nudged = [self.likelihood.around(mode.coefficients + _NUDGE * axis) for axis in np.eye(3)]
        changes = np.stack([n.information - local.information for n in nudged]) / _NUDGE
        push = np.einsum("akij,kij->ka", changes, leaf_covariance)
        curvature = np.stack([local.score - n.score for n in nudged], axis=1) / _NUDGE
        curvature = (curvature + curvature.transpose(0, 2, 1)) / 2
        moved, _ = Elimination(self.levels, loadings, curvature).solve(push)
        return push - times(curvature, moved)
