"""Ages as people type and read them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from neomort.errors import quoted
from neomort.util.arrays import Floats
from neomort.util.options import items, parse

HOUR, MONTH, YEAR = 1 / 24, 365.25 / 12, 365.25
# Two ages closer than this (a tenth of a second) are the same age.
SAME_AGE = 1e-6
MAX_AGES = 1000

# One age or several, as text such as "0,1h,7" or as values.
Ages = str | float | Iterable[float | str]

_AGE = re.compile(r"(\d+\.?\d*|\.\d+)(e-?\d{1,2})?\s*(h|mo|y|)", re.ASCII)
_WORDS = {"h": "hour", "mo": "month", "y": "year"}


def parse_age(text: object) -> float:
    """Read a number of days, or of hours, months or years as in `1h`, `3mo` and `5y`."""
    if isinstance(text, float) and 0 <= text < math.inf:
        return float(text) + 0.0
    match = _AGE.fullmatch(str(text).strip().lower())
    if not match or not math.isfinite(age := float(match[1] + (match[2] or ""))):
        raise ValueError(f"{quoted(text)} is not an age. Write days as in 7, or 1h, 3mo or 5y.")
    return age / 24 if match[3] == "h" else age * {"": 1, "mo": MONTH, "y": YEAR}[match[3]]


def survey_day(age: float) -> float:
    """Return the day on which a birth history puts a whole month or year. Other ages stay."""
    return age if _whole(age, MONTH) is None else float(math.floor(age + SAME_AGE))


def read_age(value: object) -> float:
    return parse("age", parse_age, value)


def age_list(value: Any) -> tuple[float, ...]:
    """Read any number of ages, in any order."""
    return tuple(map(parse_age, items(value)))


def read_ages(value: Any) -> tuple[float, ...]:
    ages = age_list(value)
    if not 0 < len(ages) <= MAX_AGES or sorted(set(ages)) != list(ages):
        raise ValueError(
            f"{quoted(value)} is not a list of up to {MAX_AGES} rising ages, such as 0,1,7."
        )
    return ages


def read_breaks(value: Any) -> tuple[float, ...] | str:
    return "finest" if str(value).strip().lower() == "finest" else read_ages(value)


def read_range(value: Any) -> tuple[float, ...]:
    ends = value.replace("–", "-").split("-") if isinstance(value, str) else items(value)
    if len(ends) != 2 or "" in ends:
        raise ValueError(f"{quoted(value)} is not a range of ages. Write it as in 0-28.")
    start, end = map(parse_age, ends)
    if start >= end:
        raise ValueError(f"The selection is empty: the ages {quoted(value)} end before they begin.")
    return start, end


def write_ages(ages: Iterable[float]) -> str:
    return ",".join(map(write_age, ages))


def write_age(age: float) -> str:
    return "".join(_spelling(age))


def _spelling(age: float) -> tuple[str, str]:
    """Return a number and its unit's suffix. Days have none."""
    age = float(age)  # NumPy's numbers are slow to round
    if years := _whole(age, YEAR):
        return str(years), "y"
    if age != round(age) and (months := _whole(age, MONTH)):
        return str(months), "mo"
    if age != round(age, 4) and (hours := _whole(age, HOUR)):
        return str(hours), "h"
    return f"{age:.12g}", ""


def _whole(age: float, unit: float) -> int | None:
    count = round(age / unit)
    return count if abs(age - count * unit) < SAME_AGE else None


@dataclass(frozen=True)
class AgeScale:
    """The unit of a table's ages, and the age at which its cohort starts."""

    unit: str
    days_per_unit: float
    origin: float
    # These two choose the words and axes that suit a table. No number depends on them.
    span: tuple[float, float] | None = field(default=None, compare=False, repr=False)
    infancy: bool = field(default=True, compare=False, repr=False)  # it starts with newborns

    def over(self, first: float, last: float) -> "AgeScale":
        """Return the scale of a view of these ages."""
        return replace(self, span=(float(first), float(last)))

    @property
    def in_years(self) -> bool:
        """Tell whether the ages in view are too high to be read in days."""
        if self.origin or not self.span:
            return False
        return self.span[0] >= YEAR or self.span[1] > (6 if self.infancy else 2) * YEAR

    @property
    def of_infants(self) -> bool:
        return self.infancy and not self.in_years

    @property
    def shown_unit(self) -> str:
        """Return the unit in which charts give ages and rates."""
        return "year" if self.in_years else self.unit

    @property
    def per_shown(self) -> float:
        """Return how many of the table's units make one `shown_unit`."""
        return YEAR if self.in_years else 1

    def to_days(self, ages: Floats) -> Floats:
        """Return days since the cohort's start, which is the clock that laws run on."""
        return (ages - self.origin) * self.days_per_unit

    def exact(self, age: float) -> str:
        """Put an exact age in words: birth, 1 hour, 7 days, week 30."""
        if self.origin:
            return f"{self.unit} {age:g}"
        if age == 0:
            return "birth" if self.infancy else "age 0"
        number, suffix = _spelling(age)
        if self.in_years and age > YEAR and suffix != "y":
            number, suffix = f"{age / YEAR:.4g}", "y"
        return f"{number} {_WORDS.get(suffix, self.unit)}{'' if number == '1' else 's'}"

    def interval(self, start: float, end: float) -> str:
        """Put an age interval in words: the first hour, day 7, days 7–27, years 1–4."""
        if (write_age(start), write_age(end)) == ("0", "1h"):
            return "the first hour"
        if (write_age(start), write_age(end)) == ("1h", "1"):
            return "the rest of day 0"
        for unit, length in ("year", YEAR), (self.unit, 1), ("month", MONTH):
            first, after = _whole(start, length), _whole(end, length)
            if first is not None and after is not None:
                return f"{unit} {first}" if after - first == 1 else f"{unit}s {first}–{after - 1}"
        return f"{self.exact(start)} to {self.exact(end)}"


SINCE_BIRTH = AgeScale("day", 1, 0)
GESTATIONAL = AgeScale("week", 7, 23)
