"""A law fitted to each stratum on its own, by maximum likelihood."""

from itertools import product

import numpy as np

from neomort.arrays import Floats, Mask, ratio
from neomort.fitting.likelihood import Likelihood, Local
from neomort.fitting.result import Z_95, Fit
from neomort.fitting.scoring import bounds, maximise, scanned, scoring_step, standardise
from neomort.hazards import Law
from neomort.lifetable import LifeTable

# In deviance.
SCAN_TOLERANCE = 1e-2
TOLERANCE = 1e-9
# Of the standardised information; below it the parameters cannot be told apart.
_SMALLEST_EIGENVALUE = 1e-12
_MOST_SCAN_INTERVALS = 40


def fit_separately(table: LifeTable, law: Law, timing: str) -> Fit:
    likelihood = Likelihood(table, law, timing)
    start = _best_start(table, law, timing)
    working, local, converged = maximise(
        likelihood, start, np.ones(len(law.names), bool), TOLERANCE
    )

    low, high = bounds(law)
    inside = (working > low) & (working < high)
    failures = _failures(likelihood, working, local, converged, inside)
    failed = failures != ""

    errors = np.full_like(working, np.nan)
    errors[~failed] = _standard_errors(local.information[~failed], inside[~failed])
    with np.errstate(over="ignore"):
        values, lower, upper = (
            law.to_natural(ends)
            for ends in (working, *np.clip(working + Z_95 * np.stack([-errors, errors]), low, high))
        )
    upper[np.isinf(upper)] = np.nan
    on_boundary = ~inside | (values < [parameter.negligible for parameter in law.parameters])
    if failed.any():
        values[failed] = _stand_ins(table, law, timing)[failed]

    deviance = np.where(failed, np.nan, np.maximum(local.deviance, 0))
    status = np.where(failed, "failed", np.where(on_boundary.any(axis=1), "boundary", "ok"))
    detail = [
        str(failure) or ", ".join(f"{name} at its limit" for name in np.array(law.names)[limits])
        for failure, limits in zip(failures, on_boundary, strict=True)
    ]
    return Fit(
        model=law.name,
        timing=timing,
        strata=table.strata,
        scale=table.scale,
        values=values,
        low=lower,
        high=upper,
        deviance=deviance,
        log_likelihood=likelihood.saturated() - deviance / 2,
        status=tuple(status.tolist()),
        detail=tuple(detail),
    )


def _best_start(table: LifeTable, law: Law, timing: str) -> Floats:
    """The best point of the profile likelihood over the scanned parameters."""
    if timing == "interval" and len(table.starts) > _MOST_SCAN_INTERVALS:
        # This timing holds for wide intervals too, and a coarse table is quicker to scan.
        edges = np.geomspace(1, len(table.starts), _MOST_SCAN_INTERVALS).round().astype(int)
        table = table.merge_ages(table.breaks[np.unique([0, *edges])])
    likelihood = Likelihood(table, law, timing)

    options = [p.scan or (value,) for p, value in zip(law.parameters, law.start, strict=True)]
    points, deviances = [], []
    for values in product(*options):
        shape = [p.to_working(value) for p, value in zip(law.parameters, values, strict=True)]
        start = levelled(likelihood, np.array(shape), np.maximum(table.deaths.sum(axis=1), 0.5))
        working, local, _ = maximise(likelihood, start, ~scanned(law), SCAN_TOLERANCE)
        points.append(working)
        deviances.append(local.deviance)
    return np.array(points)[np.argmin(deviances, axis=0), np.arange(len(table.strata))]


def levelled(likelihood: Likelihood, shape: Floats, deaths: Floats) -> Floats:
    """For each stratum, the parameters `shape` with the level that gives about `deaths`."""
    working = np.tile(shape, (len(deaths), 1))
    # At a tiny level the rates are proportional to it in either timing.
    working[:, 0] -= 30
    expected = likelihood.exposure @ np.exp(likelihood.log_rates(working[:1])[0][0])
    with np.errstate(divide="ignore"):
        working[:, 0] += np.log(ratio(deaths, expected, 0))
    return working


def _failures(
    likelihood: Likelihood, working: Floats, local: Local, converged: Mask, inside: Mask
) -> np.typing.NDArray[np.str_]:
    """Why each stratum has no estimate, or nothing."""
    exposed = likelihood.exposure > 0
    free = inside & ~scanned(likelihood.law) & converged[:, None]
    sound = Local(*(np.nan_to_num(part) for part in local))
    singular = np.linalg.eigvalsh(standardise(sound.information, free)[0])[:, 0]

    # Where the maximum lies at infinity the deviance settles, but the rates keep moving.
    with np.errstate(all="ignore"):
        step = scoring_step(sound, free)
        change = likelihood.log_rates(working + step)[0] - likelihood.log_rates(working)[0]
    moving = ~(np.abs(np.where(exposed, change, 0)).max(axis=1) < 0.05)

    reasons = {
        "there are no deaths": likelihood.deaths.sum(axis=1) == 0,
        f"it needs {working.shape[1]} or more age intervals": exposed.sum(axis=1)
        < working.shape[1],
        "the deaths fall at too few ages for a finite estimate": moving
        | (singular < _SMALLEST_EIGENVALUE),
        "the search did not converge": ~converged,
    }
    return np.select(list(reasons.values()), list(reasons), default="")


def _standard_errors(information: Floats, free: Mask) -> Floats:
    standard, scales = standardise(information, free)
    ridge = _SMALLEST_EIGENVALUE / 10 * np.eye(free.shape[1])
    variances = np.einsum("kii->ki", np.linalg.inv(standard + ridge))
    return np.where(scales > 0, scales * np.sqrt(np.abs(variances)), np.nan)


def _stand_ins(table: LifeTable, law: Law, timing: str) -> Floats:
    """The pooled fit's shape at each stratum's own level; missing if the pooled fit fails too."""
    missing = np.full((len(table.strata), len(law.names)), np.nan)
    if len(table.strata) == 1:
        return missing
    pooled = fit_separately(table.pool(), law, timing)
    if pooled.failed.all():
        return missing
    shape = [p.to_working(v) for p, v in zip(law.parameters, pooled.values[0], strict=True)]
    likelihood = Likelihood(table, law, timing)
    return law.to_natural(levelled(likelihood, np.array(shape), table.deaths.sum(axis=1)))
