"""The sample behind a table: how unequal its weights are, and its counts by cluster.

A survey keeps the strata and ages with which it was read. Filtering and pooling only change which
of the table's strata each of those has joined, so they cost next to nothing.
"""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from neomort.util.arrays import Floats, Indices, ratio

DROPPED = -1
# A few deaths say little about the weights of the dead, so this many average records join them.
_PRIOR_RECORDS = 10
_BLOCK_CELLS = 200_000
_CELLS = "breaks", "stratum", "cluster", "interval", "values"


class Counts(NamedTuple):
    """Arrays of rows × intervals, and each row's births."""

    at_risk: Floats
    deaths: Floats
    exposure: Floats
    births: Floats


@dataclass(frozen=True, eq=False)
class Clusters:
    """Weighted counts by stratum, cluster and interval. Only cells with an event are held."""

    breaks: Floats
    stratum: Indices
    cluster: Indices  # numbered from 0
    interval: Indices  # one past the last, for those who outlive the table
    # Cells × 5: the exits and deaths less the entries, who were there in all earlier intervals;
    # what the cell adds to its own interval's number at risk, deaths and exposure; and births.
    values: Floats

    @classmethod
    def of(
        cls, breaks: Floats, stratum: Indices, cluster: Indices, interval: Indices, values: Floats
    ) -> Self:
        """Add up the rows that share a stratum, cluster and interval."""
        shape = stratum.max() + 1, cluster.max() + 1, len(breaks)
        places = np.ravel_multi_index((stratum, cluster, interval), shape)
        cells, cell = np.unique(places, return_inverse=True)
        sums = np.column_stack([np.bincount(cell, column) for column in values.T])
        stratum, cluster, interval = np.unravel_index(cells, shape)
        return cls(breaks, stratum, cluster, interval, sums.astype(float))

    @property
    def count(self) -> int:
        return int(self.cluster.max()) + 1

    def take(self, cells: Indices) -> "Clusters":
        return Clusters(self.breaks, *(getattr(self, name)[cells] for name in _CELLS[1:]))

    def added(self, rows: Indices, size: int, multiples: Floats) -> Counts:
        """Add each cell, times its multiple, to its row. Cells whose row is DROPPED are skipped."""
        width, kept = len(self.breaks), rows != DROPPED
        places = rows[kept] * width + self.interval[kept]
        leaving, at_risk, deaths, exposure, births = (
            np.bincount(places, column, size * width).reshape(size, width).astype(float)
            for column in self.values[kept].T * multiples[kept]
        )
        staying = np.cumsum(leaving[:, :0:-1], axis=1)[:, ::-1]
        # Entries and exits that cancel leave a rounding error.
        staying[np.abs(staying) < 1e-12 * np.abs(leaving).sum(axis=1, keepdims=True)] = 0
        time = staying * np.diff(self.breaks) + exposure[:, :-1]
        return Counts(staying + at_risk[:, :-1], deaths[:, :-1], time, births.sum(axis=1))


