"""Dates in their usual spellings, as days."""

import re
from collections.abc import Iterable
from datetime import date

import polars as pl

from neomort.readers.sheet import Batch, Sheet

_MONTHS = "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"
_EXCEL_EPOCH = date(1899, 12, 30).toordinal()
_TIME = r"(?i)[T, ]+(\d{1,2}:\d\d.*)$"
_CLOCK = re.compile(
    r"(?i)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|([-+])(\d\d):?(\d\d)?)?"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")


def day_number(text: str, order: str) -> float | None:
    """Return the date's ordinal. `order` is dmy or mdy, for spellings that leave it open."""
    text = _WEEKDAY.sub("", text.lower())
    if re.fullmatch(r"[1-7]\d{4}(\.\d+)?", text, re.ASCII):
        return _EXCEL_EPOCH + float(text)
    if re.fullmatch(r"(1[5-9]|2[01])\d\d(0\d|1[0-2])\d\d", text, re.ASCII):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    elif re.fullmatch(r"\d{3,4}(1[5-9]|2[01])\d\d", text, re.ASCII):  # a leading 0 may be lost
        text = f"{text[:-6]}/{text[-6:-4]}/{text[-4:]}"
    parts = re.findall(r"[0-9]+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    named = [part for part in parts if part[:3] in _MONTHS]
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    if len(parts) != 3 or len(named) > 1 or len(named) + len(numbers) != 3:
        return None
    if named:
        month = str(_MONTHS.index(named[0][:3]) + 1)
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    elif len(numbers[0]) == 4:
        year, month, day = numbers
    elif order == "dmy" or "." in text:
        day, month, year = numbers
    else:
        month, day, year = numbers
    if len(year) not in (2, 4) or len(day) > 2 or len(month) > 2:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 50 else 1900
    try:
        return date(century + int(year), int(month), int(day)).toordinal()
    except ValueError:
        return None


def is_date(text: str) -> bool:
    text = re.sub(_TIME, "", text.strip())
    return len(text) < 40 and any(day_number(text, order) for order in ("dmy", "mdy"))


def _part_of_day(text: str) -> float | None:
    if not text:
        return 0
    if not (match := _CLOCK.fullmatch(text)) or int(match[1]) > 23 or int(match[2]) > 59:
        return None
    hours = int(match[1]) % 12 + 12 * (match[4].lower() == "pm") if match[4] else int(match[1])
    zone = (int(match[6]) + int(match[7] or 0) / 60) * int(f"{match[5]}1") if match[5] else 0
    return (hours - zone + int(match[2]) / 60 + float(match[3] or 0) / 3600) / 24


def order_in(sheet: Sheet, columns: Iterable[int]) -> str | None:
    """Return dmy or mdy, if the first rows have dates that only one order can read."""
    texts = pl.concat([sheet.sample(column) for column in columns]).str.replace(_TIME, "").unique()
    dmy, mdy = (sum(bool(day_number(t, order)) for t in texts) for order in ("dmy", "mdy"))
    return None if dmy == mdy else "dmy" if dmy > mdy else "mdy"


def days_of(batch: Batch, column: int, order: str | None) -> pl.Series:
    """Return the dates as days, null where the cell is blank."""
    cells = batch.cells[column]
    parts = {0: cells.str.replace(_TIME, ""), 1: cells.str.extract(_TIME).fill_null("")}
    split = Batch(batch.file, batch.names, batch.rows, parts)
    days = split.mapped(0, lambda text: day_number(text, order or "dmy"), pl.Float64)
    if not order:
        other = split.mapped(0, lambda text: day_number(text, "mdy"), pl.Float64)
        why = "could have the day or the month first. Say which, with --dates dmy or --dates mdy."
        batch.refuse(column, days.ne_missing(other), why)
    days += split.mapped(1, _part_of_day, pl.Float64)
    hint = {"dmy": " with the day first", "mdy": " with the month first", None: ""}[order]
    why = f"is not a date{hint}. Write it as in 2020-12-31."
    failed = "is a spreadsheet's failed look-up. Where that means no such date, clear the cell."
    batch.refuse(column, cells == "#N/A", failed)
    batch.refuse(column, days.is_null() & ~batch.is_blank(column), why)
    return days
