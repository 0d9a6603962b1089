"""Delimited text, streamed in blocks."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice

import polars as pl

from neomort.errors import DataError
from neomort.readers.formats.decoding import lines_of
from neomort.readers.formats.grid import TOP_ROWS, Body, Row, find_header, usual_length
from neomort.readers.log import Log
from neomort.readers.options import Options
from neomort.readers.sheet import Piece, Sheet, key_of
from neomort.readers.sources import Source
from neomort.readers.synonyms import role_named

_DELIMITERS = "\t", ";", "|", ","
_MAX_TOP_LINES = 50 * TOP_ROWS  # with the empty ones
# Cells between runs of spaces; and between runs of two or more, where labels hold spaces.
_SPACED = {" ": re.compile(r'"([^"]*)"|(\S+)'), "  ": re.compile(r'"([^"]*)"|(\S+(?: \S+)*)')}


def open_text(source: Source, options: Options) -> Sheet:
    file = source.name
    start, top = _top(source, options)
    separator = _separator(
        list(islice(filter(str.strip, top.split("\n", _MAX_TOP_LINES)[:-1]), TOP_ROWS))
    )
    rows = islice(_rows(file, top, start, separator), _MAX_TOP_LINES)
    filled = (row for row in rows if any(row[1]))
    header = find_header(file, list(islice(filled, TOP_ROWS)), options.header)

    def pieces(columns: Sequence[int], log: Log) -> Iterator[Piece]:
        body, first = Body(file, header, columns, log), 1
        for block in lines_of(source, options.encoding, log):
            for part in _after_header(block, header.row + 2 - first):
                yield _piece(part, first, separator, body)
                first += part.count("\n")

    return Sheet(
        file, header.names, pieces, separator=separator, headed=header.found, title=header.title
    )


def _top(source: Source, options: Options) -> tuple[int, str]:
    """Return the number of the first line that is not empty, and a block that starts with it."""
    first = 1
    for block in lines_of(source, options.encoding, Log()):
        top = block.lstrip("\n")
        first += len(block) - len(top)
        if top:
            return first, top
    return first, ""


def _after_header(block: str, lines: int) -> list[str]:
    """Split a block after so many lines, so that the rest of it can be read the quick way."""
    if lines <= 0:
        return [block]
    rest = block.split("\n", lines)[-1]
    above = block.removesuffix(rest)
    return [above, rest] if rest and above.count('"') % 2 == 0 else [block]


def _piece(block: str, first: int, separator: str, body: Body) -> Piece:
    """Return a block's rows of data, the quick way if each line is plainly one or is empty."""
    lines = pl.Series([block.removesuffix("\n")]).str.split("\n").explode()
    if '"' in block and (lines.str.count_matches('"', literal=True) % 2 == 1).any():
        return body.piece(_rows(body.file, block, first, separator))  # a cell may span lines
    numbers = pl.int_range(first, first + len(lines), eager=True)
    if (is_empty := lines.str.strip_chars(f" \t{separator}") == "").any():
        body.log.set_aside(body.file, numbers.filter(is_empty), "empty")
        lines, numbers = lines.filter(~is_empty), numbers.filter(~is_empty)
        block = lines.str.join("\n").item() + "\n" if len(lines) else ""
    is_inside = block and first > body.header.row + 1 and not body.footer
    if (
        is_inside
        and separator in _DELIMITERS
        and (cells := _regular(block, lines, separator, body))
    ):
        return numbers, cells
    rows = _rows(body.file, block, first, separator)
    return body.piece((number, cells) for number, (_, cells) in zip(numbers, rows, strict=False))


def _separator(lines: list[str]) -> str:
    """Return the separator that gives the most rows the same number of cells."""
    scores = {}
    for separator in *_DELIMITERS, *_SPACED:
        rows = [_cells(line[:100_000], separator) for line in lines if line.strip()]
        length = usual_length(rows)
        scores[separator] = sum(len(cells) == length for cells in rows) if length > 1 else 0
        if separator == "|" and max(scores.values()) > max(1, len(rows) // 2):
            break  # commas and spaces are then parts of labels and numbers
    best = max(scores, key=scores.__getitem__)
    if best in _SPACED and role_named(key_of(lines[0])) == "age":
        return ","  # one column, of ages such as `3 days`
    return best if scores[best] > 1 or len(lines) < 4 else ","


def _cells(line: str, separator: str) -> list[str]:
    if separator in _SPACED:
        return [inside or bare for inside, bare in _SPACED[separator].findall(line)]
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _rows(file: str, block: str, first: int, separator: str) -> Iterator[Row]:
    if separator in _SPACED:
        lines = block.removesuffix("\n").split("\n")
        yield from ((n, _cells(line, separator)) for n, line in enumerate(lines, first))
        return
    reader = csv.reader(io.StringIO(block), delimiter=separator, skipinitialspace=True)
    number = first
    try:
        for cells in reader:
            after = first + reader.line_num
            # An unclosed quote swallows the rows that follow it.
            if after > number + 1 and any(_holds_rows(cell, separator) for cell in cells):
                raise csv.Error
            yield number, cells
            number = after
    except csv.Error:
        raise DataError(f'{file}, row {number}: a quote (") is opened but not closed.') from None


def _holds_rows(cell: str, separator: str) -> bool:
    lines = cell.split("\n")[1:]
    return any(separator in line.replace(", ", " ") for line in lines) or len(lines) > 20


def _regular(block: str, lines: pl.Series, separator: str, body: Body) -> list[pl.Series] | None:
    """Read a block quickly, or return None unless every line is plainly a row of data."""
    header, mark = body.header, re.escape(separator).replace("\\\t", "\t")
    if header.length != len(header.names):
        return None
    bare = lines
    if '"' in block:
        if f'{separator} "' in block:
            return None
        bare = lines.str.replace_all(r'"[^"]*"', "q")
    odd = rf'"|^# |^[^{mark}]*[\s{mark}]*$' if header.length > 2 else rf'"|^# |^\D*{mark}?\s*$'
    if (
        (bare.str.count_matches(separator, literal=True) != header.length - 1).any()
        or bare.str.contains(odd).any()
        or _repeats(lines, header.names)
    ):
        return None
    try:
        frame = pl.read_csv(
            block.encode(),
            has_header=False,
            separator=separator,
            infer_schema=False,
            columns=list(body.columns),
        )
    except pl.exceptions.PolarsError:
        return None
    return frame.get_columns() if len(frame) == len(lines) else None


def _repeats(lines: pl.Series, names: Sequence[str]) -> bool:
    first, last = (lines.str.contains(name, literal=True) for name in (names[0], names[-1]))
    return (first & last).any()
