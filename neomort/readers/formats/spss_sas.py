"""SPSS and SAS files, through pyreadstat. Value labels stand in for their codes."""

import io
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from neomort.errors import DataError
from neomort.readers.formats.failures import read_as
from neomort.readers.formats.frames import labelled, row_numbers
from neomort.readers.log import Log
from neomort.readers.options import Options
from neomort.readers.sheet import HEAD_ROWS, Piece, Sheet, tidy
from neomort.readers.sources import Source
from neomort.util import progress

_SAS = b"\0" * 12 + b"\xc2\xea\x81"
CATALOG = _SAS + b"\x63"  # a .sas7bcat file, which holds the value labels of SAS's data
_READERS = {
    b"$FL2": ("read_sav", "an SPSS file"),
    b"$FL3": ("read_sav", "an SPSS file"),
    _SAS + b"\x60": ("read_sas7bdat", "a SAS file"),
    b"HEADER RECORD*******LIB": ("read_xport", "a SAS transport file"),
}
MAGIC = tuple(_READERS)
_BATCH_CELLS = 5_000_000


def open_book(
    source: Source, options: Options, catalogs: Sequence[Source] = ()
) -> dict[str, Callable[[], Sheet]]:
    file = source.name
    function, kind = next(
        found for magic, found in _READERS.items() if source.head.startswith(magic)
    )
    content = source.path or source.whole()

    def read(function: str, content: Any, **choices: object) -> Any:
        reader = getattr(_library(file, kind), function)
        place = io.BytesIO(content) if isinstance(content, bytes) else str(content)
        with read_as(kind, file):
            return reader(place, encoding=options.encoding, **choices)

    about = read(function, content, metadataonly=True)[1]
    names, sets = about.column_names, dict(about.value_labels)
    for catalog in catalogs:
        sets |= read("read_sas7bcat", catalog.path or catalog.whole())[1].value_labels
    labels = [_by_text(sets.get(about.variable_to_label.get(name), {})) for name in names]

    def pieces(columns: Sequence[int], log: Log) -> Iterator[Piece]:
        wanted = [names[column] for column in columns]
        first, step = 0, HEAD_ROWS
        while True:
            progress.report(f"Reading {file}", first / max(about.number_rows or 0, first + step))
            frame = read(function, content, usecols=wanted, row_offset=first, row_limit=step)[0]
            yield (
                row_numbers(first, len(frame)),
                [labelled(frame[names[c]], labels[c]) for c in columns],
            )
            if len(frame) < step or first + step == about.number_rows:
                return
            # Each call may skip over all the rows before it, so later ones read more.
            first, step = first + step, max(HEAD_ROWS, _BATCH_CELLS // len(columns))

    orders = {column: list(named.values()) for column, named in enumerate(labels) if named}
    return {"": lambda: Sheet(file, [tidy(str(name)) for name in names], pieces, orders)}


def _by_text(labels: dict[Any, str]) -> dict[str, str]:
    codes = sorted(labels, key=lambda code: (isinstance(code, str), code))
    return {str(code).removesuffix(".0"): labels[code] for code in codes}


def _library(file: str, kind: str) -> Any:
    try:
        import pyreadstat
    except ImportError:
        raise DataError(
            f"{file} is {kind}, which needs a library that is not installed here. Run "
            "`pip install pyreadstat`, or save the file as CSV or for Stata."
        ) from None
    return pyreadstat