@dataclass(frozen=True, eq=False)
class Survey:
    """What a table's counts do not say about the precision of a sample."""

    # For each stratum as read: (survivors, dead) × (the sum of weights, of squared weights).
    weights: Floats
    joined: Indices  # the table's stratum that each has joined, or DROPPED
    scale: Floats  # by which each one's counts have been multiplied since
    clusters: Clusters | None = None
    birth_history: bool = False  # whose months are whole days: 30, 60, 91 and so on
    period: str = ""  # of a birth history, in completed years before the interview

    @classmethod
    def of(
        cls,
        weights: Floats,
        clusters: Clusters | None = None,
        birth_history: bool = False,
        period: str = "",
    ) -> Self:
        count = len(weights)
        return cls(weights, np.arange(count), np.ones(count), clusters, birth_history, period)

    @property
    def cluster_count(self) -> int:
        """The number of clusters that were sampled, or 0 if the file names none."""
        return count if self.clusters and (count := self.clusters.count) > 1 else 0

    def digest(self) -> bytes:
        """Return a digest of the design, for cache keys."""
        arrays = [self.weights, self.joined, self.scale]
        if self.clusters:
            arrays += [self.clusters.cluster, self.clusters.interval]
        return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).digest()

    def regrouped(self, groups: Indices) -> Self:
        """Return the survey of a table in which stratum k has become `groups[k]`."""
        return replace(self, joined=np.append(groups, DROPPED)[self.joined])

    def scaled(self, factors: Floats) -> Self:
        """Return the survey of a table in which each stratum's counts are times its factor."""
        return replace(self, scale=self.scale * factors[self.joined])

    def design_weights(self, size: int, pooled: bool = False) -> Floats:
        """Return the weighted count that is as informative as one birth, for `size` strata.

        It is the variance of the weighted risk of dying, over the binomial variance of as many
        births. Where weights are unrelated to death, that is Kish's Σw²/Σw.
        """
        sums = self._sums(size)
        if pooled:
            sums[:] = sums.sum(axis=0)
        weights, squares = sums[..., 0], sums[..., 1]
        total = weights.sum(axis=1, keepdims=True)
        kish = ratio(squares.sum(axis=1, keepdims=True), total, 1)
        own = ratio(squares, weights, 1)
        trust = weights / (weights + _PRIOR_RECORDS * own)
        typical = own**trust * kish ** (1 - trust)
        return (typical * ratio(weights[:, ::-1], total, 0.5)).sum(axis=1)

    def counts(self, size: int, draws: Floats | None = None) -> Counts:
        """Return the counts of `size` strata on the clusters' own ages.

        `draws` says how many times each cluster counts. By default each counts once.
        """
        assert self.clusters
        multiples = self.scale[self.clusters.stratum]
        if draws is not None:
            multiples = multiples * draws[self.clusters.cluster]
        return self.clusters.added(self.joined[self.clusters.stratum], size, multiples)

    def by_cluster(self) -> Iterator[tuple[Indices, Indices, Counts]]:
        """Yield each pair of a stratum and a cluster with its counts, a block at a time."""
        assert self.clusters
        stratum = self.joined[self.clusters.stratum]
        kept, count = np.flatnonzero(stratum != DROPPED), self.clusters.count
        pairs, pair = np.unique(
            stratum[kept] * count + self.clusters.cluster[kept], return_inverse=True
        )
        order, step = np.argsort(pair), max(1, _BLOCK_CELLS // len(self.clusters.breaks))
        blocks = np.split(order, np.searchsorted(pair[order], range(step, len(pairs), step)))
        for first, block in zip(range(0, len(pairs), step), blocks, strict=True):
            strata, clusters = np.divmod(pairs[first : first + step], count)
            cells = self.clusters.take(kept[block])
            rows = pair[block] - first
            yield strata, clusters, cells.added(rows, len(strata), self.scale[cells.stratum])

    def to_arrays(self, size: int) -> dict[str, Any]:
        """Return an archive's members for `size` strata. Nothing of other strata is in them."""
        arrays: dict[str, Any] = {"survey_weights": self._sums(size)}
        if self.birth_history:
            arrays["survey_period"] = self.period
        if cells := self.clusters:
            stratum = self.joined[cells.stratum]
            values, kept = cells.values * self.scale[cells.stratum, None], stratum != DROPPED
            cluster = np.unique(cells.cluster[kept], return_inverse=True)[1]
            own = Clusters.of(
                cells.breaks, stratum[kept], cluster, cells.interval[kept], values[kept]
            )
            arrays |= {f"cluster_{name}": getattr(own, name) for name in _CELLS}
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self | None:
        """Return the survey in an archive, if it holds one."""
        if "survey_weights" not in arrays:
            return None
        clusters = None
        if "cluster_values" in arrays:
            clusters = Clusters(*(arrays[f"cluster_{name}"] for name in _CELLS))
        period = str(arrays.get("survey_period", ""))
        return cls.of(arrays["survey_weights"], clusters, "survey_period" in arrays, period)

    def _sums(self, size: int) -> Floats:
        kept = self.joined != DROPPED
        powers = self.scale[kept, None, None] ** np.array([1, 2])
        sums = np.zeros((size, 2, 2))
        np.add.at(sums, self.joined[kept], self.weights[kept] * powers)
        return sums
