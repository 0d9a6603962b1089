"""A table in any format, as batches of text cells that know where they came from."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import polars as pl

from neomort.errors import ChoiceError, DataError, printable, quoted
from neomort.readers.limits import MAX_CELLS, MAX_COLUMNS
from neomort.readers.log import Log
from neomort.util.safe_csv import unguarded

HEAD_ROWS = 10_000  # guesses are made from these; every row is checked against them
_BATCH_ROWS = 100_000
BLANKS = ["", "na", "n/a", "nan", "null", ".", "<na>", "nat", "(missing)"]
_BLANK = f"(?i)^({'|'.join(map(re.escape, BLANKS))})$"


def tidy(text: str) -> str:
    return unguarded(printable(" ".join(unicodedata.normalize("NFC", text).split())))


def key_of(name: str) -> str:
    """Return a column's name without its letter case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "_", tidy(name).casefold()).strip("_")


class CellError(DataError):
    """Some of a batch's rows have a cell that cannot be right."""

    def __init__(
        self, message: str, faulty: pl.Series, name: str, why: str, skippable: bool
    ) -> None:
        super().__init__(message)
        self.faulty = faulty
        self.reason = f"{quoted(name)} {why.partition('. ')[0].rstrip('.')}"
        # Where an option is the way out, the reading is at fault and not the rows.
        self.skippable = skippable or "--" not in why

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return DataError, (str(self),)


class SkippableError(ChoiceError, DataError):
    """A few records are at fault, and --skip-bad-rows would set them aside."""

    def __init__(self, message: str) -> None:
        super().__init__("skip_bad_rows", message)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return SkippableError, (str(self),)


@dataclass(frozen=True)
class Batch:
    file: str
    names: Sequence[str]
    rows: pl.Series  # numbered as the user's own program shows them
    cells: Mapping[int, pl.Series]  # by column; trimmed, and never null

    def __len__(self) -> int:
        return len(self.rows)

    def is_blank(self, column: int) -> pl.Series:
        return self.matches(column, _BLANK)

    def matches(self, column: int, pattern: str) -> pl.Series:
        return self.cells[column].str.contains(pattern)

    def with_cells(self, column: int, cells: pl.Series) -> "Batch":
        return Batch(self.file, self.names, self.rows, {**self.cells, column: cells})

    def where(self, keep: pl.Series) -> "Batch":
        cells = {column: values.filter(keep) for column, values in self.cells.items()}
        return Batch(self.file, self.names, self.rows.filter(keep), cells)

    def without(self, unwanted: pl.Series, log: Log, reason: str) -> "Batch":
        if not unwanted.any():
            return self
        log.set_aside(self.file, self.rows.filter(unwanted).unique().sort(), reason)
        return self.where(~unwanted)

    def refuse(self, column: int, faulty: pl.Series, why: str, skippable: bool = False) -> None:
        """Stop at the first faulty cell, if there is one."""
        if faulty.any():
            faulty = faulty.fill_null(False)
            first = faulty.arg_true()[0]
            value = self.cells[column][first]
            message = (
                f"{self.file}, row {self.rows[first]}, column {quoted(self.names[column])}: "
                f"{quoted(value) if value else 'an empty cell'} {why}"
            )
            raise CellError(message, faulty, self.names[column], why, skippable)

    def mapped(self, column: int, read: Callable[[str], Any], kind: Any) -> pl.Series:
        """Return `read` of each cell. It runs once for each different one."""
        cells = self.cells[column]
        texts = cells.unique()
        values = pl.Series([read(text) for text in texts], dtype=kind)
        return cells.replace_strict(texts, values, return_dtype=kind) if len(texts) else values


# The row numbers, and the cells of the columns asked for.
Piece = tuple[pl.Series, list[pl.Series]]


@dataclass(frozen=True)
class Sheet:
    file: str
    names: Sequence[str]
    pieces: Callable[[Sequence[int], Log], Iterator[Piece]]
    orders: Mapping[int, Sequence[str]] = field(default_factory=dict)  # of categorical columns
    separator: str | None = None  # of text; other formats have real numbers
    headed: bool = True
    title: str = ""  # the text above its header

    def __post_init__(self) -> None:
        if len(self.names) > MAX_COLUMNS:
            raise DataError(
                f"{self.file} has {len(self.names):,} columns, and at most {MAX_COLUMNS:,} are "
                "read. Save the ones that you need."
            )

    @cached_property
    def keys(self) -> list[str]:
        return [key_of(name) for name in self.names]

    def batches(
        self, columns: Sequence[int], log: Log, least: int = _BATCH_ROWS
    ) -> Iterator[Batch]:
        """Yield these columns in batches. Each but the last has at least `least` rows."""
        columns = sorted(set(columns))
        held: list[Piece] = []
        for piece in self.pieces(columns, log):
            held.append(piece)
            if sum(len(rows) for rows, _ in held) >= least:
                yield self._batch(columns, held)
                held = []
        if any(len(rows) for rows, _ in held):
            yield self._batch(columns, held)

    def _batch(self, columns: Sequence[int], pieces: list[Piece]) -> Batch:
        cells = {
            column: pl.concat([own[i] for _, own in pieces], rechunk=True)
            .fill_null("")
            .str.strip_chars()
            for i, column in enumerate(columns)
        }
        return Batch(self.file, self.names, pl.concat([rows for rows, _ in pieces]), cells)

    def first_rows(self, log: Log, most: int) -> Batch:
        batch = next(self.batches(range(len(self.names)), log, most), None)
        if batch is None:
            raise DataError(f"{self.file} has no rows of data.")
        return batch.where(pl.int_range(len(batch), eager=True) < most)

    def whole(self, log: Log) -> Batch:
        batch = self.first_rows(log, MAX_CELLS + 1)
        if len(batch) > MAX_CELLS:
            raise DataError(f"{self.file} has over {MAX_CELLS:,} rows, too many for a life table.")
        return batch

    @cached_property
    def head(self) -> Batch:
        rows = min(HEAD_ROWS, 2_000_000 // len(self.names))
        return self.first_rows(Log(), rows)

    def sample(self, column: int) -> pl.Series:
        """Return the column's first cells that are not blank."""
        return self.head.cells[column].filter(~self.head.is_blank(column))

    def find(self, name: str) -> int | None:
        """Find a column by its name, in any letter case, or by its number."""
        if name in self.names:
            return self.names.index(name)
        if key_of(name) and key_of(name) in self.keys:
            return self.keys.index(key_of(name))
        return int(name) - 1 if name in map(str, range(1, len(self.names) + 1)) else None
