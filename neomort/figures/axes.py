"""The age axis and the hazard axis, which all charts share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from neomort.figures.theme import STROKE, axis
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import YEAR, AgeScale, write_age
from neomort.util.arrays import Floats

# In order of priority.
_DAY_TICKS = (
    *(0, 1, 7, 28, 365),
    *(YEAR * years for years in (5, 100, 80, 20, 2, 50, 10)),
    *(3, 14, 91, 182, 2, 21, 5, 60, 273, 10, 4, 6),
)
_MAX_TICK_IN_DAYS = 1000
_WEEK_TICKS = 40, 60, 80, 30, 50, 70, 35, 45, 25


def position(scale: AgeScale, ages: ArrayLike) -> Floats:
    """Return where ages are drawn: days since birth at log(1 + age), so that day 0 has room."""
    values = np.asarray(ages, dtype=float)
    return values if scale.origin else np.log1p(values)


def rate_ages(table: LifeTable, timing: str, merged: LifeTable | None = None) -> Floats:
    """Return the age at which each rate is drawn, which is where a fit with this timing meets it.

    Given `merged`, the same table in wider intervals, return the ages of its rates instead.
    With start timing they lie midway between the first and last start that each one joins.
    """
    breaks = (merged or table).breaks
    if timing == "interval":
        return (breaks[:-1] + breaks[1:]) / 2
    edges = np.searchsorted(table.breaks, breaks)
    return (table.starts[edges[:-1]] + table.starts[edges[1:] - 1]) / 2


def age_title(scale: AgeScale) -> str:
    return "Gestational age in weeks" if scale.origin else "Age in days (early ages stretched)"


def age_ticks(scale: AgeScale, first: float, last: float, max_ticks: int) -> list[float]:
    start, end = position(scale, [first, last])
    usual = _WEEK_TICKS if scale.origin else _DAY_TICKS
    ticks: list[float] = []
    for age in (first, last, *usual):
        plain = age % YEAR == 0 or (age == round(age) and age < _MAX_TICK_IN_DAYS)
        gaps = np.abs(position(scale, ticks) - position(scale, age))
        if first <= age <= last and plain and (gaps > (end - start) / max_ticks).all():
            ticks.append(age)
    return sorted(ticks)


def age_axis(
    scale: AgeScale, first: float, last: float, max_ticks: int = 9, pad: float = 0.0
) -> dict[str, Any]:
    ticks = age_ticks(scale, first, last, max_ticks)
    start, end = position(scale, [first, last]).tolist()
    return axis(
        range=[start - pad * (end - start), end + pad * (end - start)],
        tickvals=position(scale, ticks).tolist(),
        ticktext=list(map(write_age, ticks)),
        tickangle=0,
        showgrid=False,
        tickcolor=STROKE,
    )


def hazard_axis(powers: ArrayLike = range(-14, 12), **settings: object) -> dict[str, Any]:
    """Return a log axis with ticks at these powers of ten."""
    powers = np.asarray(powers, dtype=float).tolist()
    labels = ["1" if n == 0 else f"10<sup>{n:g}</sup>".replace("-", "−") for n in powers]
    return axis(type="log", tickvals=[10**n for n in powers], ticktext=labels) | settings
