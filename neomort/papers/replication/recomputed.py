"""What a recomputation hands over to be judged."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import pandas as pd

from neomort.analysis.question import Question
from neomort.analysis.tables import select
from neomort.lifetable import LifeTable

MISPRINT, UNEXPLAINED, COMPARED = "misprint", "unexplained", "compared"


@dataclass(frozen=True)
class Excuse:
    """Why a printed number is not ours. It applies only to a number that is out of tolerance."""

    verdict: str
    reason: str
    # What the reason predicts. A misprint is proven only if this is the printed number.
    reproduced: float | None = None


def misprint(reason: str, reproduced: float) -> Excuse:
    return Excuse(MISPRINT, reason, reproduced)


def misprints(reason: str, reproduced: pd.DataFrame) -> dict[tuple[str, str], Excuse]:
    return {cell: misprint(reason, value) for cell, value in reproduced.stack().items()}


@dataclass(frozen=True)
class Recomputed:
    ours: pd.DataFrame  # with the printed table's rows and columns
    counts: Collection[str] = ()  # the rows or columns that must match exactly
    excuses: Mapping[tuple[str, str], Excuse] = field(default_factory=dict)
    bootstrap: str = ""  # "linear" or "log", if the columns are means and ends of intervals
    stored: bool = False  # whether it rests on bootstraps that ship with the package

    @classmethod
    def of(
        cls,
        values: Mapping[str, float],
        counts: Collection[str] = (),
        excuses: Mapping[str, Excuse] | None = None,
    ) -> "Recomputed":
        """Return a figure's list of numbers."""
        by_cell = {(row, "value"): excuse for row, excuse in (excuses or {}).items()}
        return cls(pd.Series(values, dtype=float).to_frame("value"), counts, by_cell)


def load(data: str, **options: object) -> LifeTable:
    return select(Question.read(data=data, **options))
