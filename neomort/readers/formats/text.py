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
from neomort.readers.sheet import Piece, Sheet
from neomort.readers.sources import Source

_DELIMITERS = "\t", ";", "|", ","
# Cells between runs of spaces; and between runs of two or more, where labels hold spaces.
_SPACED = {" ": re.compile(r'"([^"]*)"|(\S+)'), "  ": re.compile(r'"([^"]*)"|(\S+(?: \S+)*)')}


def open_text(source: Source, options: Options) -> Sheet:
    file = source.name
    top = next(lines_of(source, options.encoding, Log()), "")
    separator = _separator(top.split("\n", TOP_ROWS)[:TOP_ROWS])
    header = find_header(
        file, list(islice(_rows(file, top, 1, separator), TOP_ROWS)), options.header
    )

    def pieces(columns: Sequence[int], log: Log) -> Iterator[Piece]:
        body, first = Body(file, header, columns, log), 1
        for block in lines_of(source, options.encoding, log):
            inside = first > header.row + 1 and not body.footer and separator in _DELIMITERS
            regular = _regular(block, first, separator, body) if inside else None
            yield regular or body.piece(_rows(file, block, first, separator))
            first += block.count("\n")

    return Sheet(file, header.names, pieces, separator=separator, headed=header.found)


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


def _regular(block: str, first: int, separator: str, body: Body) -> Piece | None:
    """Read a block quickly, or return None unless every line is plainly a row of data."""
    header, mark = body.header, re.escape(separator).replace("\\\t", "\t")
    if header.length != len(header.names):
        return None
    lines = pl.Series(block.removesuffix("\n").split("\n"))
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
    if len(frame) != len(lines):
        return None
    return pl.int_range(first, first + len(frame), eager=True), frame.get_columns()


def _repeats(lines: pl.Series, names: Sequence[str]) -> bool:
    first, last = (lines.str.contains(name, literal=True) for name in (names[0], names[-1]))
    return (first & last).any()
