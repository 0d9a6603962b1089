"""Formats whose columns have types: Parquet, Stata, R, and pandas' own frames."""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import polars as pl

from neomort.errors import DataError, printable
from neomort.readers.formats.failures import read_as
from neomort.readers.log import Log
from neomort.readers.options import Options
from neomort.readers.sheet import HEAD_ROWS, Piece, Sheet, tidy
from neomort.readers.sources import Source
from neomort.util import progress

_BATCH_CELLS = 2_000_000


def open_parquet(source: Source, options: Options) -> dict[str, Callable[[], Sheet]]:
    file = source.name
    content = source.path or source.whole()
    with read_as("Parquet", file):
        scan = pl.scan_parquet(content, glob=False, hive_partitioning=False)
        types, count = scan.collect_schema().dtypes(), scan.select(pl.len()).collect().item()
        names = scan.collect_schema().names()

    def pieces(columns: Sequence[int], log: Log) -> Iterator[Piece]:
        step = max(HEAD_ROWS, _BATCH_CELLS // len(columns))
        for first in range(0, count, step):
            progress.report(f"Reading {file}", first / count)
            with read_as("Parquet", file):
                frame = scan.slice(first, step).select(pl.nth(*columns)).collect()
                cells = [_as_text(column) for column in frame]
            yield row_numbers(first, len(frame)), cells

    orders = {i: t.categories.to_list() for i, t in enumerate(types) if isinstance(t, pl.Enum)}
    return {"": lambda: Sheet(file, _names(names), pieces, orders)}


def open_stata(source: Source, options: Options) -> dict[str, Callable[[], Sheet]]:
    file = source.name
    content = source.path or source.whole()

    def reader() -> Any:
        # pandas refuses value labels that repeat, which surveys often have.
        opened = io.BytesIO(content) if isinstance(content, bytes) else content
        return pd.read_stata(opened, iterator=True, convert_categoricals=False)

    with read_as("a Stata file", file), reader() as stata:
        names, sets = list(stata.variable_labels()), stata.value_labels()
        # pandas has no public way to tell which labels belong to a column, or the rows' count.
        labels = [sets.get(name, {}) for name in stata._lbllist]
        count = stata._nobs

    def pieces(columns: Sequence[int], log: Log) -> Iterator[Piece]:
        step = max(1000, _BATCH_CELLS // len(names))
        with reader() as stata:
            for first in range(0, count, step):
                progress.report(f"Reading {file}", first / count)
                with read_as("a Stata file", file):
                    frame = stata.read(step)
                    if len(frame) < min(step, count - first):
                        raise EOFError
                    cells = [labelled(frame.iloc[:, c], labels[c]) for c in columns]
                yield row_numbers(first, len(frame)), cells

    orders = {i: [named[code] for code in sorted(named)] for i, named in enumerate(labels) if named}
    return {"": lambda: Sheet(file, _names(names), pieces, orders)}


def open_r(source: Source, options: Options) -> dict[str, Callable[[], Sheet]]:
    import rdata

    def moments(seconds: int) -> Callable[[Any, Any], Any]:
        return lambda values, _: pd.to_datetime(
            np.ma.filled(values.astype(float), np.nan) * seconds, unit="s"
        )

    content, is_single = source.whole(), not source.head.startswith(b"RD")
    with read_as("an R file", source.name):
        parsed = rdata.parser.parse_data(content, extension=".rds" if is_single else ".rda")
        classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": moments(86_400)}
        classes |= {"POSIXct": moments(1), "factor": _r_factor, "ordered": _r_factor}
        found = rdata.conversion.convert(parsed, classes)
    frames = dict(_frames_in(found))
    if not frames:
        raise DataError(f"{source.name} holds no data frame. Save one with saveRDS().")
    return {
        name: partial(
            from_pandas, f"{source.name} ({name})" if len(frames) > 1 else source.name, frame
        )
        for name, frame in frames.items()
    }


def _frames_in(found: object, name: str = "") -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the data frames, also from inside lists, each named as R would: `waves$w1`."""
    if isinstance(found, pd.DataFrame):
        yield name, found
    elif isinstance(found, Mapping | list):
        parts = found.items() if isinstance(found, Mapping) else enumerate(found, 1)
        for key, part in parts:
            yield from _frames_in(part, printable(f"{name}${key}" if name else str(key)))


def _r_factor(codes: Any, attributes: Mapping[str, Any]) -> pd.Categorical:
    """Convert a factor at once. rdata goes value by value, which takes seconds for a survey."""
    return pd.Categorical.from_codes(np.ma.filled(codes, 0).clip(0) - 1, attributes["levels"])


def from_pandas(file: str, frame: pd.DataFrame) -> Sheet:
    def pieces(columns: Sequence[int], log: Log) -> Iterator[Piece]:
        step = max(HEAD_ROWS, _BATCH_CELLS // len(columns))
        for first in range(0, len(frame), step):
            part = frame.iloc[first : first + step]
            yield row_numbers(first, len(part)), [labelled(part.iloc[:, c], {}) for c in columns]

    if frame.empty:
        raise DataError(f"{file} has no rows of data.")
    orders = {
        i: list(map(str, kind.categories))
        for i, kind in enumerate(frame.dtypes)
        if isinstance(kind, pd.CategoricalDtype)
    }
    return Sheet(file, _names(frame.columns), pieces, orders)


def _names(names: Sequence[object]) -> list[str]:
    return [tidy(str(name)) for name in names]


def row_numbers(before: int, count: int) -> pl.Series:
    return pl.int_range(before + 1, before + count + 1, eager=True)


def labelled(column: pd.Series, labels: Mapping[Any, str]) -> pl.Series:
    """Return the column as text, with each code that has a label replaced by it."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
        texts = _as_text(pl.Series(column.to_numpy()))
    else:
        codes, values = pd.factorize(column)
        names = [str(v).removesuffix(".0") if isinstance(v, float) else str(v) for v in values]
        texts = pl.Series([*names, ""], dtype=pl.String).gather(codes)
    return texts.replace({str(code): label for code, label in labels.items()}) if labels else texts


def _as_text(column: pl.Series) -> pl.Series:
    if column.dtype.is_float():
        return column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if column.dtype == pl.Duration:
        return (column.dt.total_milliseconds() / 86_400_000).cast(pl.String)
    if column.dtype.is_nested() or column.dtype == pl.Binary:
        return pl.repeat("", len(column), eager=True)
    return column.cast(pl.String)
