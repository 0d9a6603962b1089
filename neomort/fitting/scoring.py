"""Fisher scoring within bounds, damped where needed, for all strata at once."""

import numpy as np

from neomort.fitting.likelihood import Likelihood, Local
from neomort.hazards import Law
from neomort.util import progress
from neomort.util.arrays import Floats, Mask, ratio

_MIN_DAMPING = 1e-13
_FIRST_DAMPING = 1e-5
_MAX_DAMPING = 1e6
# The longest step in a scanned parameter, in which the likelihood can be all but flat.
_MAX_SCAN_STEP = 2.0


def bounds(law: Law) -> tuple[Floats, Floats]:
    low = [parameter.to_working(parameter.low) for parameter in law.parameters]
    high = [parameter.to_working(parameter.high) for parameter in law.parameters]
    return np.array(low), np.array(high)


def scanned(law: Law) -> Mask:
    return np.array([bool(parameter.scan) for parameter in law.parameters])


def standardise(information: Floats, free: Mask) -> tuple[Floats, Floats]:
    """Return the information of the free parameters with a unit diagonal, and the scales used."""
    diagonal = np.einsum("kii->ki", information)
    scales = np.where(free & (diagonal > 0), np.maximum(diagonal, 1e-300) ** -0.5, 0)
    standard = information * scales[:, :, None] * scales[:, None, :]
    np.einsum("kii->ki", standard)[:] = 1
    return standard, scales


def scoring_step(local: Local, free: Mask, damping: Floats | float = _MIN_DAMPING) -> Floats:
    standard, scales = standardise(local.information, free)
    damped = standard + np.reshape(damping, (-1, 1, 1)) * np.eye(free.shape[1])
    return scales * np.linalg.solve(damped, (scales * local.score)[:, :, None])[:, :, 0]


def maximise(
    likelihood: Likelihood, start: Floats, movable: Mask, tolerance: float, max_steps: int = 400
) -> tuple[Floats, Local, Mask]:
    """Return the optimum, the likelihood around it, and which strata converged.

    A stratum has converged when a full step promises less deviance than `tolerance`, or when
    no step, however short, gains any.
    """
    working = start.copy()
    local = likelihood.around(working)
    damping = np.full(len(working), _MIN_DAMPING)
    converged = np.zeros(len(working), dtype=bool)
    rows = np.flatnonzero(np.isfinite(local.deviance))

    for _ in range(max_steps):
        progress.report()
        here = Local(*(part[rows] for part in local))
        step, free = _bounded_step(likelihood.law, working[rows], here, movable, damping[rows])
        promised = (scoring_step(here, free) * here.score).sum(axis=1)
        done = (promised < tolerance) | (damping[rows] > _MAX_DAMPING)
        converged[rows[done]] = True
        rows, step = rows[~done], step[~done]
        if not len(rows):
            break

        trial = np.clip(working[rows] + step, *bounds(likelihood.law))
        there = likelihood.take(rows).around(trial)
        gain = local.deviance[rows] - there.deviance
        # A step that gains far less than its slope promised has overshot.
        sufficient = gain > (local.score[rows] * (trial - working[rows])).sum(axis=1).clip(0) / 4
        better = gain > 0
        working[rows[better]] = trial[better]
        for kept, new in zip(local, there, strict=True):
            kept[rows[better]] = new[better]
        damping[rows] = np.where(
            sufficient, damping[rows] / 5, np.maximum(damping[rows] * 10, _FIRST_DAMPING)
        )
        np.maximum(damping, _MIN_DAMPING, out=damping)
    return working, local, converged


def _bounded_step(
    law: Law, working: Floats, local: Local, movable: Mask, damping: Floats
) -> tuple[Floats, Mask]:
    """Return a step that holds each parameter which sits on a bound and pushes against it."""
    low, high = bounds(law)

    def blocked(direction: Floats) -> Mask:
        return ((working <= low) & (direction < 0)) | ((working >= high) & (direction > 0))

    free = movable & ~blocked(local.score)
    moving = free & ~blocked(scoring_step(local, free, damping))
    step = scoring_step(local, moving, damping)
    longest = np.abs(step[:, scanned(law)]).max(axis=1, initial=0, keepdims=True)
    step /= np.maximum(1, longest / _MAX_SCAN_STEP)
    # Clipping a step at a bound turns it off its ridge. After a failure it stops at the bound.
    room = np.where(step < 0, working - low, high - working)
    share = ratio(room, np.abs(step) * (room > 0), np.inf).min(axis=1) * (1 + 1e-9)
    return step * np.where(damping > _FIRST_DAMPING / 10, share.clip(max=1), 1)[:, None], free
