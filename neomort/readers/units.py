"""The units that ages come in, as days."""

import re

from neomort.lifetable.ages import HOUR, MONTH, YEAR
from neomort.readers.options import AGE_UNITS

INFANCY = 365.0
UNITS = dict(zip(AGE_UNITS, (HOUR, 1.0, 7.0, MONTH, YEAR), strict=True))

_WORDS = {
    "hours": "hours?|hrs?|h|horas?|heures?|stunden?",
    "days": "days?|d[ií]as?|d|jours?|tagen?|tag",
    "weeks": "weeks?|wks?|w|semanas?|semaines?|wochen?",
    "months": "months?|monaten?|monat|mois|meses|m[eê]s|mos?|m",
    "years": "years?|yrs?|y|a[nñ]os?|ans?|jahren?|jahr",
}
UNIT_PATTERN = "|".join(_WORDS.values())


def unit_named(word: str) -> float | None:
    return next((UNITS[unit] for unit, words in _WORDS.items() if re.fullmatch(words, word)), None)


def unit_word(days: float) -> str:
    return next(name for name, length in UNITS.items() if length == days)
