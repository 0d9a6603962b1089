"""Deaths with a column for each age group."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from neomort.errors import ChoiceError, DataError, quoted
from neomort.lifetable.ages import SAME_AGE, SINCE_BIRTH
from neomort.readers.age_labels import read_label
from neomort.readers.factors import Factor
from neomort.readers.log import Log, listed
from neomort.readers.plan import Plan
from neomort.readers.shapes.intervals import labelled_bounds
from neomort.readers.shapes.long import other_labels
from neomort.readers.shapes.rows import check_total, data_rows, frame_of
from neomort.readers.sheet import Batch
from neomort.readers.units import INFANCY

Bounds = dict[int, tuple[float, float]]  # by column


def wide_cells(plan: Plan, factors: Sequence[Factor], log: Log) -> pl.DataFrame:
    batch, totals = data_rows(plan, log)
    bounds = _bounds(plan, log)
    finest = _finest(plan, bounds, log)
    deaths = {column: plan.numbers.amounts(batch, column, people=True) for column in finest}
    _check_wider_groups(plan, batch, bounds, deaths, log)
    everyone = pl.DataFrame({str(c): counts for c, counts in deaths.items()}).sum_horizontal()
    if any((counts % 1 > 0).any() for counts in deaths.values()):
        log.warn("Some deaths are no whole numbers. They are read as counts, so must not be rates.")
    check_total(plan, totals, finest, float(everyone.sum()), "deaths", log)
    if "total" in plan.sheet.keys:
        stated = plan.numbers.parse(batch, plan.sheet.keys.index("total")).sum()
        if abs(gap := float(stated) - float(everyone.sum())) > 1e-6:
            log.warn(f"The Total column differs from the sum of the age groups by {gap:,g}.")

    rows = frame_of(plan, batch, factors, log).with_columns(**other_labels(plan, batch))
    if (column := plan.one("births")) is not None:
        rows = rows.with_columns(births=plan.numbers.amounts(batch, column, people=True))
        batch.refuse(column, everyone > rows["births"], "is fewer births than the row has deaths.")
    return pl.concat(
        rows.with_columns(start=float(bounds[c][0]), end=float(bounds[c][1]), deaths=deaths[c])
        for c in finest
    )


def _bounds(plan: Plan, log: Log) -> Bounds:
    names = {column: plan.sheet.names[column] for column in plan.all("deaths")}
    labels = {}
    for name in names.values():
        if not (label := read_label(name)):
            message = f"Several columns hold deaths, but {quoted(name)} names no age group."
            raise ChoiceError("column", f"{message} Head it as in 7-27 days, or ignore it.")
        if name in labels:
            raise DataError(f"{plan.sheet.file} has two columns named {quoted(name)}. Rename one.")
        labels[name] = label
    found = labelled_bounds(plan, labels, log)
    return {column: found[name] for column, name in names.items()}


def _finest(plan: Plan, bounds: Bounds, log: Log) -> list[int]:
    """Return the narrowest groups that follow one another from the youngest age."""
    finest: list[int] = []
    age = min(start for start, _ in bounds.values())
    while next_ones := [c for c, (a, b) in bounds.items() if abs(a - age) < SAME_AGE and b > a]:
        if age == INFANCY and len(finest) > 1 and not plan.options.until:
            older = listed(plan.sheet.names[c] for c, (a, _) in bounds.items() if a >= age)
            log.note(f"Deaths after infancy are of earlier births, and were not read: {older}.")
            return finest
        finest.append(min(next_ones, key=lambda column: bounds[column][1]))
        age = bounds[finest[-1]][1]
    for column, (start, end) in bounds.items():
        if end > age + SAME_AGE or end <= start:
            raise DataError(
                f"{plan.sheet.file}: the age groups overlap or leave a gap after "
                f"{SINCE_BIRTH.exact(age)}, at the column {quoted(plan.sheet.names[column])}."
            )
    return finest


def _check_wider_groups(
    plan: Plan, batch: Batch, bounds: Bounds, deaths: dict[int, pl.Series], log: Log
) -> None:
    """Refuse a column that overlaps the finest groups and is not their sum."""
    last = max(bounds[column][1] for column in deaths)
    wider = [c for c, (start, _) in bounds.items() if c not in deaths and start < last]
    for column in wider:
        start, end = bounds[column]
        parts = [counts for c, counts in deaths.items() if start <= bounds[c][0] < end]
        added = pl.Series(np.sum([np.zeros(len(batch)), *(p.to_numpy() for p in parts)], axis=0))
        batch.refuse(
            column,
            (plan.numbers.parse(batch, column, people=True) - added).abs() > 1e-6,
            "overlaps other age groups, but is not their sum. Leave out one or the other with "
            "--column NAME=ignore.",
        )
    if wider:
        log.note(
            "These columns add up others, and were not counted: "
            f"{listed(batch.names[c] for c in wider)}."
        )
