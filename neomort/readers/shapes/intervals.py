"""The age interval of each row of a life table, in days."""

import math
from itertools import pairwise

import numpy as np
import polars as pl

from neomort.errors import ChoiceError, DataError, quoted
from neomort.lifetable.ages import SAME_AGE, YEAR
from neomort.readers.age_labels import Label, bounds_of, read_label
from neomort.readers.limits import MAX_AGE_YEARS
from neomort.readers.log import Log
from neomort.readers.plan import Plan
from neomort.readers.sheet import Batch
from neomort.readers.units import INFANCY

_NO_AGE = "is no age. Write a number, or a group such as 7-27 days."
_NO_END = r"(?i)^(inf(inity)?|\+|∞)$"
_SINGLE_AGES = 12  # more different ages than this are not the starts of wide groups


def exact_ages(plan: Plan, batch: Batch, column: int, optional: bool = False) -> pl.Series:
    """Return ages in days, from numbers in the column's unit or with their own, as in `1h`."""
    unit = plan.unit_of(column)
    days = plan.numbers.parse(batch, column) * unit
    if days.has_nulls():

        def with_unit(text: str) -> float | None:
            label = read_label(text)
            is_age = label and label.kind == "single" and label.low_unit
            return label.low * (label.low_unit or 1) if label and is_age else None

        worded = batch.where(days.is_null())
        if plan.roles[column] == "age" and plan.assumes_days:
            is_longer = worded.mapped(column, _is_over_days, pl.Boolean)
            why = "has a unit, unlike the ages before it. Name the unit of those with --age-unit."
            worded.refuse(column, is_longer, why)
        days.scatter(days.is_null().arg_true(), worded.mapped(column, with_unit, pl.Float64))
        absent = batch.is_blank(column) | batch.cells[column].str.contains(_NO_END)
        faulty = days.is_null() & ~absent if optional else days.is_null()
        batch.refuse(column, faulty, "is not an age.")
    batch.refuse(column, days < 0, "is negative, which no age can be.")
    why = f"is over {MAX_AGE_YEARS} years. Check the column, and --age-unit."
    batch.refuse(column, days > MAX_AGE_YEARS * YEAR, why)
    return days


def _is_over_days(text: str) -> bool:
    return bool((label := read_label(text)) and (label.low_unit or 0) > 1)


def intervals_of(plan: Plan, batch: Batch, log: Log) -> tuple[pl.Series, pl.Series]:
    age, end, width = plan.all("age")[0], plan.one("age_end"), plan.one("width")
    plan.one("age")
    labels = {text: read_label(text) for text in batch.cells[age].unique()}
    if _are_starts(labels):  # as in 0, 1, 5, 10, 15+
        last = {text: f"{label.low:g}" for text, label in labels.items() if label}
        starts = exact_ages(plan, batch.with_cells(age, batch.cells[age].replace(last)), age)
        ends = _implied_ends(plan, starts, plan.unit_of(age), log)
        oldest = float(starts.to_numpy().max())
        ends = ends.set(starts == oldest, closed(plan, starts.to_list(), oldest, log))
    elif any(label and label.kind != "single" for label in labels.values()):
        unknown = [text for text, label in labels.items() if not label]
        batch.refuse(age, batch.cells[age].is_in(unknown), _NO_AGE)
        bounds = labelled_bounds(plan, {t: found for t, found in labels.items() if found}, log)
        starts = batch.mapped(age, lambda text: bounds[text][0], pl.Float64)
        ends = batch.mapped(age, lambda text: bounds[text][1], pl.Float64)
        batch.refuse(age, ends > MAX_AGE_YEARS * YEAR, f"is over {MAX_AGE_YEARS} years.")
    else:
        starts = exact_ages(plan, batch, age)
        units = {label.low_unit for label in labels.values() if label} - {None}
        if end is not None:
            ends = _stated_ends(starts, exact_ages(plan, batch, end, True), plan.unit_of(end), log)
        elif width is not None:
            ends = _ends_by_width(plan, batch, starts, width)
        else:
            ends = _implied_ends(
                plan, starts, min(filter(None, units), default=plan.unit_of(age)), log
            )
        if ends.has_nulls():
            last = starts.filter(ends.is_null())[0]
            ends = ends.fill_null(closed(plan, starts.to_list(), last, log))
    batch.refuse(age if end is None else end, ends <= starts, "ends a group before it begins.")
    return starts, ends


