"""What a recomputation hands over to be judged."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import pandas as pd

from neomort.analysis.question import Question
from neomort.analysis.tables import select
from neomort.lifetable import LifeTable


@dataclass(frozen=True)
class Misprint:
    """It is proven only if the printed number is `value`, which the reason says that it is."""

    reason: str
    value: float


@dataclass(frozen=True)
class Finding:
    ours: pd.DataFrame  # with the printed table's rows and columns
    counts: Collection[str] = ()  # the rows or columns that must match exactly
    misprints: Mapping[tuple[str, str], Misprint] = field(default_factory=dict)
    misrounding: str = ""  # how the whole table is known to misround, if it is
    bootstrap: str = ""  # "linear" or "log", if the columns are means and ends of intervals

    @classmethod
    def of(
        cls,
        values: Mapping[str, float],
        counts: Collection[str] = (),
        misprints: Mapping[str, Misprint] | None = None,
    ) -> "Finding":
        """A figure's list of numbers."""
        by_cell = {(row, "value"): misprint for row, misprint in (misprints or {}).items()}
        return cls(pd.Series(values, dtype=float).to_frame("value"), counts, by_cell)


def table_of(data: str, **options: object) -> LifeTable:
    return select(Question.read(data=data, **options))
