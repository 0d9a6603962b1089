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

    The options are those of `neomort import`, as in `File("kids.dta", age_unit="months")`.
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
