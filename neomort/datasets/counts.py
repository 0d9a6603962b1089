"""A data set's raw counts, as they are converted, tabulated and stored."""

from dataclasses import dataclass, replace
from hashlib import sha256

import numpy as np

from neomort.datasets.catalogue import ILTS, DataSet
from neomort.lifetable import LifeTable, Strata
from neomort.lifetable.ages import HOUR
from neomort.util.arrays import Floats

# The tables of ilts.Rdata censor their survivors this long before the first birthday.
_CENSORED_EARLY = HOUR / 100


@dataclass(frozen=True)
class Counts:
    strata: Strata
    breaks: Floats
    at_risk: Floats
    deaths: Floats
    exposure: Floats
    censored: Floats
    # By gestational age only: the deaths that were fetal, and the live births.
    fetal_deaths: Floats | None = None
    live_births: Floats | None = None

    def to_table(self, dataset: DataSet, stand_in: bool = False) -> LifeTable:
        table = LifeTable.from_counts(
            self.breaks,
            at_risk=self.at_risk,
            deaths=self.deaths,
            exposure=self.exposure,
            censored=self.censored,
            strata=self.strata,
            scale=dataset.scale,
        )
        # A stored fit serves a stand-in too, and otherwise only the deaths that it was fitted to.
        deaths = self.deaths.astype("<i8")[:, : 0 if dataset.has_stand_in else None]
        digests = (
            sha256("/".join(levels).encode() + own.tobytes()).digest()
            for levels, own in zip(self.strata.labels(), deaths, strict=True)
        )
        signature = np.array([int.from_bytes(digest[:5]) for digest in digests], dtype=float)
        return replace(table, dataset=dataset.id, stand_in=stand_in, signature=signature)


@dataclass(frozen=True)
class Tally:
    """Deaths in the first hour, the rest of day 0 and each later day, as tabulated from records."""

    strata: Strata
    births: Floats | None  # a cause of death has none
    deaths: Floats

    @staticmethod
    def breaks_to(days: int) -> Floats:
        return np.array([0, HOUR, *range(1, days + 1)])

    def to_counts(self, dataset: DataSet) -> Counts:
        """Return the closed cohort, with deaths at mid-interval as in the papers' tables."""
        assert self.births is not None
        breaks = self.breaks_to(dataset.days)
        survivors = self.births[:, None] - self.deaths.cumsum(axis=1)
        exposure = (survivors + self.deaths / 2) * np.diff(breaks)
        censored = np.zeros_like(exposure)
        if dataset.source is ILTS:
            censored[:, -1] = survivors[:, -1]
            exposure -= censored * _CENSORED_EARLY
        return Counts(self.strata, breaks, survivors + self.deaths, self.deaths, exposure, censored)
