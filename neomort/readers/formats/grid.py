"""Rows as people lay them out: titles above the header, empty rows, notes below."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import polars as pl

from neomort.errors import ChoiceError, DataError, quoted
from neomort.readers.dates import is_date
from neomort.readers.log import Log
from neomort.readers.sheet import BLANKS, Piece, key_of, tidy
from neomort.readers.synonyms import is_year, role_named

Row = tuple[int, list[str]]  # its number in the file, and its cells
TOP_ROWS = 200

_FIGURE = re.compile(r"[-+−]?[.,]?\d[\d.,' \xa0\u202f/:-]*([eE][-+]?\d+)?")
_AGE_GROUP = re.compile(r"([0-9]{1,3}) ?- ?([0-9]{1,3})")
_UNIT = re.compile(r"(?i)\(?(no\.|number|rate|years|persons|%)\)?")  # in a row below the names
_REMARK = re.compile(r"(?i)#\s|(data )?(sources?|notes?|fonte|fuente|quelle|totals?)\b|[*©]")


def is_figure(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(cell.strip()))


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in map(str.strip, cells) if cell]


def usual_length(rows: Sequence[list[str]]) -> int:
    """Return how many cells the rows of data have."""
    several = [cells for cells in rows if len(cells) > 1]
    lengths = Counter(len(cells) for cells in several if any(map(is_figure, cells)))
    return max(lengths or Counter(map(len, rows)), key=lengths.__getitem__, default=0)


@dataclass(frozen=True)
class Header:
    names: list[str]
    row: int  # the last before the data
    found: bool  # or else the names are made up
    length: int  # of a row, with any empty cells at its end
    title: str  # the text above it


def find_header(file: str, top: Sequence[Row], given: Sequence[str]) -> Header:
    """Take the first full row, unless a later one is more like a header. `given` renames it."""
    top = [(n, cells) for n, cells in top if _filled(cells) and not cells[0].startswith("# ")]
    if not top:
        raise DataError(f"{file} has no rows of data.")
    length = usual_length([cells for _, cells in top])
    length = length or Counter(len(cells) for _, cells in top).most_common(1)[0][0]
    fullest = max(len(_filled(cells[:length])) for _, cells in top)

    def merit(cells: list[str]) -> tuple[int, bool]:
        return sum(role_named(key_of(cell)) is not None for cell in cells), len(cells) == length

    def is_full(cells: list[str]) -> bool:
        is_named = len(cells) == length == 2 and not cells[0] and merit(cells)[0] > 0
        return is_named or len(_filled(cells)) >= max(fullest / 2, min(fullest, 2))

    full = [row for row in top if is_full(row[1])]
    number, names = full[0]
    for later, cells in full[1:]:
        has_figures = any(is_figure(cell) or is_date(cell) for cell in cells)
        is_too_long = len(_filled(names)) > length == len(cells) and not has_figures
        is_title = is_too_long or (len(names) not in (length, length - 1) and not merit(names)[0])
        if (merit(cells) > merit(names) and not has_figures) or is_title:
            number, names = later, cells
        if has_figures:
            break

    first = number
    if joined := _of_two_rows(top, number):
        first, number, names = joined
    below = [cells for later, cells in top if later > number and len(cells) == length]
    found = bool(merit(names)[0]) or not any(map(is_figure, names)) or _heads_series(names, below)
    title = " ".join(cell for above, cells in top if above < first for cell in _filled(cells))
    if found and below and all(map(_UNIT.fullmatch, _filled(below[0]))):
        number = next(later for later, cells in top if cells is below[0])
    if not found:
        names, number = [""] * length, number - 1
    elif len(names) == length - 1 and _has_row_names(below):
        names = ["", *names]
    while found and not names[-1].strip() and not any(_filled(c[len(names) - 1 :]) for c in below):
        names = names[:-1]
    if given and len(given) != len(names):
        message = f"--header gives {len(given)} names, but {file} has {len(names)} columns."
        raise ChoiceError("header", message)
    names = [
        tidy(name) or ("" if found else f"column{i + 1}") for i, name in enumerate(given or names)
    ]
    return Header(names, number, found or bool(given), length, tidy(title[:1000]))


def _of_two_rows(top: Sequence[Row], number: int) -> tuple[int, int, list[str]] | None:
    """Join a row of names to the row above, whose names may each span several columns.

    Return both rows' numbers and the joined names. One of the two is the row `number`.
    """
    place = [own for own, _ in top].index(number)
    for above in range(max(place - 1, 0), min(place + 1, len(top) - 2)):
        (first, upper), (last, lower) = top[above : above + 2]
        upper, lower = ([cell.strip() for cell in row] for row in (upper, lower))
        repeats = [c for c, name in enumerate(lower) if name and lower.count(name) > 1]
        data = [cells for _, cells in top[above + 2 : above + 4] if len(cells) == len(lower)]
        are_names = not any(is_figure(cell) and not is_year(cell) for cell in upper + lower)
        is_spanning = len(set(upper)) < len(upper) or len(upper) < len(lower)
        named = [c for c, name in enumerate(lower) if name and name.lower() not in BLANKS]
        is_below = bool(upper[0]) and not lower[0] and len(named) == len(_filled(lower)) > 1
        figures = repeats[-2:] or named
        heads_figures = any(all(is_figure(cells[c]) for c in figures) for cells in data)
        if not ((repeats or is_below) and are_names and is_spanning and heads_figures):
            continue
        upper += [""] * (len(lower) - len(upper))
        spans = list(accumulate(upper, _or_left))
        spans = ["" if span.lower() in ("number", "numbers") else span for span in spans]
        names = [
            f"{spans[c]} {name}" if c in repeats else name or upper[c]
            for c, name in enumerate(lower)
        ]
        is_under_age = any(role_named(key_of(spans[c])) == "age" for c in repeats)
        if len({names[c] for c in repeats}) == len(repeats) and not is_under_age:
            return first, last, names
    return None


def _or_left(left: str, cell: str) -> str:
    return cell or left


def _heads_series(cells: list[str], below: list[list[str]]) -> bool:
    """Say whether the row's figures are the years, or the ages, that head its columns."""
    figures = [cell.strip() for cell in cells if is_figure(cell)]
    if is_figure(cells[0]):
        return False
    groups = [match for figure in figures if (match := _AGE_GROUP.fullmatch(figure))]
    if len(groups) > 1 and all(0 <= int(b[1]) - int(a[2]) <= 1 for a, b in pairwise(groups)):
        return True
    if not all(figure.isascii() and figure.isdigit() for figure in figures):
        return False
    ages = list(map(int, figures))
    single, fives = list(range(len(ages))), list(range(0, 5 * len(ages), 5))
    if len(ages) > 3 and ages in (single, fives, [0, 1, *fives[1:-1]]):
        return True
    # A column of years in a file without a header has years below it too.
    under = [cell for row in below for cell, head in zip(row, cells, strict=False) if is_year(head)]
    are_years = all(map(is_year, figures)) and len(set(figures)) == len(figures)
    return are_years and not all(map(is_year, under))


