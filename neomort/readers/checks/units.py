"""Whether ages that name no unit are believable as days."""

import re

import numpy as np
import polars as pl

from neomort.errors import ChoiceError
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import YEAR
from neomort.readers.age_codes import looks_coded
from neomort.readers.log import Log
from neomort.readers.numbers import loosely
from neomort.readers.plan import Plan
from neomort.util.arrays import Floats

_LIFESPAN = 125
# Where a study of infants in days usually ends, before any such age could be years or months.
_USUAL_ENDS = 6, 7, 8, 14, 21, 27, 28, 29, 30, 31, 42, 90, 91
_UNKNOWN_AGES = 99, 999, 9999, 99999
_INFANT_ENDS = {1, 7, 14, 28, 30, 90, 91, 180, 182, 365, 1825, 1826}
_ABRIDGED = 0, 1, 5, 10, 15
_ENOUGH_DEATHS = 10
_LOWEST_RATE = 0.02  # by the year; on their second day, newborns everywhere die faster
_TAKEN = "Ages are taken as days"


def refuse_coded_ages(plan: Plan) -> None:
    age = plan.all("age")[0]
    if not (plan.stated_unit or plan.age_code) and looks_coded(plan.sheet.sample(age).unique()):
        raise ChoiceError(
            "age_code",
            f"In {plan.sheet.file}, the first digit of {plan.sheet.names[age]!r} seems to give its "
            "unit. Look the code up, and name it as in --age-code 1=days,2=months,3=years; or "
            "brazil, mexico, nchs or dhs. If these are plain ages, give their --age-unit.",
        )


def refuse_ends_as_starts(plan: Plan) -> None:
    """Refuse ages such as 1, 7 and 28 without 0, which more likely end their groups."""
    age = plan.all("age")[0]
    if plan.is_given(age) or plan.all("age_end", "width") or plan.age_labels:
        return
    ages = set(_values(plan, "age"))
    is_start = re.search("start|from|lower|min", plan.sheet.keys[age])
    if plan.unit_of(age) == 1 and len(ages) > 1 and ages <= _INFANT_ENDS and not is_start:
        name = plan.sheet.names[age]
        raise ChoiceError(
            "column",
            f"The ages in {plan.sheet.file} do not begin at 0, so each may be the end of its "
            "group. Write them as in 0-6 days, or as in under 7 days if the deaths are cumulative. "
            f"Only if each is the start of its group, add --column '{name}=age'.",
        )


def code_for_unknown(plan: Plan) -> str:
    """Return the oldest age if it is all nines and lies far beyond the others."""
    age = plan.all("age")[0]
    if plan.is_given(age) or plan.age_code or not plan.sheet.head.matches(age, "^9{2,}$").any():
        return ""
    ages = np.unique(_values(plan, "age"))
    is_apart = len(ages) > 5 and ages[-1] in _UNKNOWN_AGES and 2.5 * ages[-2] < ages[-1]
    return f"{ages[-1]:.0f}" if is_apart else ""


def check_days(plan: Plan, table: LifeTable, last: float, log: Log, in_years: bool = False) -> None:
    """Refuse ages that only make sense in a longer unit, and say how sure the others are.

    `last` is the oldest age in the file, whichever ages the table keeps. `in_years` says that
    its exposure came in person-years.
    """
    if not plan.assumes_days:
        return
    ages = _values(plan, "age")
    if len(ages) > 2 and ages.min() >= 1600 and ages.max() < 2200 and not plan.all("entry"):
        raise ChoiceError(
            "column",
            f"The ages in {plan.sheet.file} run from {ages.min():g} to {ages.max():g}, like "
            "calendar years. Name the column of ages with --column NAME=age, and its --age-unit.",
        )
    if reason := _why_not_days(
        plan, table.pool(), last, in_years or bool(plan.all("person_years"))
    ):
        raise ChoiceError(
            "age_unit",
            f"{plan.sheet.file} names no unit for its ages, and they do not look like days: "
            f"{reason}. Name it, as in --age-unit years.",
        )
    is_usual = last > _LIFESPAN or round(last) in _USUAL_ENDS
    if is_usual or (table.deaths.sum() < _ENOUGH_DEATHS and not (ages % 0.5).any()):
        log.note(f"{_TAKEN}; --age-unit names another unit.")
    else:
        log.warn(f"{_TAKEN}, but they end at {last:g}, as months or years might. Give --age-unit.")


def _why_not_days(plan: Plan, table: LifeTable, last: float, in_years: bool) -> str:
    entries, ages = _values(plan, "entry"), _values(plan, "age")
    if len(entries) > 2 and entries.min() > max(14, last / 3):
        return f"nobody is seen before the age of {entries.min():g}"
    if last > _LIFESPAN:
        return ""
    if _are_days_in_years(np.unique(ages[ages < 1])):
        return "the smallest are whole days divided by 365"
    if len(entries) > 2 and np.median(entries) > 14 and last > 45:
        return f"half enter after the age of {np.median(entries):g}, and none passes {last:g}"
    if plan.is_table and tuple(np.unique(ages)[: len(_ABRIDGED)]) == _ABRIDGED:
        return "the groups start at 0, 1, 5, 10 and 15"
    if (
        in_years
        and tuple(table.starts[:2]) == (0, 1)
        and table.breaks[2] <= 5
        and table.rates[0, 1] * YEAR < _LOWEST_RATE
    ):
        return "the second age has a rate far lower than newborns have"
    return "mortality rises steeply towards old age" if _ages_like_adults(table, last) else ""


def _values(plan: Plan, role: str) -> Floats:
    cells = pl.concat([pl.Series(dtype=pl.String), *map(plan.sheet.sample, plan.all(role))])
    return loosely(cells.str.extract(r"^([\d.,]+(?:e-?\d+)?)")).drop_nulls().to_numpy()


def _are_days_in_years(fractions: Floats) -> bool:
    """Say whether so many lie on a day, to the last of their decimals, that it is no chance."""
    fractions = fractions[fractions > 0]
    places = next(
        (n for n in range(3, 9) if np.allclose(fractions.round(n), fractions, 0, 1e-12)), 6
    )
    # Among few decimals, only the first days can be told from their neighbours' roundings.
    tolerance = 0.51 * 10.0**-places
    for year in 365, 365.25:
        on_day = np.abs(fractions - (fractions * year).round() / year) <= tolerance
        hits, chance = int(on_day.sum()), 2 * tolerance * year
        if hits >= max(3, 0.8 * len(fractions)) and chance**hits < 0.02:
            return bool(fractions.min() < 0.02)
    return False


def _ages_like_adults(table: LifeTable, last: float) -> bool:
    if last < 55:
        return False
    is_old = table.starts >= 0.7 * last
    is_young = (table.starts >= 1) & ~is_old
    deaths, exposure = (
        np.array([counts[0, ages].sum() for ages in (is_young, is_old)])
        for counts in (table.deaths, table.exposure)
    )
    return bool(
        deaths[1] >= _ENOUGH_DEATHS and deaths[1] * exposure[0] > 5 * deaths[0] * exposure[1]
    )
