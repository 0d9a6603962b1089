"""The choices that settle what a file leaves open.

Each is declared once, here. Python's keywords, the command line's flags and the page's fields are
all made from these fields. `neomort --help` imports this module, so it must not import NumPy.
"""

import codecs
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from itertools import pairwise
from typing import Any

from neomort.errors import ChoiceError, quoted
from neomort.readers.limits import MAX_AGE_YEARS
from neomort.util.options import Choices, items, number, one_of, spelling, yes_or_no

ROLES = {
    "age": "Age, or the start of an age group",
    "age_end": "End of the age group",
    "width": "Width of the age group",
    "age_unit": "Unit of each age",
    "deaths": "Number of deaths",
    "births": "Number of births",
    "at_risk": "Number at risk",
    "survivors": "Survivors (lx)",
    "exposure": "Exposure, in the ages' unit",
    "person_years": "Exposure in years, or population",
    "censored": "Number censored, or whether censored",
    "ax": "Time lived by those who die (ax)",
    "probability": "Probability of dying (qx)",
    "rate": "Death rate, by the year (mx)",
    "hazard": "Death rate, by the ages' unit",
    "died": "Whether the child died",
    "alive": "Whether the child is alive",
    "entry": "Age at entry",
    "last_age": "Age at which a survivor was last seen",
    "id": "The child's identifier",
    "weight": "Weight of the record",
    "cluster": "Cluster of a survey",
    "birth_date": "Date of birth",
    "death_date": "Date of death",
    "end_date": "Date when follow-up ended",
    "factor": "Factor: a level for each value",
    "grouped": "Factor: numbers cut into groups",
    "cause": "Cause of death, to pool",
    "ignore": "Not used",
}
AGE_UNITS = "hours", "days", "weeks", "months", "years"
AGE_CODES = "brazil", "mexico", "nchs", "dhs"
# What a file's numbers can count, where its columns do not say.
COUNTS = {
    "deaths": "deaths",
    "births": "births",
    "person_years": "population or person-years",
    "survivors": "survivors (lx)",
    "probability": "probabilities of dying (qx)",
    "rate": "death rates by the year (mx)",
}
# The page's groups of fields. An option without one depends on the files, so the preview offers it.
AGES, SAVING, NCHS = "Ages and deaths", "How the file was saved", "NCHS linked files"
SURVEYS = "Surveys"
# No table is in these codecs.
_ESCAPES = "idna", "punycode", "utf-7", "unicode-escape", "raw-unicode-escape"
Cuts = tuple[float, ...] | str


@dataclass(frozen=True)
class Prompt:
    """How the command line and the page ask for an option."""

    help: str
    metavar: str = ""  # an option without one is a switch
    group: str = ""
    label: str = ""
    placeholder: str = ""  # its default, or an example
    choices: tuple[str, ...] = ()
    repeats: bool = False


def _option(read: Callable[[Any], object], *words: str, repeats: bool = False) -> dict[str, Any]:
    """Return a field's metadata. `words` are those of its Prompt, in order."""
    text, metavar, group, label, placeholder = (*words, "", "", "", "")[:5]
    prompt = Prompt(text, metavar, group, label, placeholder, repeats=repeats)
    return spelling(read) | {"prompt": prompt}


def _choice(
    kind: str, choices: tuple[str, ...], text: str, group: str, label: str, default: str
) -> dict[str, Any]:
    """Return the metadata of a field that takes one of `choices`, also in the singular."""
    read = one_of(kind, choices)
    plurals = {choice.removesuffix("s"): choice for choice in choices}
    prompt = Prompt(
        f"{text} Default: {default}.", "|".join(choices), group, label, default, choices
    )
    return spelling(lambda value: read(plurals.get(str(value).strip().lower(), value))) | {
        "prompt": prompt
    }


def _texts(value: Any) -> tuple[str, ...]:
    """Read a list. Blanks keep their place, since a column may have no name."""
    parts = value.split(",") if isinstance(value, str) else items(value)
    return tuple(str(part).strip() for part in parts)


def _pairs(value: str | Mapping[object, Any] | Iterable[object], example: str) -> dict[str, Any]:
    if isinstance(value, Mapping):
        return {str(name): meaning for name, meaning in value.items()}
    pairs = [str(item).rpartition("=") for item in ([value] if isinstance(value, str) else value)]
    for name, _, meaning in pairs:
        if not name:
            raise ValueError(f"{quoted(meaning)} names no column. Write it as in {example}.")
    return {name: meaning for name, _, meaning in pairs}


