"""A law fitted to each stratum on its own, by maximum likelihood."""

import numpy as np
from scipy.special import xlogy

from neomort.fitting.estimates import AT_LIMIT, NOT_CONVERGED, TOO_FEW_AGES, UNIDENTIFIED, Z_95
from neomort.fitting.likelihood import Likelihood, Local, likelihood_of, observed_in
from neomort.fitting.result import Fit
from neomort.fitting.scoring import bounds, maximise, scanned, scoring_step, standardise
from neomort.fitting.search import TOLERANCE, levelled, search
from neomort.fitting.uncertainty import covariance
from neomort.hazards import Law
from neomort.hazards.constant import CONSTANT
from neomort.hazards.parameter import LINEAR, Parameter
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, Mask, ratio

# Of the standardised information; below it the parameters cannot be told apart.
_MIN_EIGENVALUE = 1e-12
# A standard error beyond this gives an interval over 17 powers of ten, which says nothing.
_MAX_LOG_ERROR = 10
_MAX_SPANS = 1000  # the same for a parameter on its own scale, in multiples of its usual range
_VANISHING = 1e-4  # expected deaths
_MAX_PROMISED = 0.1  # in deviance, by one more step from an optimum
_RIDGE_GAIN = 0.02  # in deviance, over a hundred more steps
_MAX_ROUNDS = 6  # of a hundred steps


def fit_separately(table: LifeTable, law: Law, timing: str) -> Fit:
    likelihood = likelihood_of(table, law, timing)
    working, local, converged = search(table, law, timing)
    drifting = np.zeros_like(working, dtype=bool)
    if not converged.all():
        rows = np.flatnonzero(~converged)
        working[rows], converged[rows], drifting[rows] = _follow(
            likelihood.take(rows), working[rows]
        )
        local = likelihood.around(working)

    low, high = bounds(law)
    inside = (working > low) & (working < high)
    runaways = _runaways(likelihood, working, local, inside & converged[:, None])
    failures = _failures(likelihood, converged, np.any(runaways, axis=1))
    failed = failures != ""

    errors = np.full_like(working, np.nan)
    errors[~failed] = _standard_errors(local.information[~failed], inside[~failed])
    # A parameter that no longer moves any rate has no standard error at all.
    vague = inside & (
        drifting | runaways | ~(errors <= [_largest_error(p) for p in law.parameters])
    )
    errors[vague | table.synthetic] = np.nan
    with np.errstate(over="ignore"):
        values, lower, upper = (
            law.to_natural(ends)
            for ends in (working, *np.clip(working + Z_95 * np.stack([-errors, errors]), low, high))
        )
    on_boundary = ~inside | (values < [parameter.negligible for parameter in law.parameters])
    multiples = None
    if failed.any():
        values[failed], multiples = _from_pooled(likelihood, table, timing)
        multiples[~failed] = 1

    deviance = np.where(failed, np.nan, np.maximum(local.deviance, 0))
    doubts = np.where(on_boundary, AT_LIMIT, np.where(vague, UNIDENTIFIED, ""))
    status = np.where(failed, "failed", np.where((doubts != "").any(axis=1), "boundary", "ok"))
    detail = [
        str(failure)
        or ", ".join(f"{n} {doubt}" for n, doubt in zip(law.names, row, strict=True) if doubt)
        for failure, row in zip(failures, doubts, strict=True)
    ]
    return Fit(
        model=law.name,
        timing=timing,
        table=table,
        values=values,
        low=lower,
        high=upper,
        deviance=deviance,
        null_deviance=null_deviance(table, timing),
        log_likelihood=likelihood.saturated() - deviance / 2,
        status=tuple(status.tolist()),
        detail=tuple(detail),
        multiples=multiples,
    )


def _largest_error(parameter: Parameter) -> float:
    """Return the standard error on the working scale beyond which an estimate says nothing."""
    if parameter.scale is LINEAR:
        return _MAX_SPANS * max(map(abs, parameter.span))
    return _MAX_LOG_ERROR


def _follow(likelihood: Likelihood, working: Floats) -> tuple[Floats, Mask, Mask]:
    """Carry unfinished searches on, until they end or only creep along a level ridge.

    Return where they got to, which of them did either, and the parameters that drift.
    """
    working, finished = working.copy(), np.zeros(len(working), dtype=bool)
    drifting, everything = np.zeros_like(working, dtype=bool), np.ones(working.shape[1], bool)
    for _ in range(_MAX_ROUNDS):
        if not len(rows := np.flatnonzero(~finished)):
            break
        part, start = likelihood.take(rows), working[rows]
        working[rows], local, converged = maximise(part, start, everything, TOLERANCE, 100)
        with np.errstate(invalid="ignore"):
            level = ~converged & (part.deviance(start) - local.deviance < _RIDGE_GAIN)
        finished[rows] = converged | level
        drifting[rows] = level[:, None] & _most_moved(likelihood.law, start, working[rows] - start)
    return working, finished, drifting


