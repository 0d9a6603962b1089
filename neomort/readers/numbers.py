"""Numbers as people write them. What could be read in two ways is refused."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import polars as pl

from neomort.readers.sheet import Batch, Sheet

_SPACED = r"^[-+]?\d{1,3}([ \u{a0}\u{202f}\u{2009}'’]\d{3})+([.,]\d+)?$"
_LARGEST = 1e15


def _grouped(by: str, mark: str) -> str:
    # Indian English groups by two above the thousands.
    return rf"^[-+]?[1-9]\d{{0,2}}(\{by}\d{{2}})*(\{by}\d{{3}})+(\{mark}\d*)?$"


def _with_mark(cells: pl.Series, mark: str) -> pl.Series:
    by = "," if mark == "." else "."
    cells = cells.str.replace("−", "-")
    cells = cells.str.replace_all(r"[^-+\d.,]", "").zip_with(cells.str.contains(_SPACED), cells)
    ungrouped = cells.str.replace_all(by, "", literal=True)
    sound = cells.str.contains(_grouped(by, mark)) | ~cells.str.contains(by, literal=True)
    values = ungrouped.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return values.set(~(sound & values.is_finite()).fill_null(False), None)


def loosely(cells: pl.Series) -> pl.Series:
    """Return the numbers with either decimal mark, for guessing what a column is."""
    return _with_mark(cells, ".").fill_null(_with_mark(cells, ","))


@dataclass(frozen=True)
class Numbers:
    mark: str | None  # the decimal mark, if anything shows it
    point_is_usual: bool
    thousands: frozenset[int] = frozenset()  # the columns that count in thousands

    @classmethod
    def of(cls, sheet: Sheet, columns: Iterable[int], decimal: str | None) -> "Numbers":
        """Learn the mark from the cells that can be read in one way only."""
        if decimal:
            return cls("." if decimal == "point" else ",", False)
        cells = pl.concat([pl.Series(dtype=pl.String), *map(sheet.sample, columns)])
        point, comma = (_with_mark(cells, mark).is_not_null() for mark in ".,")
        points, commas = (point & ~comma).sum(), (comma & ~point).sum()
        if sheet.separator is None and not commas:
            return cls("." if points or not cells.str.contains(",").any() else None, True)
        mark = "." if points > commas else "," if commas else None
        return cls(mark, sheet.separator != ";")

    def loosely(self, cells: pl.Series) -> pl.Series:
        """Return the numbers without refusing any, with the file's own mark where it fits."""
        if self.mark == "," or not (self.mark or self.point_is_usual):
            return _with_mark(cells, ",").fill_null(_with_mark(cells, "."))
        return loosely(cells)

    def parse(self, batch: Batch, column: int, people: bool = False) -> pl.Series:
        """Return the numbers, null where there is none. `people` seldom have three decimals."""
        if column in self.thousands:
            return (replace(self, thousands=frozenset()).parse(batch, column, people) * 1000).round(
                6
            )
        cells = batch.cells[column]
        plain = cells.cast(pl.Float64, strict=False)
        takes_point = self.mark == "." or (not self.mark and self.point_is_usual and not people)
        if (plain.is_finite().fill_null(False) | (cells == "")).all() and (
            takes_point or not cells.str.contains(".", literal=True).any()
        ):
            return plain
        if self.mark:
            return _with_mark(cells, self.mark)
        point, comma = _with_mark(cells, "."), _with_mark(cells, ",")
        unsure = point != comma
        batch.refuse(
            column,
            unsure & cells.str.contains(",", literal=True) if takes_point else unsure,
            "could have a decimal mark or a thousands separator. Say which mark the file uses "
            "for decimals, with --decimal point or --decimal comma.",
        )
        return point.fill_null(comma)

    def amounts(
        self, batch: Batch, column: int, people: bool = False, optional: bool = False
    ) -> pl.Series:
        """Return numbers from 0 up. An `optional` one is null where its cell is blank."""
        values = self.parse(batch, column, people)
        if values.has_nulls():
            faulty = values.is_null() & ~batch.is_blank(column) if optional else values.is_null()
            has_other_mark = loosely(batch.cells[column].filter(faulty).head(1)).is_not_null().any()
            mark = " with a decimal " + ("point" if self.mark == "." else "comma")
            why = f"is not a number{mark if has_other_mark else ''}."
            if people:  # a row that is left out would count as no deaths
                why += " Mend it; if it is unknown, remove that group at every age."
            batch.refuse(column, faulty, why)
        batch.refuse(column, values < 0, "is negative, which no age or count can be.")
        batch.refuse(column, values > _LARGEST, "is too large to be an age or a count.")
        return values
