"""The built-in data sets: observed where they have been fetched, and otherwise graduated."""

from neomort.datasets import embedded, store
from neomort.datasets.catalogue import CATALOGUE, DEFAULT_DATA, DataSet, find
from neomort.datasets.counts import Counts
from neomort.lifetable import LifeTable

__all__ = ["CATALOGUE", "DEFAULT_DATA", "DataSet", "find", "finest_table", "raw_counts"]


def raw_counts(dataset: DataSet) -> Counts:
    return store.read_counts(dataset) if store.has(dataset) else embedded.read_counts(dataset)


def finest_table(dataset: DataSet) -> LifeTable:
    return store.read(dataset) or embedded.read(dataset)