def _most_moved(law: Law, working: Floats, step: Floats) -> Mask:
    linear = [parameter.scale is LINEAR for parameter in law.parameters]
    with np.errstate(all="ignore"):
        moves = np.nan_to_num(np.abs(step) / np.where(linear, np.abs(working), 1))
    return moves > moves.max(axis=1, keepdims=True) / 10


def _runaways(likelihood: Likelihood, working: Floats, local: Local, inside: Mask) -> Mask:
    """Tell which parameters would run on without end, as when ages without deaths pull them."""
    exposed, free = likelihood.exposure > 0, inside & ~scanned(likelihood.law)
    finite = Local(*(np.nan_to_num(part) for part in local))
    singular = np.linalg.eigvalsh(standardise(finite.information, free)[0])[:, 0] < _MIN_EIGENVALUE

    # Where the maximum lies at infinity the deviance settles, but the rates keep moving.
    with np.errstate(all="ignore"):
        expected = likelihood.moments(working)[0]
        step = scoring_step(finite, free)
        change = likelihood.log_rates(working + step) - likelihood.log_rates(working)
    moving = ~(np.abs(change).max(axis=1) < 0.05)

    # Unless rates head for zero, the curve is fixed, and only some parameters are in doubt.
    vanishing = (exposed & (likelihood.deaths == 0) & ~(expected > _VANISHING)).any(axis=1)
    # An overflow can stop a search that still has far to go.
    stopped = (step * finite.score).sum(axis=1) > _MAX_PROMISED
    culprits = _most_moved(likelihood.law, working, step)
    culprits[~culprits.any(axis=1)] = True
    return (stopped | (vanishing & (moving | singular)))[:, None] & culprits


def _failures(likelihood: Likelihood, converged: Mask, runs_away: Mask) -> np.ndarray:
    """Say why each stratum has no estimate. The reason is empty where it has one."""
    size, intervals = len(likelihood.law.names), likelihood.deaths.shape[1]
    observed, dying = (likelihood.exposure > 0).sum(axis=1), (likelihood.deaths > 0).sum(axis=1)
    reasons = {
        "there are no deaths": dying == 0,
        f"it needs {size} or more age intervals": np.full(len(dying), intervals < size),
        f"it needs {size} or more age intervals with someone at risk": observed < size,
        TOO_FEW_AGES: runs_away & (dying < size),
        NOT_CONVERGED: ~converged,
    }
    return np.select(list(reasons.values()), list(reasons), default="")


def _standard_errors(information: Floats, free: Mask) -> Floats:
    variances = np.abs(np.einsum("kii->ki", covariance(information, free)))
    return np.where(variances > 0, np.sqrt(variances), np.nan)


def null_deviance(table: LifeTable, timing: str) -> Floats:
    """Return the deviance of a constant hazard in each stratum."""
    deaths, exposure, kind, _ = observed_in(table, timing)
    if kind != "cumulative":
        expected = exposure * ratio(deaths.sum(axis=1), exposure.sum(axis=1), 0)[:, None]
        return 2 * xlogy(deaths, ratio(deaths, expected, 1)).sum(axis=1).clip(0)
    rows, deviance = np.flatnonzero(deaths.any(axis=1)), np.zeros(len(deaths))
    if len(rows):
        likelihood = likelihood_of(table, CONSTANT, timing).take(rows)
        start = levelled(likelihood, np.zeros(1))
        deviance[rows] = maximise(likelihood, start, np.ones(1, bool), TOLERANCE)[1].deviance
    return deviance


def _from_pooled(likelihood: Likelihood, table: LifeTable, timing: str) -> tuple[Floats, Floats]:
    """Return the pooled fit's values, and the multiple of its hazard that fits each stratum."""
    law, count = likelihood.law, len(table.strata)
    pooled = fit_separately(table.pool(), law, timing) if count > 1 else None
    if pooled is None or pooled.failed.all():
        return np.full(len(law.names), np.nan), np.ones(count)
    with np.errstate(all="ignore"):
        expected = likelihood.moments(pooled.working)[0].sum(axis=1)
    return pooled.values[0], ratio(likelihood.deaths.sum(axis=1), expected, 0)
