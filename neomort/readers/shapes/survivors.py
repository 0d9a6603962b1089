"""Survivors by exact age (lx), in one column or in one for each group."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from neomort.errors import ChoiceError, DataError
from neomort.readers.factors import Factor, strata_of
from neomort.readers.log import Log
from neomort.readers.plan import Plan
from neomort.readers.shapes.across import column_groups
from neomort.readers.shapes.intervals import exact_ages, intervals_of
from neomort.readers.shapes.rows import data_rows, frame_of
from neomort.readers.symbols import RADIXES, letter_of

RADIX = 100_000


def has_radix(plan: Plan, survivors: pl.Series | None, start: pl.Series) -> bool:
    """Say whether the survivors count down from a round number, and not from real births."""
    if survivors is None or plan.all("censored"):
        return False
    first = float(survivors.to_numpy().max())
    # A table that begins after birth no longer shows its radix, but still has its expectancies.
    has_expectancy = any(letter_of(name) in ("e", "T") for name in plan.sheet.names)
    return first <= 1 or first in RADIXES or (has_expectancy and bool((start > 0).all()))


def survivor_cells(plan: Plan, factors: Sequence[Factor], log: Log) -> pl.DataFrame:
    batch, _ = data_rows(plan, log)
    own, age = [factor for factor in factors if factor.column >= 0], plan.all("age")[0]
    are_groups = any(label.kind != "single" for label in plan.age_labels.values())
    start = intervals_of(plan, batch, log)[0] if are_groups else exact_ages(plan, batch, age)
    log.assumed_end = None  # the last age only ends the group before it
    rows = frame_of(plan, batch, own, log).with_columns(start=start)
    rows = rows.with_columns(stratum=strata_of(rows, own)[1], place=np.arange(len(rows)))

    def at_next_age(name: str) -> pl.Expr:
        return pl.col(name).shift(-1).over("stratum")

    parts = []
    for levels, columns in column_groups(plan):
        column = columns["survivors"]
        counts = {"at_risk": plan.numbers.amounts(batch, column, people=True)}
        if (lived := plan.one("exposure")) is not None and letter_of(batch.names[lived]) == "L":
            counts["exposure"] = plan.numbers.amounts(batch, lived) * plan.unit_of(lived)
        cells = (
            rows.with_columns(**levels, **counts)
            .sort("start", maintain_order=True)
            .with_columns(
                end=at_next_age("start"), deaths=pl.col("at_risk") - at_next_age("at_risk")
            )
            .sort("place")
        )
        why = "is there twice. Each stratum needs a column that names it."
        batch.refuse(age, cells["end"] == cells["start"], why)
        batch.refuse(column, cells["deaths"] < 0, "is fewer survivors than at the next age.")
        parts.append(cells.drop_nulls())
    cells = pl.concat(parts).with_columns(other=pl.lit(""), cause=pl.lit(""))
    if "exposure" in cells.columns:  # rounding may leave the last survivors no time
        half = pl.col("deaths") * (pl.col("end") - pl.col("start")) / 2
        cells = cells.with_columns(
            pl.when(exposure=0).then(half).otherwise("exposure").alias("exposure")
        )
    if cells.is_empty():
        raise DataError(f"{batch.file} needs survivors at two ages or more.")

    radix = float(cells["at_risk"].to_numpy().max())
    most_die = (cells["at_risk"] - cells["deaths"]).to_numpy().min() < radix / 2
    if plan.assumes_days and most_die and radix in (1, RADIX):
        message = f"Most die in {batch.file}, so its ages may not be days. Name --age-unit."
        raise ChoiceError("age_unit", message)
    if not has_radix(plan, cells["at_risk"], start):
        return cells
    scaled = pl.col("^(at_risk|deaths|exposure)$") * (RADIX if radix <= 1 else 1)
    return cells.with_columns(scaled, synthetic=True)
