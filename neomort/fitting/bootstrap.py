"""The parametric bootstrap: deaths are drawn from the fit, and all replicates refitted at once."""

from dataclasses import replace

import numpy as np

from neomort.errors import ChoiceError
from neomort.fitting.likelihood import Likelihood, likelihood_of
from neomort.fitting.result import Fit
from neomort.fitting.scoring import maximise
from neomort.fitting.uncertainty import percentiles
from neomort.hazards import Law
from neomort.util import progress
from neomort.util.arrays import Floats

MAX_DRAWS = 2_000_000  # strata × replicates
_BATCH = 500
_TOLERANCE = 1e-6  # in deviance, so a thousandth of a standard error


def bootstrap(fit: Fit, replicates: int, seed: int) -> Fit:
    """Return the same estimates, with percentile intervals."""
    count = len(fit.strata)
    if fit.hierarchy:
        raise ChoiceError("bootstrap", "The bootstrap is for laws, not for the multilevel model.")
    if count * replicates > MAX_DRAWS:
        message = f"With {count} strata, at most {MAX_DRAWS // count:,} replicates are allowed."
        raise ChoiceError("bootstrap", message)

    likelihood, working = likelihood_of(fit.table, fit.law, fit.timing), fit.working
    draws = np.full((count, replicates, len(fit.law.names)), np.nan)
    for stratum in np.flatnonzero(~fit.failed):
        # Each stratum starts from the seed, so its interval is the same whichever others are kept.
        random, row = np.random.default_rng(seed), slice(stratum, stratum + 1)
        for first in range(0, replicates, _BATCH):
            progress.report(f"Bootstrapping {fit.model}", (stratum + first / replicates) / count)
            size = min(_BATCH, replicates - first)
            simulated = likelihood.take(row).simulated(working[row], size, random)
            draws[stratum, first : first + size] = refit(simulated, fit.law, working[stratum])

    usable = ~np.isnan(draws[:, :, 0])
    kept = [each[rows] for each, rows in zip(draws, usable, strict=True)]
    low, high = np.stack([percentiles(each) for each in kept], axis=1)
    means = np.array([each.mean(axis=0) if len(each) else low[k] for k, each in enumerate(kept)])
    checks = {"bootstrap_mean": means, "replicates": usable.sum(axis=1)}
    return replace(fit, low=low, high=high, intervals="bootstrap", draws=draws, checks=checks)


def refit(replicates: Likelihood, law: Law, start: Floats) -> Floats:
    """Return each replicate's estimates, which are missing without deaths or an optimum."""
    starts = np.tile(start, (len(replicates.deaths), 1))
    working, _, converged = maximise(replicates, starts, np.ones(len(start), bool), _TOLERANCE, 100)
    sound = converged & replicates.deaths.any(axis=1)
    values = law.to_natural(working)
    return np.where(sound[:, None], law.relabel(values) if law.relabel else values, np.nan)
