"""How far chance moves a decomposition. Quick enough to run beside every one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from neomort.decomposition.closed_cohort import closed
from neomort.decomposition.kitagawa import Steps
from neomort.decomposition.parts import Parts
from neomort.fitting.estimates import Z_95
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, Indices, ratio

_MIN_DRAWS, _MAX_DRAWS = 20, 200
_NONE = 1e-9  # expected deaths can be all but zero
_CELLS = 1_000_000  # for all draws together, and for each batch of them


@dataclass(frozen=True)
class Noise:
    """A decomposition's rows without hidden frailty, and what they come to in repeated cohorts."""

    total: Floats
    selection: Floats
    drawn_total: Floats  # draws × rows
    drawn_selection: Floats

    @classmethod
    def of(cls, parts: Parts, draws: list[Parts]) -> "Noise":
        """Measure the noise in `draws`, each of which holds the rows of one or more cohorts."""
        shape = -1, len(parts.total)
        total = np.concatenate([each.total.reshape(shape) for each in draws])
        selection = np.concatenate([each.between.reshape(shape) for each in draws])
        return cls(parts.total, parts.between, total, selection)

    def bias(self) -> Floats:
        """Return the points of the share that noise in thin strata adds on average."""
        with np.errstate(all="ignore"):
            drawn = ratio(self.drawn_selection.mean(axis=0), self.drawn_total.mean(axis=0))
            return 100 * (drawn - ratio(self.selection, self.total))

    def interval(self) -> tuple[Floats, Floats]:
        """Return Fieller's 95% interval of the share. It is missing if the total could be zero."""
        with np.errstate(all="ignore"):
            # In units of the total, and about the share, so that nothing underflows or cancels.
            share, total = self.selection / self.total, self.drawn_total / self.total
            off = self.drawn_selection / self.total - share * total
            total, off = (Z_95 * (each - each.mean(axis=0)) for each in (total, off))
            a, b, c = 1 - (total**2).mean(axis=0), (total * off).mean(axis=0), (off**2).mean(axis=0)
            a = np.where(a > 0, a, np.nan)
            reach = np.sqrt(b**2 + a * c)
            return 100 * (share - (b + reach) / a), 100 * (share - (b - reach) / a)


def batches(cells: int) -> list[int]:
    """Return how many draws to make at a time. Large tables vary little, and get fewer."""
    count, size = int(np.clip(_CELLS // cells, _MIN_DRAWS, _MAX_DRAWS)), max(1, _CELLS // cells)
    return [min(size, count - first) for first in range(0, count, size)]


def multiples(deaths: Floats, count: int, random: np.random.Generator) -> Floats:
    """Draw Poisson deaths `count` times, as multiples of those seen."""
    drawn, some = np.ones((count, *deaths.shape)), deaths > _NONE
    # Rounded, so that rescaled survey weights give the very same draws.
    means = deaths[some].astype(np.float32).astype(float)
    drawn[:, some] = random.poisson(means, (count, len(means))) / means
    return drawn


def drawn_steps(
    table: LifeTable,
    intervals: Indices,
    smooth: Callable[[Floats, Floats], Floats] | None = None,
) -> Iterator[Steps]:
    """Yield batches of the steps in cohorts whose deaths are drawn anew, cohort after cohort.

    `smooth` takes deaths and exposure, as draws × intervals × strata, and returns fitted deaths.
    """
    breaks = table.breaks[np.union1d(intervals, intervals + 1)]
    cohort, seen = closed(table).merge_ages(breaks), table.effective().merge_ages(breaks).deaths.T
    compared = np.searchsorted(breaks, table.starts[intervals])
    staying = ratio(cohort.survival[:, 1:], cohort.survival[:, :-1], 1).T
    rates = ratio(cohort.deaths, cohort.exposure, 0).T
    increments = np.minimum(-np.log(np.maximum(staying, 1e-300)), rates * np.diff(breaks)[:, None])
    own, random = increments[compared], np.random.default_rng(0)
    for count in batches(seen.size):
        times = multiples(seen, count, random)
        extra = increments * (times - 1)
        earlier, times = (np.cumsum(extra, axis=1) - extra)[:, compared], times[:, compared]
        exposure = cohort.exposure.T[compared] * np.exp(-earlier.clip(-50, 50))
        exposure *= exprel(-own * times) / exprel(-own)
        deaths = exposure * rates[compared] * times
        if smooth:
            deaths = smooth(deaths, exposure)
        exposure, deaths = (
            np.stack([each[:, :-1], each[:, 1:]]).reshape(2, -1, len(table.strata))
            for each in (exposure, deaths)
        )
        ages = np.zeros(exposure.shape[1] + 1)
        yield Steps.from_counts(ages, exposure, deaths, np.zeros_like(exposure))
