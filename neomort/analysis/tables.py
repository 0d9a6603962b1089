"""From a question to its life table."""

import numpy as np

from neomort.analysis.question import Question
from neomort.datasets import find, finest_table
from neomort.errors import ChoiceError, DataError
from neomort.fitting.spline import SPLINE
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR, SAME_AGE
from neomort.util.arrays import Floats


def select(question: Question, table: LifeTable | None = None) -> LifeTable:
    """Return the question's part of `table`, or of its data set. By default all factors stay."""
    table = _on_its_grid(question) if table is None else table
    table = table.filter(question.where).pool(table.factors if question.by is None else question.by)
    if isinstance(question.breaks, tuple):
        table = table.merge_ages(question.breaks)
    return table.keep_ages(*question.ages) if question.ages else table


def _on_its_grid(question: Question) -> LifeTable:
    dataset = find(question.data)
    table = finest_table(dataset)
    bounds = (*(question.ages or ()), *(question.at or ()))
    needs_hour = question.model == SPLINE or any(abs(age - HOUR) < SAME_AGE for age in bounds)
    if dataset.hides_first_hour and question.breaks is None and not needs_hour:
        return table.merge_ages(np.delete(table.breaks, 1))
    return table


def require_deaths(table: LifeTable) -> None:
    if not table.deaths.any():
        raise DataError(
            f"There are no deaths among the {table.births.sum():,.0f} births of this selection at "
            f"ages {table.span}, so there is no hazard to study. Keep more levels or ages."
        )


def require_inside(table: LifeTable, ages: Floats, option: str) -> None:
    outside = ages[(ages < table.breaks[0] - SAME_AGE) | (ages > table.breaks[-1] + SAME_AGE)]
    if len(outside):
        message = f"Age {outside[0]:g} lies outside the ages in view, {table.span}."
        raise ChoiceError(option, message)
