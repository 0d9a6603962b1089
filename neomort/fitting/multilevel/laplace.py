"""The Laplace approximation to the multilevel model's deviance, and its gradient."""

from dataclasses import dataclass

import numpy as np

from neomort.fitting.likelihood import Likelihood
from neomort.fitting.multilevel.leaves import Leaves
from neomort.fitting.multilevel.tree import Elimination, Level, times
from neomort.util.arrays import Floats

_MAX_STEPS = 200
_ROUNDING = 1e-8


@dataclass(frozen=True)
class Mode:
    """The most likely strata coefficients for given fixed effects and loadings."""

    coefficients: Floats
    score: Floats
    elimination: Elimination
    covariances: list[Floats]  # of each level's nodes, given the fixed effects
    drift: Floats  # how the log determinant answers a push on each leaf, as the mode follows it
    deviance: float  # Laplace's: the data's deviance + |u|² + the log determinant


class Laplace:
    def __init__(self, likelihood: Likelihood, levels: list[Level], start: Floats) -> None:
        self.likelihood, self.levels = likelihood, levels
        self._leaves = Leaves(likelihood, start)
        # The data pin the strata's coefficients, so each search starts from the last mode.
        self._last = start, self._leaves.local
        ages = likelihood.rates.ages
        # Steps are measured by the log hazard at the first age, an early one and the last.
        self._probe = np.vander(np.log1p(ages[[0, len(ages) // 8, -1]]), 3, increasing=True).T

    def mode(self, fixed: Floats, loadings: Floats, tolerance: float = 1e-6) -> Mode | None:
        """Find the mode by Fisher scoring with step halving, or None if that breaks down.

        The search ends when a step would change no log hazard by more than `tolerance`.
        """
        leaves, (last, local) = self._leaves, self._last
        coefficients, loss = np.broadcast_to(fixed, last.shape), np.inf
        effects = [np.zeros((len(level.parents), 3)) for level in self.levels]
        # The first step leaves the root by way of the likelihood's shape at the last mode.
        pull = local.score + times(local.information, last - fixed)
        for _ in range(_MAX_STEPS):
            elimination = Elimination(self.levels, loadings, local.information)
            change, steps = elimination.solve(pull, effects)
            if loss < np.inf and np.abs(change @ self._probe).max() < tolerance:
                return self._finished(elimination, loadings, effects, (change, steps))

            for length in 0.5 ** np.arange(30):
                leaves.move_to(coefficients + length * change)
                local = leaves.local
                moved = [u + length * step for u, step in zip(effects, steps, strict=True)]
                new_loss = local.deviance.sum() + sum(np.vdot(u, u) for u in moved)
                if new_loss < loss * (1 + _ROUNDING) + _ROUNDING:
                    break
            else:
                return None
            coefficients, effects = leaves.coefficients, moved
            loss, pull = new_loss, local.score
        return None

    def _finished(
        self,
        elimination: Elimination,
        loadings: Floats,
        effects: list[Floats],
        last_step: tuple[Floats, list[Floats]],
    ) -> Mode:
        """Take the last, short step on the quadratic form, without evaluating the likelihood."""
        coefficients, local = self._last = self._leaves.coefficients, self._leaves.local
        covariances = elimination.covariances(root=np.zeros((3, 3)))
        push, curvature = self._leaves.bending(covariances[-1])
        observed, (change, steps) = elimination, last_step
        if curvature is not None:
            observed = Elimination(self.levels, loadings, curvature)
        if curvature is None or not np.isfinite(observed.log_determinant):
            curvature, observed = local.information, elimination
        else:
            change, steps = observed.solve(local.score, effects)
        score = local.score - times(curvature, change)
        deviance = local.deviance.sum() + np.vdot(push - local.score - score, change)
        deviance += sum(((u + step) ** 2).sum() for u, step in zip(effects, steps, strict=True))
        return Mode(
            coefficients + change,
            score,
            elimination,
            covariances,
            push - times(curvature, observed.solve(push)[0]),
            deviance + elimination.log_determinant,
        )

    def gradient(self, mode: Mode) -> tuple[Floats, Floats]:
        """Return the deviance's gradient in the fixed effects and each level's covariance ΛΛ'."""
        score, drift, by_level = mode.score, mode.drift, []
        for block, above in zip(
            mode.elimination.blocks[::-1], mode.covariances[-2::-1], strict=True
        ):
            level, passed = block.level, block.passed
            determinant_part = passed - passed @ above[level.parents] @ passed
            cross = drift.T @ score
            by_level.append(determinant_part.sum(axis=0) - score.T @ score + (cross + cross.T) / 2)
            score, drift = level.sum_up(score), level.sum_up(drift)
        return (drift - 2 * score)[0], np.array(by_level[::-1])

    def average_information(self, mode: Mode, basis: Floats, changes: Floats) -> Floats:
        """Return about the deviance's curvature along `basis`, and then each level's `changes`.

        A change of a covariance shifts the level's nodes by that change times their scores.
        """
        score, shifts = mode.score, []
        for level, change in zip(self.levels[::-1], changes[::-1], strict=True):
            by_score = change.transpose(1, 2, 0).reshape(3, -1)
            shifts.append((score @ by_score).reshape(len(score), 3, -1))
            score = level.sum_up(score)
        products = mode.elimination.products(basis, shifts[::-1])
        # For covariances, the log determinant takes back half of the curvature on average.
        products[3:, 3:] /= 2
        return 2 * products