def _are_starts(labels: dict[str, Label | None]) -> bool:
    """Say whether bare ages, five apart in the end, lead up to an open group."""
    found = sorted((label for label in labels.values() if label), key=lambda label: label.low)
    if len(found) < max(len(labels), 4) or any(label.low_unit for label in found):
        return False
    *singles, last = found
    are_single = all(label.kind == "single" for label in singles)
    steps = {later.low - earlier.low for earlier, later in pairwise(found[2:])}
    return are_single and last.kind == "open" and steps in ({5}, {10})


def column_bounds(plan: Plan, columns: list[int], log: Log) -> dict[int, tuple[float, float]]:
    """Return the ages that head each of a wide table's columns."""
    labels = {}
    for name in (plan.sheet.names[column] for column in columns):
        if not (label := read_label(name)):
            message = f"Several columns hold deaths, but {quoted(name)} names no age group."
            raise ChoiceError("column", f"{message} Head it as in 7-27 days, or ignore it.")
        if name in labels:
            raise DataError(f"{plan.sheet.file} has two columns named {quoted(name)}. Rename one.")
        labels[name] = label
    found = labelled_bounds(plan, labels, log)
    return {column: found[plan.sheet.names[column]] for column in columns}


def labelled_bounds(
    plan: Plan, labels: dict[str, Label], log: Log
) -> dict[str, tuple[float, float]]:
    if not plan.stated_unit and not any(label.low_unit for label in labels.values()):
        for text, label in labels.items():
            if label.kind == "open" and label.low not in (7, 28):
                message = (
                    f"{plan.sheet.file} gives no unit for ages such as {text!r}. Name it with "
                    "--age-unit."
                )
                raise ChoiceError("age_unit", message)
    own = {label.low_unit for label in labels.values()} - {None}
    bounds = bounds_of(labels, plan.stated_unit or (len(own) == 1 and own.pop()) or 1)
    starts = [start for start, _ in bounds.values()]
    return {
        text: (start, end if end < math.inf else closed(plan, starts, start, log))
        for text, (start, end) in bounds.items()
    }


def closed(plan: Plan, starts: list[float], start: float, log: Log) -> float:
    """Return an end for an open group: one year for infants, else the previous width."""
    before = max((age for age in starts if age < start), default=0)
    end = plan.options.last_age or (INFANCY if start < INFANCY else 2 * start - before)
    if not plan.options.last_age:
        log.assumed_end = end
    return end


def _ends_by_width(plan: Plan, batch: Batch, starts: pl.Series, column: int) -> pl.Series:
    """Return each group's end, null where it is open. No group may run into a later one."""
    # The United Nations and the Human Life-Table Database mark an open group so.
    is_open = batch.cells[column].is_in(["-1", "99", "999"]) & (starts == starts.max())
    cells = batch.cells[column].set(is_open | (batch.cells[column] == "-1"), "")
    ends = starts + exact_ages(plan, batch.with_cells(column, cells), column, optional=True)
    ages = np.append(starts.unique().sort().to_numpy(), np.inf)
    following = pl.Series(ages[np.searchsorted(ages, starts.to_numpy(), side="right")])
    batch.refuse(
        column,
        ends > following + SAME_AGE,
        "is a width that contradicts the ages: the next group begins before this one ends. "
        "Correct the ages or the widths.",
    )
    return ends


def _stated_ends(starts: pl.Series, ends: pl.Series, unit: float, log: Log) -> pl.Series:
    pairs = sorted(set(zip(starts, ends.fill_null(math.inf), strict=True)))
    gaps = [later[0] - earlier[1] for earlier, later in pairwise(pairs)]
    if gaps and np.allclose(gaps, unit):
        log.note("Each age group ends one unit before the next begins, so its end is included.")
        return ends + unit
    return ends


def _implied_ends(plan: Plan, starts: pl.Series, unit: float, log: Log) -> pl.Series:
    """Return each group's end: the next age, or one unit on where ages are single."""
    ages = starts.unique().sort().to_numpy()
    steps = np.diff(ages)
    has_only_deaths = not plan.all("at_risk", "survivors", "exposure", "person_years")
    is_start = plan.sheet.keys[plan.all("age")[0]].startswith(("age_start", "start", "age_from"))
    are_whole = np.allclose(ages / unit, np.round(ages / unit))
    if are_whole and (
        np.allclose(steps, unit) or (has_only_deaths and not is_start and len(ages) > _SINGLE_AGES)
    ):
        return starts + unit
    log.note("Each age is taken as the start of a group that runs to the next.")
    is_even = len(steps) > 1 and abs(steps[-1] - steps[-2]) < SAME_AGE and not plan.options.until
    last = ages[-1] + steps[-1] if is_even else None
    ends = pl.Series([*ages[1:].tolist(), last], dtype=pl.Float64)
    return ends.gather(np.searchsorted(ages, starts.to_numpy()))
