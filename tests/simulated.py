"""Cohorts whose true shares are known: they are drawn from hazards that we choose."""

from dataclasses import dataclass

import numpy as np

import neomort
from neomort import LifeTable
from neomort.analysis.decompose.methods import with_defaults
from neomort.analysis.question import Question


@dataclass(frozen=True)
class World:
    """Stratum k has the hazard levels[k]·(x + shift)^(powers[k] − 1), and a part of the births."""

    parts: np.ndarray
    levels: np.ndarray
    powers: np.ndarray
    shift: float = 0.05

    def cumulative(self, ages):
        k = np.array(self.powers)[:, None]
        return np.array(self.levels)[:, None] * ((ages + self.shift) ** k - self.shift**k) / k

    def table(self, births, breaks, random=None, loss=0.0, exposure=True):
        """Draws a cohort, or gives its expected counts. `loss` is each stratum's rate of loss."""
        breaks = np.array(breaks, dtype=float)
        fine = np.union1d(breaks, np.geomspace(1e-3, breaks[-1], 150)[:-1])
        fine = np.union1d(fine, np.linspace(0, breaks[-1], 100))
        dying = -np.expm1(-np.diff(self.cumulative(fine)))
        leaving = -np.expm1(-np.reshape(loss, (-1, 1)) * np.diff(fine) / 2)
        draw = random.binomial if random else np.multiply
        alive = random.multinomial(births, self.parts) if random else births * np.array(self.parts)
        at_risk, deaths, lived = np.zeros((3, *dying.shape))
        for j, width in enumerate(np.diff(fine)):
            at_risk[:, j] = alive
            alive = alive - draw(alive, leaving[:, j])
            dead = draw(alive, dying[:, j])
            deaths[:, j], lived[:, j] = dead, (alive - dead / 2) * width
            alive = alive - dead - draw(alive - dead, leaving[:, j])
        starts = np.searchsorted(fine, breaks[:-1])
        return LifeTable.from_counts(
            breaks,
            at_risk=at_risk[:, starts],
            # Where all die, expected deaths can add up to a rounding error more than that.
            deaths=np.minimum(np.add.reduceat(deaths, starts, axis=1), at_risk[:, starts]),
            exposure=np.add.reduceat(lived, starts, axis=1) if exposure else None,
            strata={"group": range(len(self.parts))},
        )

    def true_steps(self, table, method="kitagawa"):
        """The shares of the closed cohort, on the steps that `table` gets by default."""
        steps = with_defaults(Question(method=method), table)
        whole = self.table(1e12, table.breaks)
        found = neomort.decompose(whole, method, at=steps.at, breaks=steps.breaks)
        return found.to_frame()["share"].to_numpy()

    def true_slopes(self, ages):
        """Vaupel and Zhang's shares, from their definition."""
        ages, k = np.array(ages), np.array(self.powers)[:, None]
        hazards = np.array(self.levels)[:, None] * (ages + self.shift) ** (k - 1)
        alive = np.array(self.parts)[:, None] * np.exp(-self.cumulative(ages))
        alive /= alive.sum(axis=0)
        variance = (alive * (hazards - (alive * hazards).sum(axis=0)) ** 2).sum(axis=0)
        direct = (alive * hazards * (k - 1) / (ages + self.shift)).sum(axis=0)
        return 100 * variance / (variance - direct)


def random_world(random, strata):
    """The strata differ by anything from nothing to a thousandfold."""
    spread = random.choice([0, 1, 2])
    parts = random.dirichlet(np.full(strata, 1.0))
    # As among newborns, the frailest strata are the smallest.
    frailties = np.sort(np.exp(spread * random.normal(size=strata)))[np.argsort(np.argsort(-parts))]
    levels = 10 ** random.uniform(-3.3, -1.7) * frailties / (parts @ frailties)
    powers = random.uniform(0.1, 0.8) + 0.05 * spread * random.uniform(-0.5, 0.5, strata)
    return World(parts, levels, powers, shift=10 ** random.uniform(-2, 0))
