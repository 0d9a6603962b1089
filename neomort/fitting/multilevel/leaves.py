"""The strata's own likelihoods, with the third derivatives that Laplace's gradient needs."""

import numpy as np

from neomort.fitting.likelihood import Likelihood, Local
from neomort.util.arrays import Floats

_BLOCK_NODES = 40_000  # strata are taken in blocks that stay in the processor's cache
_NUDGE = 1e-6
# The log rates are nearly linear in the coefficients, so their second derivatives keep until a
# log rate has moved by this much.
_STALE = 0.03


class Leaves:
    """All strata, at the coefficients that they were last moved to."""

    def __init__(self, likelihood: Likelihood, start: Floats) -> None:
        size = max(1, _BLOCK_NODES // len(likelihood.rates.ages))
        self._rows = [slice(first, first + size) for first in range(0, len(start), size)]
        self._blocks = [_Block(likelihood.take(rows)) for rows in self._rows]
        self.move_to(start)

    def move_to(self, coefficients: Floats) -> None:
        pairs = zip(self._blocks, self._rows, strict=True)
        parts = [block.move_to(coefficients[rows]) for block, rows in pairs]
        self.coefficients = coefficients
        self.local = Local(*map(np.concatenate, zip(*parts, strict=True)))

    def bending(self, covariance: Floats) -> tuple[Floats, Floats | None]:
        """Return the gradient of trace(covariance · information), and the observed curvature.

        The curvature is None where it equals the information.
        """
        pairs = zip(self._blocks, self._rows, strict=True)
        parts = [block.bending(covariance[rows]) for block, rows in pairs]
        curvatures = [curvature for _, curvature in parts if curvature is not None]
        pushes = np.concatenate([push for push, _ in parts])
        return pushes, np.concatenate(curvatures) if curvatures else None


class _Block:
    def __init__(self, likelihood: Likelihood) -> None:
        self._likelihood = likelihood
        self._second = np.empty(0)  # strata × 3 × 3 × intervals
        self._second_at = np.empty(0)  # the log rates where they were taken

    def move_to(self, coefficients: Floats) -> Local:
        self._coefficients = coefficients
        self._log_rates, self._gradient = self._likelihood.with_gradient(coefficients)
        return self._likelihood.from_rates(self._log_rates, self._gradient)

    def bending(self, covariance: Floats) -> tuple[Floats, Floats | None]:
        residuals, weights, falls, rises = self._likelihood.bends(self._log_rates)
        if self._likelihood.rates.kind == "start":  # the log rates are linear in the coefficients
            design = self._gradient[:, 0]
            variances = covariance.reshape(-1, 9) @ (design[:, None] * design).reshape(9, -1)
            return (rises * variances) @ design.T, None

        count, second = len(covariance), self._second_derivatives()
        design = self._gradient.transpose(1, 0, 2)
        spread = covariance @ design
        variances = np.einsum("kij,kij->kj", spread, design)
        push = design @ (rises * variances)[:, :, None]
        push += second.reshape(count, 3, -1) @ (2 * weights[:, None] * spread).reshape(count, -1, 1)
        curvature = (design * falls[:, None]) @ design.transpose(0, 2, 1)
        bent = second.reshape(count, 9, -1) @ residuals[:, :, None]
        return push[:, :, 0], curvature - bent.reshape(-1, 3, 3)

    def _second_derivatives(self) -> Floats:
        """Return those of the log rates, by forward differences for the strata that have moved."""
        if not self._second.size:
            self._second = np.empty((len(self._log_rates), 3, 3, self._log_rates.shape[1]))
            self._second_at = np.full_like(self._log_rates, np.inf)
        rows = np.flatnonzero(~(np.abs(self._log_rates - self._second_at).max(axis=1) < _STALE))
        if len(rows):
            moved = self._likelihood.take(rows)
            for axis, nudge in enumerate(_NUDGE * np.eye(3)):
                gradient = moved.with_gradient(self._coefficients[rows] + nudge)[1]
                change = (gradient - self._gradient[:, rows]) / _NUDGE
                self._second[rows, axis] = change.swapaxes(0, 1)
            self._second_at[rows] = self._log_rates[rows]
        return self._second
