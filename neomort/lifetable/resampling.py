"""The bootstrap of a survey's clusters."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from neomort.lifetable.survival import survival_of
from neomort.lifetable.table import LifeTable
from neomort.util.arrays import Floats, ratio


def has_clusters(table: LifeTable) -> bool:
    return bool(table.survey and table.survey.cluster_count)


def resampled_clusters(table: LifeTable, seed: int) -> Iterator[LifeTable]:
    """Yield the table again and again, from clusters drawn with replacement.

    Of n clusters n - 1 are drawn and scaled up, which is Rao and Wu's unbiased bootstrap.
    """
    assert table.survey
    random, count = np.random.default_rng(seed), table.survey.cluster_count
    seen = _recounted(table, np.ones(count))
    while True:
        draws = np.bincount(random.integers(count, size=count - 1), minlength=count)
        drawn = _recounted(table, draws * count / (count - 1))
        # The table's own survival may come from finer ages than the clusters' counts have.
        survival = drawn.survival * ratio(table.survival, seen.survival, 1)
        yield replace(
            drawn,
            follow_up=table.follow_up,
            survival=np.minimum.accumulate(survival.clip(0, 1), axis=1),
            time_lived=drawn.time_lived * ratio(table.time_lived, seen.time_lived, 1),
        )


def stacked(tables: Sequence[LifeTable]) -> LifeTable:
    """Return replicates of one table as a single table of plain counts, one below the other."""
    first = replace(tables[0], survey=None)
    rows = first.take(np.tile(np.arange(len(first.strata)), len(tables)))
    arrays: dict[str, Any] = {
        name: np.concatenate([getattr(table, name) for table in tables])
        for name in ("at_risk", "deaths", "exposure", "births", "survival", "time_lived")
    }
    return replace(rows, **arrays)


def _recounted(table: LifeTable, draws: Floats) -> LifeTable:
    """Return the table in which each cluster counts as often as `draws` says."""
    assert table.survey
    assert table.survey.clusters
    breaks, counts = table.survey.clusters.breaks, table.survey.counts(len(table.strata), draws)
    exposure = counts.exposure.clip(0)
    deaths = np.where(exposure > 0, counts.deaths, 0)
    at_risk = np.maximum(counts.at_risk, deaths)
    survival, time_lived = survival_of(breaks, at_risk, deaths, exposure)
    return replace(
        table,
        breaks=breaks,
        follow_up=None,
        at_risk=at_risk,
        deaths=deaths,
        exposure=exposure,
        births=counts.births,
        survival=survival,
        time_lived=time_lived,
    ).merge_ages(table.breaks)
