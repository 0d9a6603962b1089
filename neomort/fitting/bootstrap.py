"""The bootstrap of a fit, in which all replicates are refitted at once.

Deaths are drawn from the fit. Where a survey names its clusters, those are drawn instead.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from neomort.errors import ChoiceError
from neomort.fitting.likelihood import Likelihood, likelihood_of
from neomort.fitting.result import Fit
from neomort.fitting.scoring import maximise
from neomort.fitting.uncertainty import percentiles
from neomort.hazards import Law
from neomort.lifetable.resampling import has_clusters, resampled_clusters, stacked
from neomort.util import progress
from neomort.util.arrays import Floats

MAX_DRAWS = 2_000_000  # strata × replicates
_BATCH, _BATCH_CELLS = 500, 1_000_000
_TOLERANCE = 1e-6  # in deviance, so a thousandth of a standard error


def bootstrap(fit: Fit, replicates: int, seed: int) -> Fit:
    """Return the same estimates, with percentile intervals."""
    count = len(fit.strata)
    if fit.hierarchy:
        raise ChoiceError("bootstrap", "The bootstrap is for laws, not for the multilevel model.")
    if count * replicates > MAX_DRAWS:
        message = f"With {count} strata, at most {MAX_DRAWS // count:,} replicates are allowed."
        raise ChoiceError("bootstrap", message)

    draws, working = np.full((count, replicates, len(fit.law.names)), np.nan), fit.working
    batches = _from_clusters if has_clusters(fit.table) else _from_fit
    for stratum, first, batch in batches(fit, replicates, seed):
        draws[stratum, first : first + len(batch.deaths)] = refit(batch, fit.law, working[stratum])

    usable = ~np.isnan(draws[:, :, 0])
    kept = [each[rows] for each, rows in zip(draws, usable, strict=True)]
    low, high = np.stack([percentiles(each) for each in kept], axis=1)
    means = np.array([each.mean(axis=0) if len(each) else low[k] for k, each in enumerate(kept)])
    checks = {"bootstrap_mean": means, "replicates": usable.sum(axis=1)}
    return replace(fit, low=low, high=high, intervals="bootstrap", draws=draws, checks=checks)


def _from_fit(fit: Fit, replicates: int, seed: int) -> Iterator[tuple[int, int, Likelihood]]:
    """Yield a stratum, the number of a replicate, and a batch of replicates from that one on."""
    likelihood, working = likelihood_of(fit.table, fit.law, fit.timing), fit.working
    for stratum in np.flatnonzero(~fit.failed).tolist():
        # Each stratum starts from the seed, so its interval is the same whichever others are kept.
        random, row = np.random.default_rng(seed), slice(stratum, stratum + 1)
        for first in range(0, replicates, _BATCH):
            done = (stratum + first / replicates) / len(fit.strata)
            progress.report(f"Bootstrapping {fit.model}", done)
            size = min(_BATCH, replicates - first)
            yield stratum, first, likelihood.take(row).simulated(working[row], size, random)


def _from_clusters(fit: Fit, replicates: int, seed: int) -> Iterator[tuple[int, int, Likelihood]]:
    """Yield batches as `_from_fit` does, of a survey's clusters drawn with replacement."""
    tables = resampled_clusters(fit.table.effective(each_stratum=True), seed)
    step = int(np.clip(_BATCH_CELLS // (fit.table.follow_up or fit.table).exposure.size, 1, _BATCH))
    for first in range(0, replicates, step):
        progress.report(f"Bootstrapping {fit.model}", first / replicates)
        batch = stacked(list(islice(tables, min(step, replicates - first))))
        likelihood = likelihood_of(batch, fit.law, fit.timing)
        for stratum in np.flatnonzero(~fit.failed).tolist():
            yield stratum, first, likelihood.take(slice(stratum, None, len(fit.strata)))


def refit(replicates: Likelihood, law: Law, start: Floats) -> Floats:
    """Return each replicate's estimates, which are missing without deaths or an optimum."""
    starts = np.tile(start, (len(replicates.deaths), 1))
    working, _, converged = maximise(replicates, starts, np.ones(len(start), bool), _TOLERANCE, 100)
    usable = converged & replicates.deaths.any(axis=1)
    values = law.to_natural(working)
    return np.where(usable[:, None], law.relabel(values) if law.relabel else values, np.nan)
