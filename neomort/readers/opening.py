"""Which tables the files hold, and how each will be read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from neomort.errors import ChoiceError, DataError, NeomortError, unknown
from neomort.readers.formats import Book, open_book
from neomort.readers.formats.spss_sas import CATALOG
from neomort.readers.log import Log, listed
from neomort.readers.nchs.files import LinkedFile
from neomort.readers.nchs.fixed_width import fixed_width
from neomort.readers.nchs.nber import nber
from neomort.readers.options import Options
from neomort.readers.plan import BIRTHS, POPULATION, RATES, Plan
from neomort.readers.reshaping import reshaped
from neomort.readers.sheet import Sheet
from neomort.readers.sources import sources_in


@dataclass
class Opened:
    linked: list[LinkedFile] = field(default_factory=list)
    plans: list[Plan] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)  # that --sheet can name

    def add(self, sheet: Sheet, options: Options) -> None:
        if linked := nber(sheet, options):
            self.linked.append(linked)
        else:
            self.plans.append(Plan.of(reshaped(sheet, options), options))


def open_files(files: Mapping[Path, str], options: Options, log: Log, max_bytes: float) -> Opened:
    """Open the files. `files` gives each path the name that messages call it by."""
    opened = Opened()
    unpacked = [(name, sources_in(path, name, log, max_bytes)) for path, name in files.items()]
    catalogs = [s for _, sources in unpacked for s in sources if s.head.startswith(CATALOG)]
    for name, members in unpacked:
        sources = [source for source in members if source not in catalogs]
        linked = [fixed_width(source, options) for source in sources]
        for source, found in zip(sources, linked, strict=True):
            if found:
                opened.linked.append(found)
            elif any(linked):
                log.note(f"{source.name} in {name} holds no linked records, and was not read.")
            else:
                book = open_book(source, options, catalogs)
                opened.sheets += list(book) if len(book) > 1 else []
                opened.add(_chosen(book, source.name, options, log), options)
    if catalogs and not (opened.plans or opened.linked):
        raise DataError(f"{catalogs[0].name} holds only SAS's value labels. Give the data too.")
    return opened


def _chosen(book: Book, file: str, options: Options, log: Log) -> Sheet:
    """Return the sheet asked for, or else the first that has deaths by age."""
    if not book:
        raise DataError(f"{file} has no sheets.")
    if len(book) == 1:
        return next(iter(book.values()))()
    if options.sheet:
        # A frame in one of R's lists also goes by its own name.
        names = {name.rpartition("$")[2].casefold(): name for name in reversed(book)}
        names |= {name.casefold(): name for name in book}
        if options.sheet.casefold() not in names:
            raise ChoiceError("sheet", unknown("sheet", options.sheet, book))
        return book[names[options.sheet.casefold()]]()
    others: dict[str | None, Sheet] = {}
    for name, open_sheet in book.items():
        try:
            shape = Plan.of(reshaped(sheet := open_sheet(), options), options).shape
        except NeomortError:
            continue
        if shape not in (None, BIRTHS, POPULATION, RATES):
            rest = listed(other for other in book if other != name)
            log.note(f"Only {sheet.file} was read; --sheet names another of {rest}.")
            return sheet
        others.setdefault(shape, sheet)
    return (
        next((others[s] for s in (RATES, BIRTHS, POPULATION, None) if s in others), None)
        or next(iter(book.values()))()
    )