def _has_row_names(rows: list[list[str]]) -> bool:
    """Say whether the rows start with R's row names, which have no heading."""
    return [cells[0] for cells in rows] == [str(n + 1) for n in range(len(rows))] and any(
        cells[-1].strip() for cells in rows
    )


class Body:
    """Tells rows of data from the rest, in the order of the file."""

    def __init__(self, file: str, header: Header, columns: Sequence[int], log: Log) -> None:
        self.file, self.header, self.columns, self.log = file, header, columns, log
        self.footer: Row | None = None  # its first row, once that has been seen
        self._headings: list[str] = []

    def piece(self, rows: Iterable[Row]) -> Piece:
        kept = []
        for row in rows:
            if reason := self._why_not_data(*row):
                self.log.set_aside(self.file, [row[0]], reason)
            elif row[0] > self.header.row:
                kept.append(row)
        cells = [pl.Series([row[c] for _, row in kept], dtype=pl.String) for c in self.columns]
        return pl.Series([number for number, _ in kept], dtype=pl.Int64), cells

    def _why_not_data(self, number: int, cells: list[str]) -> str:
        if not any(map(str.strip, cells)):
            return "empty"
        if number <= self.header.row:
            is_header = number == self.header.row and not any(map(is_figure, cells[:1]))
            self._headings = cells
            return "" if is_header and self.header.found else "above the table"
        if cells == self._headings:
            return "the header again"
        if cells[0].startswith("# "):
            return "a comment"
        width = len(self.header.names)
        fits = len(cells) == width or (len(cells) > width and not _filled(cells[width:]))
        if self._is_remark(cells, fits):
            self.footer = self.footer or (number, cells)
            return "notes below the table"
        if self.footer:
            raise DataError(
                f"{self.file}, row {self.footer[0]}: {quoted(_filled(self.footer[1])[0])} is not "
                f"a row of data, but data go on in row {number}. Mend or remove it; a file "
                "must hold one table, with a column for each factor."
            )
        if not fits:
            raise DataError(
                f"{self.file}, row {number}: {quoted(' | '.join(cells))} has {len(cells)} cells, "
                f"but the table has {width} columns. The file may be cut short, or a cell may "
                "hold the separator without quotes around it."
            )
        return ""

    def _is_remark(self, cells: list[str], fits: bool) -> bool:
        first = cells[0].strip()
        if fits and len(cells) > 1 and cells[1].strip() and not self.footer:
            return False
        filled = _filled(cells)
        if len(filled) == 1:
            is_value = is_figure(filled[0]) or is_date(filled[0])
            return not is_value and len(self.header.names) > 1 and bool(first or self.footer)
        if fits:
            return bool(self.footer) and not any(map(is_figure, cells))
        return bool(self.footer or _REMARK.match(first)) or not any(map(is_figure, cells))
