"""The groups that numbers are cut into. Each group includes its lower bound."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from neomort.errors import ChoiceError
from neomort.readers.options import Cuts


@dataclass(frozen=True)
class Groups:
    points: tuple[float, ...]
    names: tuple[str, ...]
    possible: tuple[float, float] = (-math.inf, math.inf)  # beyond lie codes such as 9999

    @classmethod
    def at(cls, points: Sequence[float]) -> "Groups":
        inner = [f"[{low:g}, {high:g})" for low, high in pairwise(points)]
        return cls(tuple(points), (f"<{points[0]:g}", *inner, f"{points[-1]:g}+"))


_PRETERM = "Extremely preterm", "Very preterm", "Moderate to late preterm"
_LOW = "Extremely low", "Very low", "Low"
_WEEKS, _GRAMS = (12, 52), (100, 9000)
# From Schöley's paper on heterogeneity, and from his draft on selection. The draft gives no bound
# for a high birth weight; 4,200 g is our guess from that group's share of its births.
_PUBLISHED = {
    "gestation": {
        "paper": Groups((28, 32, 37), (*_PRETERM, "Term or post-term"), _WEEKS),
        "draft": Groups(
            (28, 32, 37, 39, 41, 42),
            (*_PRETERM, "Early term", "Full term", "Late term", "Post term"),
            _WEEKS,
        ),
    },
    "birthweight": {
        "paper": Groups((1000, 1500, 2500), (*_LOW, "Regular or high"), _GRAMS),
        "draft": Groups((1000, 1500, 2500, 4200), (*_LOW, "Regular", "High"), _GRAMS),
    },
}
_NAMES = {
    "gestation": r"(gest(ation(al)?)?(_?age)?|ga)(_at_(birth|delivery))?(_?(in_)?(weeks|wks?))?",
    "birthweight": r"(birth_?weight|bweight|bwt|bw)(_?(in_)?(g|grams))?",
}


def published(name: str, which: str = "paper") -> Groups | None:
    """Return the groups for a column that is named like gestation or birth weight."""
    kind = next((kind for kind, names in _NAMES.items() if re.fullmatch(names, name)), None)
    return _PUBLISHED[kind][which] if kind else None


def asked_for(name: str, cuts: Cuts) -> Groups:
    if isinstance(cuts, str):
        if groups := published(name, cuts):
            return groups
        message = f"Only gestation and birthweight have {cuts} cut points. Give numbers for {name}."
        raise ChoiceError("cut", message)
    usual = published(name)
    in_usual_unit = usual and usual.possible[0] <= cuts[0] and cuts[-1] <= usual.possible[1]
    groups = Groups.at(cuts)
    return replace(groups, possible=usual.possible) if usual and in_usual_unit else groups
