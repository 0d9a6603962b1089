"""The choices that settle what a file leaves open. Each has one name in all three faces."""

import codecs
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import Any

from neomort.errors import ChoiceError, quoted, unknown
from neomort.lifetable.ages import YEAR, parse_age
from neomort.readers.limits import OLDEST_YEARS
from neomort.readers.units import UNITS
from neomort.util.options import Choices, spelling, yes_or_no

ROLES = {
    "age": "Age, or the start of an age group",
    "age_end": "End of the age group",
    "width": "Width of the age group",
    "deaths": "Number of deaths",
    "births": "Number of births",
    "at_risk": "Number at risk",
    "survivors": "Survivors (lx)",
    "exposure": "Exposure, in the ages' unit",
    "person_years": "Exposure in years, or population",
    "censored": "Number censored",
    "ax": "Time lived by those who die (ax)",
    "died": "Whether the child died",
    "alive": "Whether the child is alive",
    "entry": "Age at entry",
    "weight": "Weight of the record",
    "birth_date": "Date of birth",
    "death_date": "Date of death",
    "end_date": "Date when follow-up ended",
    "factor": "Factor: a level for each value",
    "grouped": "Factor: numbers cut into groups",
    "cause": "Cause of death, to pool",
    "ignore": "Not used",
}
CHOICES = {
    "age_unit": tuple(UNITS),
    "age_kind": ("completed", "exact"),
    "decimal": ("point", "comma"),
    "dates": ("dmy", "mdy"),
    "gestation": ("lmp", "obstetric"),
}
_ESCAPES = (
    "idna",
    "punycode",
    "utf-7",
    "unicode-escape",
    "raw-unicode-escape",
)  # no table is in these
Cuts = tuple[float, ...] | str


def _one_of(option: str) -> Callable[[object], str]:
    def read(value: object) -> str:
        word = str(value).strip().lower()
        for choice in CHOICES[option]:
            if choice in (word, f"{word}s"):
                return choice
        raise ValueError(unknown(f"--{option.replace('_', '-')}", value, CHOICES[option]))

    return read


def _texts(value: Any) -> tuple[str, ...]:
    parts = value.split(",") if isinstance(value, str) else value
    return tuple(str(part).strip() for part in (parts if isinstance(parts, Iterable) else [parts]))


def _pairs(value: Any, example: str) -> list[tuple[str, Any]]:
    if isinstance(value, Mapping):
        return [(str(name), meaning) for name, meaning in value.items()]
    pairs = [str(item).rpartition("=") for item in ([value] if isinstance(value, str) else value)]
    for name, _, meaning in pairs:
        if not name:
            raise ValueError(f"{quoted(meaning)} names no column. Write it as in {example}.")
    return [(name, meaning) for name, _, meaning in pairs]


def _roles(value: Any) -> dict[str, str]:
    roles = {name: str(role).strip().lower() for name, role in _pairs(value, "Alter=age")}
    roles = {name: "age" if role == "age_start" else role for name, role in roles.items()}
    for role in set(roles.values()) - ROLES.keys():
        raise ValueError(f"{quoted(role)} is no meaning. Choose from: {', '.join(ROLES)}.")
    return roles


def _cuts(value: Any) -> dict[str, Cuts]:
    def points(given: Any) -> Cuts:
        if given in ("paper", "draft"):
            return str(given)
        found = tuple(map(_number, _texts(given)))
        if not found or not all(a < b for a, b in pairwise((-math.inf, *found, math.inf))):
            raise ValueError(f"{quoted(given)} is not draft, or rising cut points such as 20,30.")
        return found

    return {name: points(given) for name, given in _pairs(value, "income=50,100")}


def _number(text: object) -> float:
    try:
        return float(str(text))
    except ValueError:
        return math.nan


def _births(value: object) -> float:
    if not 0 < (births := _number(value)) < 1e12:
        raise ValueError(f"The births must be a number such as 3978497, not {quoted(value)}.")
    return births


def _until(value: object) -> float | date:
    try:
        if 0 < (age := parse_age(value)) <= OLDEST_YEARS * YEAR:
            return age
        return date.fromisoformat(str(value))
    except ValueError:
        try:
            return date.fromisoformat(str(value).strip())
        except ValueError:
            message = f"{quoted(value)} is neither an age in days nor a date such as 2020-12-31."
            raise ValueError(message) from None


def _encoding(value: object) -> str:
    try:
        b"a".decode(str(value), "ignore")  # which also refuses codecs that are not for text
        if codecs.lookup(str(value)).name in _ESCAPES:
            raise LookupError
    except (LookupError, ValueError):
        raise ValueError(f"Unknown encoding {quoted(value)}. Try utf-8 or cp1250.") from None
    return codecs.lookup(str(value)).name


@dataclass(frozen=True)
class Options(Choices):
    column: Mapping[str, str] = field(default_factory=dict, metadata=spelling(_roles))
    cut: Mapping[str, Cuts] = field(default_factory=dict, metadata=spelling(_cuts))
    header: tuple[str, ...] = field(default=(), metadata=spelling(_texts))
    sheet: str | None = field(default=None, metadata=spelling(str))
    age_unit: str | None = field(default=None, metadata=spelling(_one_of("age_unit")))
    age_kind: str | None = field(default=None, metadata=spelling(_one_of("age_kind")))
    died: tuple[str, ...] = field(default=(), metadata=spelling(_texts))
    births: float | None = field(default=None, metadata=spelling(_births))
    until: float | date | None = field(default=None, metadata=spelling(_until))
    decimal: str | None = field(default=None, metadata=spelling(_one_of("decimal")))
    dates: str | None = field(default=None, metadata=spelling(_one_of("dates")))
    encoding: str | None = field(default=None, metadata=spelling(_encoding))
    layout: str | None = field(default=None, metadata=spelling(str))
    gestation: str = field(default="lmp", metadata=spelling(_one_of("gestation")))
    foreign_residents: bool = field(
        default=False, metadata=spelling(yes_or_no("foreign_residents"))
    )
    # These two come from the question, which has read them already.
    by: tuple[str, ...] | None = None
    breaks: tuple[float, ...] | str | None = None

    @property
    def last_age(self) -> float | None:
        """`until`, for files that have no dates."""
        if isinstance(self.until, date):
            raise ChoiceError("until", "This file has no dates of birth, so --until takes an age.")
        return self.until
