"""What to call those whom a table counts: medflies are not births, nor are men of 80 babies."""

from dataclasses import dataclass

from neomort.lifetable.ages import MONTH, YEAR, AgeScale
from neomort.util.arrays import Floats


@dataclass(frozen=True)
class Nouns:
    one: str
    many: str
    entrants: str  # follows the number in a cohort at its start
    start: str  # as in "at birth"


BABIES = Nouns("baby", "babies", "births", "birth")
INDIVIDUALS = Nouns("individual", "individuals", "individuals", "the start")


def nouns_of(scale: AgeScale) -> Nouns:
    if scale.origin:
        start = scale.exact(scale.origin)
        return Nouns("baby", "babies", f"alive at {start}", start)
    return BABIES if scale.of_infants else INDIVIDUALS


def reworded(text: str, scale: AgeScale) -> str:
    """Return a text about newborns with the nouns of those whom the scale is for."""
    nouns = nouns_of(scale)
    text = text.replace("babies", nouns.many).replace("births", nouns.entrants)
    return text if scale.infancy else text.replace("at birth", "at age 0")


def is_infancy(breaks: Floats, at_risk: Floats, deaths: Floats, exposure: Floats) -> bool:
    """Tell whether counts look like newborns'.

    They do if they begin with a month or less near birth, their rate falls from there, and most
    survive the first years.
    """
    if breaks[0] > 31 or breaks[1] - breaks[0] > MONTH + 1:
        return False
    early = breaks[:-1] < 5 * YEAR
    dead, lived = deaths.sum(axis=0)[early], exposure.sum(axis=0)[early]
    falls = dead[0] * lived.sum() >= dead.sum() * lived[0]
    return bool(falls and dead.sum() < at_risk.sum(axis=0).max() / 2)
