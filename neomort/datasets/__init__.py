"""Data sets by id: the built-in ones, observed if fetched and else graduated, and imported ones."""

from neomort.datasets import embedded, imported, store
from neomort.datasets.catalogue import CATALOGUE, DEFAULT_DATA, DataSet
from neomort.datasets.counts import Counts
from neomort.errors import ChoiceError, unknown
from neomort.lifetable import LifeTable

__all__ = ["CATALOGUE", "DEFAULT_DATA", "DataSet", "find", "finest_table", "raw_counts"]


def find(name: str) -> DataSet:
    """Links come through here, so a name is never a path, and no import is given away."""
    if name in CATALOGUE:
        return CATALOGUE[name]
    if not imported.has(name):
        raise ChoiceError("data", unknown("data set", name, CATALOGUE))
    return DataSet(name, name, source=None)


def raw_counts(dataset: DataSet) -> Counts:
    """Of a built-in data set."""
    return store.read_counts(dataset) if store.has(dataset) else embedded.read_counts(dataset)


def finest_table(dataset: DataSet) -> LifeTable:
    if not dataset.source:
        return imported.read(dataset.id)
    return store.read(dataset) or embedded.read(dataset)
