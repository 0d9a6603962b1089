"""From a question to its life table, and to the choices that it leaves to the data."""

import numpy as np

from neomort.analysis.question import Question
from neomort.datasets import CATALOGUE, find, finest_table
from neomort.errors import ChoiceError, DataError
from neomort.fitting import MULTILEVEL
from neomort.fitting.multilevel import MAX_FACTORS
from neomort.hazards import GESTATIONAL, LOG_QUADRATIC, POWER_EXPONENTIAL
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR, MONTH, SAME_AGE, YEAR
from neomort.util.arrays import Floats, Indices

# The paper's ages, carried on by quarters; and the bounds of preterm and term birth.
USUAL_DAYS = 0, 1, 7, 14, 21, 27, 91, 182, 273
_USUAL_LATER = MONTH, 3 * MONTH, 6 * MONTH, *(YEAR * years for years in (1, 5, 20, 40, 60, 80))
_USUAL_WEEKS = 23, 28, 32, 37, 42, 52, 65
_FEW_INTERVALS = 12
_LONGEST_NEONATAL_DAYS = 60


def select(question: Question, table: LifeTable | None = None) -> LifeTable:
    """The question's part of `table`, or of its own data set. By default all factors stay."""
    table = _on_its_grid(question) if table is None else table
    table = table.filter(question.where).pool(table.factors if question.by is None else question.by)
    if isinstance(question.breaks, tuple):
        table = table.merge_ages(question.breaks)
    return table.keep_ages(*question.ages) if question.ages else table


def _on_its_grid(question: Question) -> LifeTable:
    dataset = find(question.data)
    table = finest_table(dataset)
    # Vaupel-Zhang's ages are points on a curve, and need no interval of their own.
    bounds = (*(question.ages or ()), *((question.method == "kitagawa" and question.at) or ()))
    names_first_hour = any(abs(age - HOUR) < SAME_AGE for age in bounds)
    if dataset.hides_first_hour and question.breaks is None and not names_first_hour:
        return table.merge_ages(np.delete(table.breaks, 1))
    return table


def require_deaths(table: LifeTable) -> None:
    if not table.deaths.any():
        raise DataError(
            f"There are no deaths among the {table.births.sum():,.0f} births of this selection at "
            f"ages {table.span}, so there is no hazard to study. Keep more levels or ages."
        )


def default_model(table: LifeTable) -> str:
    if table.scale.origin:
        return GESTATIONAL.name
    if table.dataset:
        year_long = find(table.dataset).year_long
    else:
        year_long = (
            table.scale.to_days(table.breaks)[-1] > _LONGEST_NEONATAL_DAYS
            and len(table.starts) >= len(POWER_EXPONENTIAL.parameters)
            and falls(table)
        )
    if year_long:
        return POWER_EXPONENTIAL.name
    can_nest = len(table.strata) > 1 and len(table.factors) <= MAX_FACTORS
    return MULTILEVEL if can_nest else LOG_QUADRATIC.name


def falls(table: LifeTable) -> bool:
    """Whether the earlier half of the time lived has the higher rate. A power law cannot rise."""
    deaths, exposure = (
        np.append(0, n.sum(axis=0).cumsum()) for n in (table.deaths, table.exposure)
    )
    return bool(np.interp(exposure[-1] / 2, exposure, deaths) >= deaths[-1] / 2)


def default_timing(table: LifeTable) -> str:
    return timing_for(table.dataset)


def timing_for(data: str | None) -> str:
    """Built-in data follow the papers; for anyone's own, only `interval` is sound in general."""
    return "start" if data in CATALOGUE else "interval"


def default_weights(timing: str) -> str:
    return "exposure" if timing == "start" else "births"


def default_ages(table: LifeTable) -> Floats:
    """The ages to decompose at: the usual ones that the table has, and its first and last."""
    starts = table.starts[table.exposure.any(axis=0)]
    if len(starts) <= _FEW_INTERVALS and np.diff(table.breaks).max() > 1:
        return starts
    keep = np.isin(starts, _USUAL_WEEKS if table.scale.origin else (*USUAL_DAYS, *_USUAL_LATER))
    keep[[0, -1]] = True
    return starts[keep]


def kitagawa_intervals(table: LifeTable, at: tuple[float, ...] | None) -> Indices:
    """The intervals that start at the ages `at`."""
    intervals = table.locate(at or default_ages(table), "at")
    if intervals[-1] == len(table.starts):
        last = table.starts[-1]
        raise ChoiceError(
            "at", f"No interval starts at age {table.breaks[-1]:g}; the last starts at {last:g}."
        )
    if len(intervals) < 2:
        raise ChoiceError(
            "at" if at else "ages",
            "Kitagawa's method compares two age intervals, and there is only one. Give more ages.",
        )
    return intervals


def require_inside(table: LifeTable, ages: Floats, option: str) -> None:
    for age in ages[(ages < table.breaks[0] - SAME_AGE) | (ages > table.breaks[-1] + SAME_AGE)]:
        raise ChoiceError(option, f"Age {age:g} lies outside the ages in view, {table.span}.")
