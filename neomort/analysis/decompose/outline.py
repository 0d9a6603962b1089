"""A decomposition with what its charts and sentences need: names for its rows, and its curves."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from neomort.analysis.decompose.between import comparison
from neomort.analysis.decompose.methods import method_of, split, with_defaults
from neomort.analysis.decompose.result import Decomposition
from neomort.analysis.overview import curve_ages
from neomort.analysis.question import Question
from neomort.analysis.steps import merged
from neomort.analysis.tables import require_inside
from neomort.decomposition.closed_cohort import closed
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import SAME_AGE


@dataclass(frozen=True)
class Outline:
    """The main result without its table, and so small enough to keep in a cache."""

    frame: pd.DataFrame
    notes: tuple[str, ...]
    places: list[str]  # each row's step, age or pair of populations, in words
    ends: list[tuple[str, str]]  # and its two sides
    levels: list[float]  # the measure on the first side
    curves: pd.DataFrame | None  # Vaupel-Zhang over continuous age


def outline(result: Decomposition) -> Outline:
    question, table, frame = result._question, result._table, result.to_frame()
    scale = table.scale
    if question.between:
        ends = [comparison(question, table).levels]
        places = [" → ".join(ends[0])]
        return Outline(frame, result.notes, places, ends, [*frame["value_from"]], None)
    if method_of(question).slopes:
        dense = replace(question, at=tuple(curve_ages(scale, frame["age"].to_numpy())))
        curves = split(dense, table, result._fitter).frame()
        return Outline(frame, result.notes, [*map(scale.exact, frame["age"])], [], [], curves)

    ranges = merged(with_defaults(question, table), table)
    early, late = (ranges.locate(frame[side], "at") for side in ("age_from", "age_to"))
    names = [scale.interval(*ranges.breaks[j : j + 2]) for j in range(len(ranges.starts))]
    ends = [(names[i], names[j]) for i, j in zip(early, late, strict=True)]
    levels = frame["value_from"] if "value_from" in frame else closed(ranges).pool().rates[0, early]
    places = [" → ".join(name.removeprefix("the ") for name in pair) for pair in ends]
    return Outline(frame, result.notes, places, ends, list(levels), None)


def row_at(question: Question, table: LifeTable, frame: pd.DataFrame, age: float | None) -> int:
    """Return the row that holds an age: in a regression, that of mean coefficients."""
    if age is not None:
        require_inside(table, np.array([age]), "age")
    if question.between:
        return 0
    starts = frame["age" if "age" in frame else "age_from"]
    return int(np.searchsorted(starts, max(age or 0, starts[0]) + SAME_AGE)) - 1


def part_names(question: Question) -> tuple[str, str]:
    return ("Rates", "Composition") if question.between else ("Direct", "Selection")
