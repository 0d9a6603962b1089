"""Ages as people type and read them."""

import math
import re
from dataclasses import dataclass

from neomort.arrays import Floats
from neomort.errors import quoted

HOUR = 1 / 24
# Two ages closer than this (a tenth of a second) are the same age.
SAME_AGE = 1e-6

_AGE = re.compile(r"(\d+\.?\d*|\.\d+)(e-?\d{1,2})?\s*(h?)", re.ASCII)


def parse_age(text: object) -> float:
    """A number of days, or of hours as in `1h`."""
    match = _AGE.fullmatch(str(text).strip().lower())
    if not match or not math.isfinite(age := float(match[1] + (match[2] or ""))):
        raise ValueError(f"{quoted(text)} is not an age. Write a number such as 7, 0.5 or 1h.")
    return age / 24 if match[3] else age


def write_age(age: float) -> str:
    hours = round(age * 24)
    if age != round(age, 4) and abs(age - hours * HOUR) < SAME_AGE:
        return f"{hours}h"
    return f"{age:.12g}"


@dataclass(frozen=True)
class AgeScale:
    """The unit of a table's ages, and the age at which its cohort starts."""

    unit: str
    days_per_unit: float
    origin: float

    def to_days(self, ages: Floats) -> Floats:
        """The clock that laws run on: days since the cohort's start."""
        return (ages - self.origin) * self.days_per_unit

    def exact(self, age: float) -> str:
        """An exact age in words: birth, 1 hour, 7 days, week 30."""
        if self.origin:
            return f"{self.unit} {age:g}"
        if age == 0:
            return "birth"
        text = write_age(age)
        number, unit = (text[:-1], "hour") if text.endswith("h") else (text, self.unit)
        return f"{number} {unit}{'' if number == '1' else 's'}"

    def interval(self, start: float, end: float) -> str:
        """An age interval in words: the first hour, day 7, days 7–27."""
        if (write_age(start), write_age(end)) == ("0", "1h"):
            return "the first hour"
        if (write_age(start), write_age(end)) == ("1h", "1"):
            return "the rest of day 0"
        if start != round(start) or end != round(end):
            return f"{self.exact(start)} to {self.exact(end)}"
        if end - start == 1:
            return f"{self.unit} {start:g}"
        return f"{self.unit}s {start:g}–{end - 1:g}"


SINCE_BIRTH = AgeScale("day", 1, 0)
GESTATIONAL = AgeScale("week", 7, 23)
