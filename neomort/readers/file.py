"""A user's files, with the choices that settle how they are read."""

import math
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from neomort.errors import ChoiceError, quoted
from neomort.lifetable import LifeTable
from neomort.readers.log import Log
from neomort.readers.options import Options

Place = str | os.PathLike[str]
By = tuple[str, ...] | None
Breaks = tuple[float, ...] | str | None


class File:
    """One or more files, or data frames, to use wherever a data set is wanted.

    A bare path or frame will do where nothing needs saying. The table's `receipt` tells what was
    assumed, and an error names the option that settles what a file leaves open.

    Parameters
    ----------
    *files
        Paths or DataFrames. Several are read as one cohort.
    **options
        Those of `neomort import`, listed below, as text or as values.

    Other Parameters
    ----------------
    column
        What columns mean, where their names do not say: ``{"Alter": "age", "tot": "died"}``.
    cut
        Where to cut a column of numbers into groups: ``{"weight": [1500, 2500]}``.
    sheet
        The sheet of a workbook, or the data frame of an R file.
    counts
        What numbers under years or sexes are, such as "deaths"; or that for each file's name.
    exposure, births
        For a file of deaths alone: a file of person-years, or of births or their number.
    age_unit
        "hours", "days", "weeks", "months" or "years". The default is as labelled, or days.
    age_code
        The units that an age's first digit stands for, as in "1=days,2=months", or "brazil".
    age_kind
        Whether ages at death are "completed" units or "exact". Whole numbers count as completed.
    until
        The age or date at which follow-up, or an open last age group, ends.
    died
        The values that mark a death, or "all" if every record is one.
    per
        What probabilities or rates are per, such as 1000.
    skip_bad_rows
        Whether to set aside impossible records and copies, instead of stopping at the first.
    weight_kind
        "frequency" if weights count people, or "survey" if only their ratios matter.
    period
        For a birth history, the completed years before the interview: ``(0, 4)`` or "0-4".
    header
        Names for the columns of a file that has none.
    decimal, dates, encoding
        The decimal mark ("point" or "comma"), the order of dates ("dmy" or "mdy") and the
        encoding, where the file leaves them open.
    layout, gestation, foreign_residents
        For NCHS's files: a layout such as "nchs-2010", the "lmp" or "obstetric" measure of
        gestation, and whether to keep foreign residents.

    Examples
    --------
    >>> import neomort
    >>> import pandas as pd
    >>> records = pd.DataFrame({"Wochen": [0.5, 2.5, 4, 4], "tot": [1, 1, 0, 0]})
    >>> file = neomort.File(records, column={"Wochen": "age", "tot": "died"}, age_unit="weeks")
    >>> neomort.load(file, breaks=[0, 7, 28]).exposure
    array([[24.5, 52.5]])
    """

    def __init__(self, *files: Place | pd.DataFrame, **options: object) -> None:
        beside = {"person_years": options.pop("exposure", None)}
        if isinstance(births := options.get("births"), str | os.PathLike) and is_file(births):
            beside["births"] = options.pop("births")
        if not files:
            raise ChoiceError("data", "Name a file to read.")
        self._frames = [file for file in files if isinstance(file, pd.DataFrame)]
        self._paths: dict[Path, str] = {}
        for place in (file for file in files if not isinstance(file, pd.DataFrame)):
            self._add(place)
        counts = {
            self._add(str(place)): role for role, place in beside.items() if place is not None
        }
        read = Options.read(**options)
        named = {
            Path(name).name if name not in self._paths.values() else name: role
            for name, role in read.counts.items()
        }
        self._options = replace(read, counts=counts | named)
        self._last: tuple[Options, LifeTable] | None = None

    def _add(self, place: Place) -> str:
        """Add a file, and return the name that messages call it by."""
        if not isinstance(place, str | os.PathLike):
            raise ChoiceError(
                "data",
                f"A File takes paths and data frames, not {type(place).__name__}. "
                "For a list of them, write File(*files).",
            )
        if "\0" in str(place):
            raise ChoiceError("data", f"{quoted(place)} is not a file's name.")
        path = Path(os.path.realpath(os.path.expanduser(place)))  # noqa: PTH111 (never raises)
        if path in self._paths:
            raise ChoiceError("data", f"{quoted(place)} is named twice. Name it once.")
        name = Path(place).name or str(place)
        self._paths[path] = f"{path.parent.name}/{name}" if name in self._paths.values() else name
        return self._paths[path]

    def __repr__(self) -> str:
        return (
            f"<File: {', '.join([*self._paths.values(), *['a data frame'] * len(self._frames)])}>"
        )


def is_file(place: Place) -> bool:
    return os.path.isfile(os.path.expanduser(place))  # noqa: PTH111, PTH113 (these never raise)


def table_in(file: File, by: By, breaks: Breaks, reach: float = 0) -> LifeTable:
    """Return the file's table. The last one is remembered, since several fits may ask for it."""
    options = replace(file._options, by=by, breaks=breaks, reach=reach)
    if not file._last or file._last[0] != options:
        file._last = options, read(file._paths, options, frames=file._frames)
    return file._last[1]


def last_table(file: File) -> LifeTable | None:
    return file._last[1] if file._last else None


def read(
    paths: Mapping[Path, str],
    options: Options,
    max_bytes: float = math.inf,
    frames: list[pd.DataFrame] | None = None,
) -> LifeTable:
    # Imported here, so that only those who read files wait for Polars.
    from neomort.readers import reading
    from neomort.readers.formats.frames import from_pandas
    from neomort.readers.opening import open_files

    log = Log()
    opened = open_files(paths, options, log, max_bytes)
    for frame in frames or ():
        opened.add(from_pandas("The data frame", frame), options)
    return reading.read(opened, options, log)
