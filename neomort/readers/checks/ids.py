"""Records whose identifiers repeat, which would count one child as several births."""

import numpy as np
import polars as pl

from neomort.errors import DataError, quoted
from neomort.readers.log import Log, counted
from neomort.readers.plan import Plan
from neomort.readers.sheet import Batch, SkippableError


class Ids:
    """Remembers a file's ids as they stream past, at eight bytes each."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._column = plan, plan.one("id")
        self._hashes: list[pl.Series] = []
        self._copies = pl.Series(dtype=pl.Int64)
        if self._column is not None and plan.options.skip_bad_rows:
            self._copies = _repeats(plan, self._column).filter("is_copy")["row"]

    def without_copies(self, batch: Batch, log: Log) -> Batch:
        if self._copies.is_empty():
            return batch
        return batch.without(batch.rows.is_in(self._copies.implode()), log, "a copy of another row")

    def add(self, batch: Batch) -> None:
        if self._column is not None:
            self._hashes.append(batch.cells[self._column].hash())

    def refuse_repeats(self) -> None:
        if self._column is None or not self._hashes:
            return
        hashes = np.sort(pl.concat(self._hashes).to_numpy())
        if (hashes[1:] == hashes[:-1]).any():
            repeats = _repeats(self._plan, self._column)
            refuse(self._plan, repeats.filter(~pl.col("row").is_in(self._copies.implode())))


def refuse(plan: Plan, repeats: pl.DataFrame) -> None:
    """Refuse these rows, if there are any. Each has `row`, `id`, `first` and `is_copy`."""
    if repeats.is_empty():
        return
    name, are_copies = plan.sheet.names[plan.all("id")[0]], repeats["is_copy"].all()
    row = repeats.sort("is_copy", "row").row(0, named=True)
    found = (
        f"{plan.sheet.file}, row {row['row']}: the {name} {quoted(row['id'])} is also in row "
        f"{row['first']}. Ids repeat in {counted(len(repeats), 'row')}"
    )
    if are_copies:
        raise SkippableError(
            f"{found}, each a copy of an earlier one. --skip-bad-rows sets the copies aside."
        )
    raise DataError(
        f"{found}, and each row would count as a birth. Keep one row for each child, or give "
        "spells that do not overlap, with start and stop, and a death only in the last. Only if "
        f"these rows are different children, add --column '{name}=ignore'."
    )


def _repeats(plan: Plan, column: int) -> pl.DataFrame:
    """Read the file again, and return the rows whose id has come before."""
    sheet = plan.sheet
    columns = [c for c, key in enumerate(sheet.keys) if key or c == column]  # R numbers its rows

    def digested(batch: Batch) -> pl.DataFrame:
        content = pl.DataFrame({str(c): cells for c, cells in batch.cells.items()}).hash_rows()
        frame = pl.DataFrame({"row": batch.rows, "id": batch.cells[column], "content": content})
        return frame.filter(~batch.is_blank(column))

    rows = pl.concat(map(digested, sheet.batches(columns, Log())))
    rows = rows.filter(pl.col("id").is_duplicated()).with_columns(
        first=pl.col("row").first().over("id"), is_copy=~pl.col("content").is_first_distinct()
    )
    return rows.filter(pl.col("row") > pl.col("first"))
