"""The built-in data sets: observed where they have been fetched, and otherwise graduated."""

from neomort.datasets import embedded, store
from neomort.datasets.catalogue import CATALOGUE, DEFAULT_DATA, DataSet, find
from neomort.lifetable import LifeTable

__all__ = ["CATALOGUE", "DEFAULT_DATA", "DataSet", "find", "finest_table"]


def finest_table(dataset: DataSet) -> LifeTable:
    return store.read(dataset) or embedded.read(dataset)
