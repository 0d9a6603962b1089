"""The units that ages come in, as days."""

import re

from neomort.lifetable.ages import HOUR, MONTH, YEAR
from neomort.readers.options import AGE_UNITS

INFANCY = 365.0
OLD_AGE = 80 * YEAR  # before it, no population has a yearly rate over 1, or runs out of people
UNITS = dict(zip(AGE_UNITS, (HOUR, 1.0, 7.0, MONTH, YEAR), strict=True))

MINUTE = HOUR / 60
# Without accents, in the languages of the larger statistical offices.
_WORDS = {
    MINUTE: "minut(?:es?|os?|en|er|i)|mins?",
    HOUR: "hours?|hrs?|h|horas?|heures?|stunden?|timm(?:e|ar)|timer|or[ae]|u(?:ur|ren)",
    1.0: "days?|d[ií]as?|d|jours?|tagen?|tag|dag(?:ar|er|en|e)?|dygn|giorn[oi]|dni",
    7.0: "weeks?|wks?|w|semanas?|semaines?|wochen?|veck(?:a|or)|uker?|uger?|settiman[ae]|weken",
    MONTH: "months?|monat(?:en?)?|mois|meses|m[eê]s|mos?|m|man[ae]d(?:er)?|mes[ei]|maand(?:en)?",
    YEAR: "years?|yrs?|y|a[nñ]os?|ans?|annees?|jahren?|jahr|[aå]r|ann[oi]|jaar|jaren|lata?|rok",
}
UNIT_PATTERN = "|".join(_WORDS.values())


def unit_named(word: str) -> float | None:
    """Return the length in days of the unit that a lower-case word names."""
    return next((days for days, words in _WORDS.items() if re.fullmatch(words, word)), None)


def unit_word(days: float) -> str:
    return next((name for name, length in UNITS.items() if length == days), "minutes")
