"""Excel workbooks, old and new."""

import io
import re
import zipfile
from collections.abc import Callable
from functools import partial
from typing import Any

from neomort.errors import DataError, printable
from neomort.readers.formats.failures import read_as
from neomort.readers.formats.grid import TOP_ROWS, Body, find_header
from neomort.readers.limits import MAX_SHEET_CELLS, MAX_WHOLE_BYTES
from neomort.readers.options import Options
from neomort.readers.sheet import Sheet
from neomort.readers.sources import Source, too_large_to_hold

_KIND = "an Excel workbook"
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_ERROR_TYPE = re.compile(rb'(<(?:\w+:)?c\s[^<>]*?)\bt="e"')


def open_book(source: Source, options: Options) -> dict[str, Callable[[], Sheet]]:
    from python_calamine import CalamineWorkbook

    content = source.whole()
    with read_as(_KIND, source.name):
        if content.startswith(b"PK"):
            _check_size(content, source.name)
            content = _with_errors_as_text(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {
        printable(name): partial(_open_sheet, book, name, source.name, options)
        for name in book.sheet_names
    }


def _check_size(content: bytes, file: str) -> None:
    """Refuse a far-off cell, since a sheet is held in memory as a full rectangle."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise DataError(f"{file} is no .xlsx workbook. Save it as one, or as CSV.")
        if sum(member.file_size for member in archive.infolist()) > MAX_WHOLE_BYTES:
            raise too_large_to_hold(file)
        for name in archive.namelist():
            letters, rows = set(), 0
            for cell in _FILLED_CELL.finditer(archive.read(name)):
                letters.add(cell[1].upper())
                rows = max(rows, int(cell[2]))
            columns = (sum((c - 64) * 26**i for i, c in enumerate(n[::-1])) for n in letters)
            if rows * max(columns, default=0) > MAX_SHEET_CELLS:
                raise DataError(
                    f"A sheet of {file} spans more than {MAX_SHEET_CELLS:,} cells. "
                    "Delete stray cells far from the table, or save it as CSV."
                )


def _with_errors_as_text(content: bytes) -> bytes:
    """Retype cells such as #N/A as text, since calamine gives them as empty cells."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    if not any(b't="e"' in part for part in parts.values()):
        return content
    with zipfile.ZipFile(retyped := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, _ERROR_TYPE.sub(rb'\1t="str"', part))
    return retyped.getvalue()


def _open_sheet(book: Any, name: str, file: str, options: Options) -> Sheet:
    with read_as(_KIND, file):
        found = book.get_sheet_by_name(name)
        values, (above, _) = found.to_python(), found.start or (0, 0)
    if len(book.sheet_names) > 1:
        file = f"{file} (sheet {printable(name)})"
    rows = [(number, list(map(_text, row))) for number, row in enumerate(values, above + 1)]
    header = find_header(file, rows[:TOP_ROWS], options.header)
    return Sheet(
        file,
        header.names,
        lambda columns, log: iter([Body(file, header, columns, log).piece(rows)]),
        headed=header.found,
        title=header.title,
    )


def _text(value: object) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
