"""Each file format, opened as sheets. A format is told by its first bytes, not by its name."""

from collections.abc import Callable, Sequence

from neomort.errors import DataError
from neomort.readers.formats import excel, frames, spss_sas, text
from neomort.readers.options import Options
from neomort.readers.sheet import Sheet
from neomort.readers.sources import Source

# A workbook's sheets or an R file's data frames, by name, each opened when it is wanted.
Book = dict[str, Callable[[], Sheet]]

_FORMATS: dict[tuple[bytes, ...], Callable[[Source, Options], Book]] = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): excel.open_book,
    (b"PAR1",): frames.open_parquet,
    (
        b"<stata_dta>",
        *(bytes([v, o, 1]) for v in range(104, 116) for o in (1, 2)),
    ): frames.open_stata,
    (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"X\n\0\0", b"A\n2\n", b"A\n3\n"): frames.open_r,
}


def open_book(source: Source, options: Options, catalogs: Sequence[Source] = ()) -> Book:
    """Open a file. `catalogs` hold value labels, for SAS."""
    if not source.head:
        raise DataError(f"{source.name} is empty.")
    if source.head.startswith(spss_sas.MAGIC):
        return spss_sas.open_book(source, options, catalogs)
    for magic, open_format in _FORMATS.items():
        if source.head.startswith(magic):
            return open_format(source, options)
    return {"": lambda: text.open_text(source, options)}