def _roles(value: Any) -> dict[str, str]:
    roles = {name: str(role).strip().lower() for name, role in _pairs(value, "Alter=age").items()}
    roles = {name: "age" if role == "age_start" else role for name, role in roles.items()}
    if odd := [role for role in roles.values() if role not in ROLES]:
        raise ValueError(f"{quoted(odd[0])} is no meaning. Choose from: {', '.join(ROLES)}.")
    return roles


def _counts(value: Any) -> dict[str, str]:
    """Read each file's meaning. One without a file's name holds for all."""
    if not isinstance(value, Mapping):
        parts = (
            str(item).rpartition("=") for item in ([value] if isinstance(value, str) else value)
        )
        value = {name: meaning for name, _, meaning in parts}
    read, aliases = one_of("--counts", tuple(COUNTS)), ("exposure", "population")
    return {str(n): "person_years" if m in aliases else read(m) for n, m in value.items()}


def _age_code(value: Any) -> str | dict[str, str]:
    if isinstance(value, str) and "=" not in value:
        return one_of("--age-code", AGE_CODES)(value)
    units = _pairs(value if isinstance(value, Mapping) else items(value), "1=days,2=months")
    read = one_of("unit", ("minutes", *AGE_UNITS))
    return {code.strip(): read(f"{str(unit).strip().rstrip('s')}s") for code, unit in units.items()}


def _cut_points(value: Any) -> Cuts:
    if value in ("paper", "draft"):
        return str(value)
    try:
        points = tuple(map(float, items(value)))
    except ValueError:
        points = ()
    if not points or not all(a < b for a, b in pairwise((-math.inf, *points, math.inf))):
        raise ValueError(f"{quoted(value)} is not draft, or rising cut points such as 20,30.")
    return points


def _cuts(value: Any) -> dict[str, Cuts]:
    return {name: _cut_points(given) for name, given in _pairs(value, "income=50,100").items()}


def _until(value: object) -> float | date:
    from neomort.lifetable.ages import YEAR, parse_age  # which brings NumPy

    try:
        if 0 < (age := parse_age(value)) <= MAX_AGE_YEARS * YEAR:
            return age
    except ValueError:
        pass
    try:
        return date.fromisoformat(str(value).strip())
    except ValueError:
        message = f"{quoted(value)} is neither an age in days nor a date such as 2020-12-31."
        raise ValueError(message) from None


def _period(value: Any) -> tuple[int, int]:
    text = "-".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
    years = re.fullmatch(r"\s*(\d\d?)\s*(?:[-–]\s*(\d\d?)\s*)?", text, re.ASCII)
    if not years or int(years[1]) > int(years[2] or years[1]):
        raise ValueError(f"{quoted(value)} is no period. Give years before the interview: 0-4.")
    return int(years[1]), int(years[2] or years[1])


def _encoding(value: object) -> str:
    try:
        b"a".decode(str(value), "ignore")  # which also refuses codecs that are not for text
        if codecs.lookup(str(value)).name in _ESCAPES:
            raise LookupError
    except (LookupError, ValueError):
        raise ValueError(f"Unknown encoding {quoted(value)}. Try utf-8 or cp1250.") from None
    return codecs.lookup(str(value)).name


_births = number("births", "such as 3978497", lambda births: 0 < births < 1e12)
_per = number("--per", "such as 1000", lambda per: 1 <= per <= 1e9)


