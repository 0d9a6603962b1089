"""Fetched tables in the user's folder: one NumPy archive for each data set."""

import json
import zipfile
import zlib
from functools import lru_cache
from pathlib import Path

import numpy as np

from neomort import paths
from neomort.datasets.catalogue import FETCHABLE, DataSet
from neomort.datasets.counts import Counts
from neomort.errors import DataError
from neomort.lifetable import LifeTable, Strata

FORMAT = 1
_ARRAYS = "breaks", "at_risk", "deaths", "exposure", "censored", "fetal_deaths", "live_births"


def folder() -> Path:
    return paths.home() / "observed"


def file_name(dataset: DataSet) -> str:
    return f"{dataset.id}.npz"


def has(dataset: DataSet) -> bool:
    return (folder() / file_name(dataset)).is_file()


def is_complete() -> bool:
    return all(map(has, FETCHABLE))


def write(directory: Path, dataset: DataSet, counts: Counts) -> None:
    about = {
        "format": FORMAT,
        "source_sha256": dataset.source and dataset.source.sha256,
        "levels": dict(zip(counts.strata.factors, counts.strata.levels, strict=True)),
    }
    np.savez_compressed(
        directory / file_name(dataset),
        about=json.dumps(about),
        codes=counts.strata.codes,
        **{name: getattr(counts, name) for name in _ARRAYS if getattr(counts, name) is not None},
    )


def read_counts(dataset: DataSet) -> Counts:
    path = folder() / file_name(dataset)
    try:
        with path.open("rb") as file, np.load(file) as archive:
            about = json.loads(str(archive["about"]))
            if about["format"] > FORMAT:
                raise DataError(f"{path} was written by a later neomort. Upgrade to read it.")
            levels = about["levels"]
            strata = Strata(tuple(levels), tuple(map(tuple, levels.values())), archive["codes"])
            return Counts(strata, *(archive[name] for name in _ARRAYS if name in archive))
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        message = f"The stored table {path} cannot be read. Run `neomort fetch` to restore it."
        raise DataError(message) from error


def read(dataset: DataSet) -> LifeTable | None:
    """Return the fetched table, or None if there is none."""
    path = folder() / file_name(dataset)
    if not path.is_file():
        return None
    status = path.stat()
    return _read_version(dataset, (path, status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=len(FETCHABLE))
def _read_version(dataset: DataSet, _version: object) -> LifeTable:
    return read_counts(dataset).to_table(dataset)
