"""The same records as NBER publishes them, with a named column for each field."""

import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from functools import partial

import numpy as np
import polars as pl

from neomort.errors import DataError
from neomort.readers.log import Log
from neomort.readers.nchs.files import Coded, LinkedFile, Records
from neomort.readers.nchs.layouts import Field, Layout, layout_named, layout_of, layouts
from neomort.readers.options import Options
from neomort.readers.sheet import Batch, Sheet
from neomort.util.arrays import Indices

_NAMED_DENOMINATOR = re.compile(r"(?<![a-z])(d?us)?den(om[a-z]*|pub|plus)?(?![a-z])")
_DEATH_CERTIFICATE = {"dthyr", "dod_yy", "eanum"}  # columns that only a numerator has


def nber(sheet: Sheet, options: Options) -> LinkedFile | None:
    """Return the sheet as a linked file, if it has NBER's names for the columns."""
    year = next((sheet.find(name) for name in ("dob_yy", "biryr") if name in sheet.keys), None)
    if year is None or not {"restatus", "resstatb"} & set(sheet.keys):
        return None
    layout = layout_named(options.layout) if options.layout else _layout_of(sheet, year)
    ages = _columns(sheet, layout.items["days"][0])
    all_died = bool(ages) and not sheet.head.is_blank(ages[0]).any()
    # A denominator may be sorted with its deaths first.
    is_numerator = all_died and (
        bool(_DEATH_CERTIFICATE & set(sheet.keys))
        or not _NAMED_DENOMINATOR.search(sheet.file.lower())
    )
    return LinkedFile(sheet.file, layout, is_numerator, partial(_csv_batches, sheet))


def _layout_of(sheet: Sheet, column: int) -> Layout:
    """Return the layout of the latest year of birth, since a period file holds two."""
    cells = sheet.head.cells[column]
    years = cells.cast(pl.Float64, strict=False).cast(pl.Int64, strict=False).drop_nulls()
    found = list(filter(None, map(layout_of, years.unique().sort())))
    if not found:
        raise DataError(
            f"{sheet.file} has births of {cells[0]!r}, a year without a layout. Force one with "
            "--layout."
        )
    latest = layouts()[-1]
    return latest if all(_columns(sheet, field) for field in latest.link) else found[-1]


def _columns(sheet: Sheet, field: Field) -> list[int]:
    return [c for c, key in enumerate(sheet.keys) if any(fnmatchcase(key, n) for n in field.names)]


def _csv_batches(sheet: Sheet, fields: Sequence[Field], log: Log) -> Iterator[Records]:
    columns = {field.names: _columns(sheet, field) for field in fields}

    def coded(batch: Batch, field: Field) -> list[Coded]:
        return [_coded(sheet.names[c], batch.cells[c]) for c in columns[field.names]]

    def number(batch: Batch, field: Field) -> Indices:
        if not columns[field.names]:
            raise DataError(f"{sheet.file} lacks {field.names[0]}, which links births to deaths.")
        cells = batch.cells[columns[field.names][0]].cast(pl.Float64, strict=False)
        return cells.cast(pl.Int64, strict=False).fill_null(0).to_numpy()

    for batch in sheet.batches([c for found in columns.values() for c in found], log):
        yield Records(batch.rows.to_numpy(), partial(coded, batch), partial(number, batch))


def _coded(name: str, cells: pl.Series) -> Coded:
    texts = cells.unique().to_list()
    codes = cells.cast(pl.Enum(texts)).to_physical().to_numpy().astype(np.intp)
    return Coded(f"column {name!r}", codes, texts.__getitem__)
