"""A data set's raw counts, as they are converted, stored and graduated."""

from dataclasses import dataclass, replace

from neomort.arrays import Floats
from neomort.datasets.catalogue import DataSet
from neomort.lifetable import LifeTable, Strata


@dataclass(frozen=True)
class Counts:
    strata: Strata
    breaks: Floats
    at_risk: Floats
    deaths: Floats
    exposure: Floats
    censored: Floats

    def to_table(self, dataset: DataSet, graduated: bool = False) -> LifeTable:
        table = LifeTable.from_counts(**vars(self), scale=dataset.scale)
        return replace(table, dataset=dataset.id, graduated=graduated)
