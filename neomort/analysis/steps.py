"""The ages and age intervals that a decomposition compares."""

from dataclasses import replace

import numpy as np

from neomort.analysis.question import Question
from neomort.errors import ChoiceError
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import MONTH, YEAR
from neomort.util.arrays import Floats, Indices

# The paper's ages, carried on by quarters; and the bounds of preterm and term birth.
USUAL_DAYS = 0, 1, 7, 14, 21, 27, 91, 182, 273
_USUAL_LATER = MONTH, 3 * MONTH, 6 * MONTH, *(YEAR * years for years in (1, 5, 20, 40, 60, 80))
_USUAL_WEEKS = 23, 28, 32, 37, 42, 52, 65
FEW_INTERVALS = 12


def default_ages(table: LifeTable) -> Floats:
    """Return the usual ages that the table has, and its first and last."""
    starts = table.starts[table.exposure.any(axis=0)]
    if len(starts) <= FEW_INTERVALS and np.diff(table.breaks).max() > 1:
        return starts
    keep = np.isin(starts, _USUAL_WEEKS if table.scale.origin else (*USUAL_DAYS, *_USUAL_LATER))
    keep[[0, -1]] = True
    return starts[keep]


def with_steps(question: Question, table: LifeTable) -> Question:
    """Write in the ages to compare, if the question leaves them to the data."""
    return question if question.at else replace(question, at=tuple(default_ages(table)))


def merged(question: Question, table: LifeTable) -> LifeTable:
    """Merge the table to the question's breaks, which a default may have written in."""
    if not isinstance(question.breaks, tuple):
        return table
    breaks = np.unique(np.clip(question.breaks, *table.ends))
    return table if len(breaks) == len(table.breaks) else table.merge_ages(breaks)


def steps_of(question: Question, table: LifeTable) -> tuple[LifeTable, Indices]:
    """Return the table that the steps are taken in, and its intervals that start at `at`."""
    table = merged(question, table)
    intervals = table.locate(question.at or (), "at")
    if intervals[-1] == len(table.starts):
        last = table.starts[-1]
        raise ChoiceError(
            "at", f"No interval starts at age {table.breaks[-1]:g}; the last starts at {last:g}."
        )
    if len(intervals) < 2:
        raise ChoiceError(
            "at" if table.exposure.any(axis=0).sum() > 1 else "ages",
            "Kitagawa's method compares two age intervals, and there is only one. Give more ages.",
        )
    return table, intervals
