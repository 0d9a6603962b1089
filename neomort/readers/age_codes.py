"""Ages that each come in their own unit: as a code, beside a column of units, or as words."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import polars as pl

from neomort.errors import ChoiceError, quoted
from neomort.lifetable.ages import HOUR, MONTH, YEAR
from neomort.readers.age_labels import Label
from neomort.readers.factors import UNKNOWN
from neomort.readers.number_words import without_accents
from neomort.readers.sheet import Batch
from neomort.readers.units import unit_named, unit_word

UNKNOWN_AGE = "unknown"
_LARGEST = {"minutes": 59, "hours": 23, "days": 31, "months": 11, "years": 125, "centuries": 25}
_MIN_CODES = 3  # different ages after one first digit, before those look like a code


@dataclass(frozen=True)
class AgeCode:
    """The first digit gives the unit, and the others the number."""

    units: Mapping[str, str]
    digits: int = 0  # in all, where leading zeros may be lost

    def label(self, text: str) -> str:
        """Return the age in words. A text that is no such code stays as it is."""
        code = text.removesuffix(".0").zfill(self.digits)
        if not (
            text
            and code.isascii()
            and code.isdigit()
            and len(code) == (self.digits or len(code)) > 1
        ):
            return text
        number, unit = int(code[1:]), self.units.get(code[0])
        if (unit, number) == ("hours", 97):  # in Mexico, some minutes
            return "under 1 hour"
        is_unknown = number in (998, 999) or (number in (98, 99) and unit != "years")
        if is_unknown or (not unit and code[0] == "9") or not int(code):
            return UNKNOWN_AGE
        if unit == "centuries":
            return f"{100 + number} years"
        return f"{number} {unit}" if unit else f"{text}, which has no unit in --age-code"

    def fits(self, text: str) -> bool:
        code, label = text.removesuffix(".0").zfill(self.digits), self.label(text)
        if label in (UNKNOWN_AGE, "under 1 hour"):
            return True
        unit = self.units.get(code[0])
        return label != text and bool(unit) and int(code[1:]) <= _LARGEST[str(unit)]


def _numbered(first: int, units: str) -> dict[str, str]:
    return {str(code): unit for code, unit in enumerate(units.split(), first) if unit != "-"}


CODES = {
    "brazil": AgeCode(_numbered(0, "minutes hours days months years centuries"), 3),
    "mexico": AgeCode(_numbered(1, "hours days months years"), 4),
    "nchs": AgeCode(_numbered(1, "years months - days hours minutes"), 4),
    "dhs": AgeCode(_numbered(1, "days months years"), 3),
}
_USUAL_CODES = {"idade": "brazil", "edad": "mexico"}


def code_named(given: str | Mapping[str, str]) -> AgeCode:
    return CODES[given] if isinstance(given, str) else AgeCode(given)


def recognised_code(key: str, texts: list[str]) -> str | None:
    """Return the name of the code that a register's column is in, going by its name and values."""
    name = _USUAL_CODES.get(key)
    if not name or not texts:
        return None
    code = CODES[name]
    is_full = [len(text.removesuffix(".0")) == code.digits for text in texts]
    fitting = sum(map(code.fits, texts))
    return name if 2 * sum(is_full) > len(texts) and fitting >= 0.95 * len(texts) else None


def looks_coded(texts: Iterable[str]) -> bool:
    """Say whether the numbers bunch just above round hundreds or thousands, as such codes do."""
    numbers = [int(text) for text in texts if re.fullmatch(r"[0-9]{1,4}", text)]
    for base, small in (1000, 125), (100, 31):
        rests = defaultdict(list)
        for number in numbers:
            if number % base < base - 3:  # beyond lie the codes for unknown
                rests[number // base].append(number % base)
        bunched = [len(r) for lead, r in rests.items() if 0 < lead < 10 and max(r) <= small]
        loose = [lead for lead, r in rests.items() if max(r) > small]
        has_bunches = len(bunched) > 1 and sum(bunched) >= 2 * _MIN_CODES
        # Years may fill their hundred, and so may minutes.
        if has_bunches and len(set(loose) - {0}) <= (base == 100) and len(rests.get(0, ())) <= 60:
            return 4 * sum(bunched) > len(rests.get(0, ())) and (base == 100 or 0 not in rests)
    return False


def unit_of_cell(text: str, code: AgeCode | None) -> str | None:
    """Return the unit that a cell of a column of units names, in words or by its code."""
    if code:
        return code.units.get(text.removesuffix(".0"))
    days = unit_named(without_accents(text.lower()).replace("(s)", ""))
    return unit_word(days) if days else None


def in_words(batch: Batch, age: int, units: int | None, code: AgeCode | None) -> Batch:
    """Return the batch with its ages written out, by their code or by their column of units."""
    if units is None:
        return batch.with_cells(age, batch.mapped(age, code.label, pl.String)) if code else batch
    words = batch.mapped(units, lambda text: unit_of_cell(text, code), pl.String)
    has_number = batch.matches(age, r"^[\d.,]+$")
    is_unknown = batch.matches(units, rf"{UNKNOWN}|^9+$") | batch.matches(age, "^99[89]$")
    batch.refuse(
        units,
        words.is_null() & has_number & ~is_unknown,
        "names no unit. Say what each code stands for, as in --age-code 1=days,2=months,3=years.",
    )
    written = (batch.cells[age] + " " + words).set(is_unknown, UNKNOWN_AGE)
    return batch.with_cells(age, written.zip_with(has_number, batch.cells[age]))


def unit_of_bare_numbers(file: str, labels: Mapping[str, Label]) -> float | None:
    """Return the unit of the ages that name none, as far as the other ages show it."""
    units = {u for label in labels.values() for u in (label.low_unit, label.high_unit) if u}
    bare = sorted(text for text, label in labels.items() if not label.low_unit)
    if not bare or not units:
        return units.pop() if len(units) == 1 else None
    worded = [label for label in labels.values() if label.low_unit]
    if all(label.kind != "single" for label in worded) and len(units) == 1:
        return units.pop()  # as in: under 1 year, 1, 2, ..., 100 years and over
    if max(units) <= HOUR or all(labels[text].low == 0 for text in bare):
        return None
    if max(units) == MONTH and len(units) > 1 and max(labels[t].low for t in bare) <= 125:
        return YEAR
    raise ChoiceError(
        "age_unit",
        f"{file} gives some ages with a unit, and others such as {quoted(bare[-1])} without. Name "
        "the unit of those with --age-unit.",
    )
