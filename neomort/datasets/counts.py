"""A data set's raw counts, as they are converted, stored and graduated."""

from dataclasses import dataclass, replace
from hashlib import sha256

import numpy as np

from neomort.datasets.catalogue import DataSet
from neomort.lifetable import LifeTable, Strata
from neomort.util.arrays import Floats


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
        digests = (sha256("/".join(levels).encode()).digest() for levels in self.strata.labels())
        signature = np.array([int.from_bytes(digest[:5]) for digest in digests], dtype=float)
        return replace(table, dataset=dataset.id, stand_in=stand_in, signature=signature)
