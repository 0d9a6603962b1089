"""Data sets by id: the built-in ones, as fetched or else as shipped, and imported ones."""

from neomort.datasets import imported, shipped, store
from neomort.datasets.catalogue import CATALOGUE, DEFAULT_DATA, DataSet
from neomort.datasets.counts import Counts
from neomort.errors import ChoiceError, unknown
from neomort.lifetable import LifeTable

__all__ = [
    "CATALOGUE",
    "DEFAULT_DATA",
    "DataSet",
    "find",
    "finest_table",
    "is_stand_in",
    "raw_counts",
]


def find(name: str) -> DataSet:
    """Return the data set with this id.

    Links come through here, so a name is never a path, and no import is given away.
    """
    if name in CATALOGUE:
        return CATALOGUE[name]
    if not imported.has(name):
        raise ChoiceError("data", unknown("data set", name, CATALOGUE))
    return DataSet(name, name)


def is_stand_in(dataset: DataSet) -> bool:
    """Tell whether smoothed counts are in use, without reading them."""
    return dataset.has_stand_in and not store.has(dataset)


def raw_counts(dataset: DataSet) -> Counts:
    """Return the counts of a built-in data set."""
    return store.read_counts(dataset) if store.has(dataset) else shipped.read_counts(dataset)


def finest_table(dataset: DataSet) -> LifeTable:
    if dataset.id not in CATALOGUE:
        return imported.read(dataset.id)
    return store.read(dataset) or shipped.read(dataset)
