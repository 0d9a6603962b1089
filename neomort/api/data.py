"""Listing, fetching, loading, keeping and deleting data."""

import os
import shutil
import warnings

import pandas as pd

from neomort import paths
from neomort.analysis import inventory
from neomort.api.arguments import Ages, Data, Factors, Where, ask, read_id
from neomort.datasets import imported
from neomort.errors import ChoiceError, quoted
from neomort.lifetable import LifeTable
from neomort.readers.file import File
from neomort.util.options import read_switch
from neomort.util.progress import report


def list_datasets() -> pd.DataFrame:
    """List the data sets, built in and imported.

    Returns
    -------
    DataFrame
        One row for each: `id`, `counts` (observed or graduated), `births`, `deaths` and
        `factors`. An imported data set that cannot be read is left out, with a warning.

    Examples
    --------
    >>> import neomort
    >>> neomort.list_datasets().loc[0, ["id", "factors"]].tolist()
    ['us-neonatal-2008-2012', 'gestation,birthweight,apgar']
    """
    found = inventory.take()
    for problem in found.problems:
        warnings.warn(problem, stacklevel=2)
    return found.frame


def fetch(from_: str | os.PathLike[str] | None = None) -> None:
    """Get Jonas Schöley's observed tables (6.5 MB), which replace the graduated ones.

    They are checked against their published checksums and kept in `NEOMORT_HOME`, so once is
    enough. A failure changes nothing.

    Parameters
    ----------
    from_
        A folder or an http(s) address that holds the four files by name. The default is
        `NEOMORT_FETCH_FROM`, or else the author's repositories on GitHub.

    Examples
    --------
    Plain ``neomort.fetch()`` downloads them. A folder must have the files:

    >>> import neomort
    >>> neomort.fetch("no-such-folder")
    Traceback (most recent call last):
    neomort.errors.FetchError: no-such-folder is neither a folder nor an http(s) address. ...
    """
    # Imported here, so that only those who fetch wait for Requests.
    from neomort.datasets.fetch import fetch

    if not isinstance(from_, str | os.PathLike | None):
        raise ChoiceError("from", f"{quoted(from_)} is neither a folder nor an http(s) address.")
    origin = os.fspath(from_) if from_ else os.environ.get("NEOMORT_FETCH_FROM")
    fetch(origin or None, report)


def load(
    data: Data, *, by: Factors = None, where: Where = None, ages: Ages = None, breaks: Ages = None
) -> LifeTable:
    """Load a data set or a file, or a part of it, as a life table.

    Every other function takes these five arguments in the same way. Ages are in days, or text
    such as "1h", "3mo" and "5y".

    Parameters
    ----------
    data
        An id from `list_datasets`, a path, a `File`, a DataFrame or a `LifeTable`. Files and
        frames may hold individual records or counts.
    by
        The factors that define strata, outermost first, or "none". The others are pooled.
        The default keeps all.
    where
        The levels to keep, as in ``{"apgar": [9, 10]}`` or "sex=Female".
    ages
        The ages to keep, from the first up to but not including the second: ``(0, 7)`` or "0-7".
    breaks
        The bounds of wider age intervals, as in ``[0, 1, 7, 28]``. Ages outside them are dropped.
        "finest" keeps the first hour apart in data sets that have it.

    Returns
    -------
    LifeTable
        One that comes from a file has a `receipt`, which says what was read and assumed.

    Examples
    --------
    >>> import neomort
    >>> table = neomort.load("us-neonatal-2008-2012", by="gestation", breaks=[0, 1, 7, 28])
    >>> table.factors, table.deaths.shape
    (('gestation',), (5, 3))
    """
    return ask(data, by=by, where=where, ages=ages, breaks=breaks)[1]


def import_data(
    data: Data, name: str, *, by: Factors = None, breaks: Ages = None, replace: bool = False
) -> LifeTable:
    """Keep your own counts as a data set, for every function, command and page.

    Only counts are stored, in `NEOMORT_HOME`; individual records are not.

    Parameters
    ----------
    data
        A path, a `File`, a DataFrame or a `LifeTable` of your own.
    name
        The data set's id: up to 64 of a-z, 0-9, - and _.
    by, breaks
        The factors and age intervals to keep, as in `load`.
    replace
        Whether to overwrite a data set of this name.

    Returns
    -------
    LifeTable
        The table that was stored.

    Examples
    --------
    >>> import neomort
    >>> table = neomort.LifeTable.from_counts([0, 7, 28], at_risk=[1000, 990], deaths=[10, 4])
    >>> _ = neomort.import_data(table, "my-cohort")
    >>> neomort.load("my-cohort").deaths
    array([[10.,  4.]])
    """
    replace = read_switch("replace", replace)
    name = imported.checked_id(read_id("name", name), replace)
    table = load(File(data) if isinstance(data, str) else data, by=by, breaks=breaks)
    if table.dataset or table.scale.origin:
        raise ChoiceError("data", "Only your own tables, by age since birth, can be imported.")
    imported.write(name, table, replace)
    return table


def delete_data(name: str) -> None:
    """Delete an imported data set. The files that it came from stay as they are.

    Parameters
    ----------
    name
        The data set's id.

    Examples
    --------
    >>> import neomort
    >>> table = neomort.LifeTable.from_counts([0, 28], at_risk=[1000], deaths=[14])
    >>> _ = neomort.import_data(table, "draft")
    >>> neomort.delete_data("draft")
    >>> "draft" in neomort.list_datasets()["id"].tolist()
    False
    """
    imported.delete(read_id("name", name))
    # Only a running dashboard can tell which of its results came from this data set.
    shutil.rmtree(paths.cache("results"), ignore_errors=True)
