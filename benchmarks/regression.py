"""The Poisson regressions of a decomposition: our own solver against statsmodels' GLM."""

import time
import warnings

import numpy as np
import pandas as pd
import statsmodels.api as sm

import neomort
from neomort.fitting.main_effects import Design, fit_main_effects
from tests.cohorts import with_main_effects

warnings.filterwarnings("ignore", "Perfect separation")  # the counts are exact


def ours(table):
    design = Design.of(table.strata)
    ranges = zip(table.deaths.T, table.exposure.T, strict=True)
    return [fit_main_effects(design, *counts).rates for counts in ranges]


def statsmodels(table):
    levels = pd.get_dummies(table.strata.to_frame(), drop_first=True)
    design = sm.add_constant(levels.to_numpy(float))
    fits = (
        sm.GLM(deaths, design, sm.families.Poisson(), exposure=exposure).fit()
        for deaths, exposure in zip(table.deaths.T, table.exposure.T, strict=True)
    )
    return [np.exp(design @ fit.params) for fit in fits]


def timed(solve, table, runs):
    """Return the least CPU time of some runs, and the fitted rates."""
    seconds = []
    for _ in range(runs):
        start = time.process_time()
        rates = solve(table)
        seconds.append(time.process_time() - start)
    return min(seconds), np.array(rates)


paper = neomort.load("us-neonatal-2008-2012", breaks="0,1,7,14,28")
paper = paper.take(np.flatnonzero(paper.exposure.all(axis=1)))
for table, runs in (paper, 20), (with_main_effects(13, 100_000)[0], 1):
    (own, rates), (peer, expected) = timed(ours, table, runs), timed(statsmodels, table, runs)
    print(
        f"{len(table.strata):,} strata, {len(table.factors)} factors, 4 age ranges: {own:.3f} s; "
        f"statsmodels {peer:.3f} s, {peer / own:.1f} times as long. "
        f"Rates differ by {np.abs(rates / expected - 1).max():.0e}."
    )
