"""A sheet that is held in memory while it is rearranged."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import polars as pl

from neomort.readers.log import Log
from neomort.readers.sheet import Piece, Sheet

Column = tuple[str, pl.Series]  # its name, and its cells
Part = dict[str, pl.Series | str]  # columns by name


@dataclass(frozen=True)
class Held:
    source: Sheet
    rows: pl.Series
    columns: list[Column]
    log: Log  # of reading the source

    @classmethod
    def of(cls, sheet: Sheet) -> "Held":
        batch = sheet.whole(log := Log())
        return cls(sheet, batch.rows, [(n, batch.cells[c]) for c, n in enumerate(sheet.names)], log)

    def sheet(self, columns: Sequence[Column], rows: pl.Series | None = None) -> Sheet:
        """Return a sheet of these columns. `rows` says where each row stood in the file."""

        def pieces(wanted: Sequence[int], log: Log) -> Iterator[Piece]:
            log.add(self.log)
            yield self.rows if rows is None else rows, [columns[c][1] for c in wanted]

        return replace(self.source, names=[name for name, _ in columns], pieces=pieces, orders={})

    def stacked(self, shared: Sequence[int], parts: Sequence[Part]) -> Sheet:
        """Return the `shared` columns once for each part. A part's text fills its column."""

        def cells(value: pl.Series | str) -> pl.Series:
            return pl.repeat(value, len(self.rows), eager=True) if isinstance(value, str) else value

        kept = [(self.columns[c][0], pl.concat([self.columns[c][1]] * len(parts))) for c in shared]
        own = [(name, pl.concat([cells(part[name]) for part in parts])) for name in parts[0]]
        return self.sheet(kept + own, pl.concat([self.rows] * len(parts)))
