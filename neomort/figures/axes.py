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


def is_stretched(scale: AgeScale) -> bool:
    """Tell whether ages are drawn at log(1 + days), so that a newborn's day 0 has room."""
    return scale.of_infants and not scale.origin


def position(scale: AgeScale, ages: ArrayLike) -> Floats:
    """Return where ages are drawn: stretched for infants, and otherwise in the unit shown."""
    values = np.asarray(ages, dtype=float)
    return np.log1p(values) if is_stretched(scale) else values / scale.per_shown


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


def titled(axis: dict[str, Any], title: str) -> dict[str, Any]:
    return axis | {"title": {"text": title, "standoff": 4, "font": {"size": 12}}}


def age_title(scale: AgeScale) -> str:
    if is_stretched(scale):
        return "Age in days (early ages stretched)"
    return "Gestational age in weeks" if scale.origin else f"Age in {scale.shown_unit}s"


def rate_title(scale: AgeScale) -> str:
    return f"Deaths per person-{scale.shown_unit}"


def tick_text(scale: AgeScale, age: float) -> str:
    return write_age(age) if is_stretched(scale) else f"{age / scale.per_shown:g}"


def round_ticks(first: float, last: float, max_ticks: int) -> list[float]:
    """Return evenly spaced round numbers between two values."""
    least = (last - first) / max_ticks or 1
    power = 10 ** np.floor(np.log10(least))
    step = next(power * size for size in (1, 2, 5, 10) if power * size >= least)
    return (np.arange(np.ceil(first / step - 1e-9), last / step + 1e-9) * step + 0.0).tolist()


def age_ticks(scale: AgeScale, first: float, last: float, max_ticks: int) -> list[float]:
    if not scale.of_infants:
        shown = round_ticks(first / scale.per_shown, last / scale.per_shown, max_ticks)
        return [tick * scale.per_shown for tick in shown]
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
        ticktext=[tick_text(scale, tick) for tick in ticks],
        tickangle=0,
        showgrid=False,
        tickcolor=STROKE,
    )


def hazard_axis(powers: ArrayLike = range(-14, 12), **settings: object) -> dict[str, Any]:
    """Return a log axis with ticks at these powers of ten."""
    powers = np.asarray(powers, dtype=float).tolist()
    labels = ["1" if n == 0 else f"10<sup>{n:g}</sup>".replace("-", "−") for n in powers]
    return axis(type="log", tickvals=[10**n for n in powers], ticktext=labels) | settings


def log_axis_between(low: float, high: float) -> dict[str, Any]:
    """Return a log axis between two powers of ten, with ticks at 1, 2 and 5 if they are close."""
    if high - low > 2.3:
        step = int((high - low) // 9) + 1
        return hazard_axis(np.arange(np.floor(low), high + 1, step), range=[low, high])
    ticks = np.outer(10.0 ** np.arange(np.floor(low), high + 1), [1, 2, 5]).ravel().tolist()
    return axis(type="log", range=[low, high], tickvals=ticks, ticktext=list(map(_short, ticks)))


def _short(tick: float) -> str:
    if tick >= 0.0009:
        return f"{tick:g}"
    digit, power = f"{tick:.0e}".split("e")
    return f"{digit}×10<sup>−{-int(power)}</sup>".removeprefix("1×")
