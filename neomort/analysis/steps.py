"""The ages and age intervals that a decomposition compares."""

from dataclasses import replace

import numpy as np

from neomort.analysis.question import Question
from neomort.errors import ChoiceError
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import MONTH, SAME_AGE, YEAR
from neomort.util.arrays import Floats, Indices

# The paper's ages, carried on by quarters; and the bounds of preterm and term birth.
USUAL_DAYS = 0, 1, 7, 14, 21, 27, 91, 182, 273
_USUAL_LATER = MONTH, 3 * MONTH, 6 * MONTH, *(YEAR * years for years in (1, 5, 20, 40, 60, 80))
_USUAL_WEEKS = 23, 28, 32, 37, 42, 52, 65
FEW_INTERVALS = 12
# The bounds of the usual age groups, for cohorts with too few deaths for single days.
_GROUPS = np.array([1, 7, 28, 91, 182, *(YEAR * y for y in (1, 2, 5, *range(10, 130, 10)))])
_NEAR = 0.1  # a table's break stands for one of those if it is within this part of it
_ROUND_STEPS = np.array([1, 2, 5, 10, 20, 50, 100, *(YEAR * y for y in (1, 2, 5, 10, 20))])
# Intervals are compared as they are if all have this many deaths. A merged one needs fewer.
_DEATHS_AN_INTERVAL, _DEATHS_A_GROUP = 30, 10


def default_ages(table: LifeTable) -> Floats:
    """Return the usual ages that the table has, and its first and last."""
    starts = table.starts[table.exposure.any(axis=0)]
    if len(starts) <= FEW_INTERVALS and np.diff(table.breaks).max() > 1:
        return starts
    keep = np.isin(starts, _USUAL_WEEKS if table.scale.origin else (*USUAL_DAYS, *_USUAL_LATER))
    keep[[0, -1]] = True
    if keep.sum() < 4 and _is_free_to_group(table):
        keep |= np.isin(starts, usual_breaks(table))
    return starts[keep]


def with_steps(question: Question, table: LifeTable) -> Question:
    """Write in the intervals to compare, if the question leaves them to the data."""
    if question.at:
        return question
    ages = default_ages(table)
    if question.breaks or not _is_free_to_group(table):
        return replace(question, at=tuple(ages.tolist()))
    # As in the published tables, age 0 is the whole first day, though it be listed by the hour.
    hours = (table.breaks > 0) & (table.breaks < 1 - SAME_AGE)
    by_hour = hours.any() and table.breaks[0] == 0 and 1 in table.breaks
    days = table.merge_ages(table.breaks[~hours]) if by_hour else table
    intervals = days.locate(ages, "at")
    if _deaths(days)[intervals].min() < _DEATHS_AN_INTERVAL:
        return with_groups(question, table, usual_breaks(table))
    breaks = np.union1d(days.breaks[np.union1d(intervals, intervals + 1)], table.ends)
    return replace(
        question, at=tuple(ages.tolist()), breaks=tuple(breaks.tolist()) if by_hour else None
    )


def with_groups(question: Question, table: LifeTable, breaks: Floats) -> Question:
    """Write in these age groups, merged until each has enough deaths. A thin tail is left out."""
    dead = np.append(0, _deaths(table).cumsum())
    kept = [0]
    for edge in table.locate(breaks[1:], "breaks"):
        if dead[edge] - dead[kept[-1]] >= _DEATHS_A_GROUP - 1e-6:
            kept.append(edge)
    if len(kept) < 3:  # then the earlier half of the deaths is compared with the later
        last = np.flatnonzero(table.exposure.any(axis=0))[-1]
        middle = np.abs(dead[1 : last + 1] - dead[-1] / 2).argmin() + 1 if last else 1
        kept = [0, int(middle), len(table.starts)]
    breaks = np.union1d(table.breaks[kept], table.ends)
    return replace(
        question, at=tuple(table.breaks[kept[:-1]].tolist()), breaks=tuple(breaks.tolist())
    )


def usual_breaks(table: LifeTable) -> Floats:
    """Return the table's breaks that are nearest to the usual age groups, or else to round ages."""
    first, last = table.ends

    def nearest(ages: Floats, reach: Floats) -> Floats:
        found = table.breaks[np.abs(table.breaks[:, None] - ages).argmin(axis=0)]
        return np.union1d(found[np.abs(found - ages) <= reach], table.ends)

    breaks = nearest(_GROUPS, _NEAR * np.minimum(_GROUPS, YEAR))
    if len(breaks) > 3:
        return breaks
    step = _ROUND_STEPS[np.abs(np.log(5 * _ROUND_STEPS / (last - first))).argmin()]
    ages = step * np.arange(np.ceil(first / step), last / step)
    return nearest(ages, np.full(len(ages), step / 2))


def _is_free_to_group(table: LifeTable) -> bool:
    """Tell whether we choose the groups. The papers and a short table's author have chosen."""
    short = len(table.starts) <= FEW_INTERVALS and np.diff(table.breaks).max() > 1
    return not (table.dataset or short or len(table.starts) < 3)


def _deaths(table: LifeTable) -> Floats:
    """Return the deaths in each interval. Those of a radix never run short."""
    deaths = table.effective().deaths.sum(axis=0)
    return deaths + _DEATHS_AN_INTERVAL if table.synthetic else deaths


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
