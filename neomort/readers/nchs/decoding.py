"""Turns coded fields into items' values, and checks that the codes are plausible."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from neomort.errors import DataError, quoted
from neomort.readers.log import Log, counted
from neomort.readers.nchs.files import LinkedFile, Records
from neomort.readers.nchs.layouts import IMPLAUSIBLE, MISSING, Coding

Values = NDArray[np.int16]
_CHECKED_ITEMS = "year", "flag", "birthweight"
_MAX_IMPLAUSIBLE = 0.05
_value_of = lru_cache(maxsize=20_000)(Coding.value_of)  # each batch has much the same codes


def decoded(
    file: LinkedFile, items: Sequence[str], log: Log
) -> Iterator[tuple[Records, dict[str, Values]]]:
    """Yield each batch of records with the values of these items, and of those that check it."""
    decoder = _Decoder(file, [*_CHECKED_ITEMS, *items])
    fields = [field for own in decoder.items.values() for field in own]
    for records in file.batches([*fields, *file.layout.link], log):
        if not len(records.rows):
            continue
        values = decoder.decode(records)
        if (values["birthweight"] < 0).all() and not (values["flag"] == 1).any():
            raise DataError(
                f"{file.name} has no birth weights or deaths where a linked file keeps them, so it "
                "seems to be a plain natality file. Get NCHS's birth cohort linked birth and "
                "infant death file for the year."
            )
        if len(yearless := records.rows[values["year"] < 0]):
            raise DataError(
                f"{file.name}, row {yearless[0]}: there is no year of birth where the layout of "
                f"{file.layout.years[0]} has it. The record is damaged, or needs another --layout."
            )
        yield records, values
    decoder.report(log)


class _Decoder:
    """Decodes one file. Implausible codes count as missing, unless there are too many of them."""

    def __init__(self, file: LinkedFile, items: Sequence[str]) -> None:
        self.file = file
        self.items = {item: file.layout.items.get(item, ()) for item in items}
        self._count = 0
        self._implausible: Counter[str] = Counter()
        self._first: dict[str, str] = {}

    def decode(self, records: Records) -> dict[str, Values]:
        self._count += len(records.rows)
        found = {item: self._item(item, records) for item in self.items}
        for item, count in self._implausible.items():
            if count > _MAX_IMPLAUSIBLE * self._count:
                raise DataError(
                    f"{self.file.name}, {self._first[item]} is no code for {item}, and "
                    f"{count / self._count:.0%} of the records have such codes. The layout of "
                    f"{self.file.layout.years[0]} may not fit: force another with --layout, or "
                    "leave the factor out with --by."
                )
        return found

    def _item(self, item: str, records: Records) -> Values:
        values = np.full(len(records.rows), MISSING, dtype=np.int16)
        odd = np.zeros(len(values), dtype=bool)
        for field in self.items[item]:
            for coded in records.coded(field):
                counts = np.bincount(coded.codes)
                meanings = np.full(len(counts), MISSING, dtype=np.int16)
                for code in np.flatnonzero(counts).tolist():
                    meanings[code] = _value_of(field.coding, coded.text(code))
                own = meanings.take(coded.codes)
                np.maximum(values, own, out=values)
                if (meanings == IMPLAUSIBLE).any():
                    odd |= own == IMPLAUSIBLE
                    first = int(np.argmax(own == IMPLAUSIBLE))
                    text = quoted(coded.text(int(coded.codes[first])))
                    self._first.setdefault(
                        item, f"row {records.rows[first]}, {coded.place}: {text}"
                    )
        self._implausible[item] += int(np.count_nonzero(odd))
        return values

    def report(self, log: Log) -> None:
        for item, count in (+self._implausible).items():
            log.note(
                f"{self.file.name} has {counted(count, 'record')} with an unknown code for {item}, "
                f"taken as missing; the first is at {self._first[item]}."
            )
