"""The same births, living their lives again."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from neomort.lifetable import LifeTable
from neomort.lifetable.resampling import has_clusters, resampled_clusters
from neomort.util.arrays import Floats, ratio


def resampled(table: LifeTable, seed: int) -> Iterator[LifeTable]:
    """Yield cohorts in which each stratum runs the risks seen, or a survey's clusters redrawn."""
    return resampled_clusters(table, seed) if has_clusters(table) else _cohorts(table, table, seed)


def homogeneous(table: LifeTable, seed: int) -> Iterator[LifeTable]:
    """Yield cohorts with the same strata, in which everyone runs the pooled risks."""
    return _cohorts(table, table.pool(), seed)


def _cohorts(table: LifeTable, truth: LifeTable, seed: int) -> Iterator[LifeTable]:
    random, widths = np.random.default_rng(seed), np.diff(table.breaks)
    risks = ratio(truth.deaths, truth.at_risk, 0).clip(0, 1)
    # Censoring and late entry keep their proportions: of the survivors, and of the time lived.
    survivors = table.at_risk - table.deaths
    carried = ratio(table.at_risk[:, 1:], survivors[:, :-1], 1)
    entering = np.where(survivors[:, :-1] == 0, table.at_risk[:, 1:], 0)
    time_of_dead = _time_of_dead(truth)
    observed = ratio(table.exposure, survivors * widths + table.deaths * _time_of_dead(table), 1)

    weights = table.design_weights()

    while True:
        at_risk, deaths = np.array(table.at_risk), np.zeros_like(table.deaths)
        for j in range(len(widths)):
            trials = np.maximum((at_risk[:, j] / weights).round(), 1)  # of the effective sample
            dead = random.binomial(trials.astype(np.int64), risks[:, j])
            deaths[:, j] = np.minimum(dead * (at_risk[:, j] / trials), at_risk[:, j])
            if j + 1 < len(widths):
                at_risk[:, j + 1] = (at_risk[:, j] - deaths[:, j]) * carried[:, j] + entering[:, j]
        time = (at_risk - deaths) * widths + deaths * time_of_dead
        staying = np.cumprod(1 - ratio(deaths, at_risk, 0), axis=1)
        survival = table.survival[:, :1] * np.insert(staying, 0, 1, axis=1)
        if truth is table:  # keeps what censoring did to the table's own survival
            seen = np.insert(np.cumprod(1 - risks, axis=1), 0, 1, axis=1) * table.survival[:, :1]
            survival = np.minimum.accumulate(survival * ratio(table.survival, seen, 1), axis=1)
        yield replace(
            table,
            at_risk=at_risk,
            deaths=deaths,
            exposure=time * observed,
            survival=survival,
            time_lived=survival[:, :-1] * np.where(at_risk > 0, ratio(time, at_risk), widths),
            dataset="",  # so that no stored fit is taken for theirs
            signature=None,
            stand_in=False,
        )


def _time_of_dead(table: LifeTable) -> Floats:
    """Return the time lived in an interval by each who dies there; half, if counts cannot say."""
    widths = np.diff(table.breaks)
    time = ratio(table.exposure - (table.at_risk - table.deaths) * widths, table.deaths, 0)
    return np.where((time > 0) & (time <= widths), time, widths / 2)