@dataclass(frozen=True)
class Options(Choices):
    # fmt: off
    column: Mapping[str, str] = field(default_factory=dict, metadata=_option(
        _roles, "What a column means, such as Alter=age. Repeat it.", "NAME=MEANING",
        repeats=True))
    cut: Mapping[str, Cuts] = field(default_factory=dict, metadata=_option(
        _cuts, "Where to cut numbers into groups. Repeat it.", "NAME=A,B,C|draft", repeats=True))
    sheet: str | None = field(default=None, metadata=_option(
        str, "The sheet of a workbook, or the data frame of an R file.", "NAME"))
    counts: Mapping[str, str] = field(default_factory=dict, metadata=_option(
        _counts, f"What numbers under years or sexes are: {', '.join(COUNTS)}.", "[FILE=]MEANING",
        repeats=True))
    exposure: str | None = field(default=None, metadata=_option(
        str, "The person-years or population by age, for a file of deaths alone.", "FILE"))

    age_unit: str | None = field(default=None, metadata=_choice(
        "--age-unit", AGE_UNITS, "The unit of ages.",
        AGES, "Unit of ages", "as labelled, or days"))
    age_code: str | Mapping[str, str] | None = field(default=None, metadata=_option(
        _age_code, f"The units by an age's first digit, or by a column; or {', '.join(AGE_CODES)}.",
        "1=days,2=months", AGES, "Code of units", "1=days,2=months, or brazil"))
    age_kind: str | None = field(default=None, metadata=_choice(
        "--age-kind", ("completed", "exact"), "Of ages at death.",
        AGES, "Ages at death", "completed if whole"))
    until: float | date | None = field(default=None, metadata=_option(
        _until, "When follow-up, or an open last age group, ends.", "AGE|DATE",
        AGES, "End of follow-up", "days, or 2020-12-31"))
    died: tuple[str, ...] = field(default=(), metadata=_option(
        _texts, "What marks a death; all, if every record is one.", "VALUE[,VALUE]|all",
        AGES, "Mark of a death", "such as 2, or all"))
    births: float | None = field(default=None, metadata=_option(
        _births, "The births, for a file of deaths alone.", "FILE|N",
        AGES, "Births in all", "for a file of deaths"))
    per: float | None = field(default=None, metadata=_option(
        _per, "What probabilities or rates are per. Default: as labelled, or 1.", "N",
        AGES, "Rates are per", "1, or such as 1000"))
    skip_bad_rows: bool = field(default=False, metadata=_option(
        yes_or_no("skip_bad_rows"), "Set aside records with an impossible cell, and copies.", "",
        AGES, "Set bad records aside"))

    weight_kind: str | None = field(default=None, metadata=_choice(
        "--weight-kind", ("frequency", "survey"), "Whether a record's weight counts people.",
        SURVEYS, "Kind of weights", "survey for DHS, or if not whole"))
    period: tuple[int, int] | None = field(default=None, metadata=_option(
        _period, "Of a birth history: completed years before the interview. Default: all births.",
        "0-4", SURVEYS, "Years before the interview", "all births, or such as 0-4"))

    header: tuple[str, ...] = field(default=(), metadata=_option(
        _texts, "Names for the columns of a file that has none.", "A,B,C",
        SAVING, "Column names", "if it has none: a,b,c"))
    decimal: str | None = field(default=None, metadata=_choice(
        "--decimal", ("point", "comma"), "The decimal mark, where 1,234 leaves it open.",
        SAVING, "Decimal mark", "as the file shows"))
    dates: str | None = field(default=None, metadata=_choice(
        "--dates", ("dmy", "mdy"), "Day or month first, where 03/04/2020 leaves it open.",
        SAVING, "Order of dates", "as the file shows"))
    encoding: str | None = field(default=None, metadata=_option(
        _encoding, "Of text that is not Unicode or Western, such as cp1250.", "NAME",
        SAVING, "Encoding", "such as cp1250"))

    layout: str | None = field(default=None, metadata=_option(
        str, "Force the layout of an NCHS file.", "nchs-YEAR",
        NCHS, "Layout", "such as nchs-2010"))
    gestation: str = field(default="lmp", metadata=_choice(
        "--gestation", ("lmp", "obstetric"), "Which of NCHS's measures.",
        NCHS, "Gestation", "last menstrual period"))
    foreign_residents: bool = field(default=False, metadata=_option(
        yes_or_no("foreign_residents"), "Keep them in NCHS files, as the papers did.", "",
        NCHS, "Keep foreign residents"))
    # fmt: on

    # These come from the question, which has read them already.
    by: tuple[str, ...] | None = None
    breaks: tuple[float, ...] | str | None = None
    reach: float = 0  # the last age that it asks about

    @property
    def last_age(self) -> float | None:
        """Return `until`, for files that have no dates."""
        if isinstance(self.until, date):
            raise ChoiceError("until", "This file has no dates of birth, so --until takes an age.")
        return self.until


PROMPTS: dict[str, Prompt] = {f.name: f.metadata["prompt"] for f in fields(Options) if f.metadata}


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
