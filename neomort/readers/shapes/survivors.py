"""Survivors by exact age (lx), in one column or in one for each group."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from neomort.errors import ChoiceError, DataError
from neomort.readers.factors import Factor, strata_of
from neomort.readers.log import Log
from neomort.readers.plan import Plan
from neomort.readers.shapes.intervals import exact_ages
from neomort.readers.shapes.rows import data_rows, frame_of

GROUP = Factor("group", -1)  # its levels are the columns' names
_RADIX = 100_000


def survivor_cells(plan: Plan, factors: Sequence[Factor], log: Log) -> pl.DataFrame:
    batch, _ = data_rows(plan, log)
    own = [factor for factor in factors if factor != GROUP]
    age = plan.all("age")[0]
    rows = frame_of(plan, batch, own, log).with_columns(start=exact_ages(plan, batch, age))
    rows = rows.with_columns(stratum=strata_of(rows, own)[1], place=np.arange(len(rows)))

    def at_next_age(name: str) -> pl.Expr:
        return pl.col(name).shift(-1).over("stratum")

    parts = []
    for column in plan.all("survivors"):
        cells = (
            rows.with_columns(at_risk=plan.numbers.amounts(batch, column, people=True))
            .sort("start", maintain_order=True)
            .with_columns(
                end=at_next_age("start"), deaths=pl.col("at_risk") - at_next_age("at_risk")
            )
            .sort("place")
        )
        why = "is there twice. Each stratum needs a column that names it."
        batch.refuse(age, cells["end"] == cells["start"], why)
        batch.refuse(column, cells["deaths"] < 0, "is fewer survivors than at the next age.")
        parts.append(cells.drop_nulls().with_columns(pl.lit(batch.names[column]).alias(GROUP.slot)))
    cells = pl.concat(parts).with_columns(other=pl.lit(""), cause=pl.lit(""))
    if cells.is_empty():
        raise DataError(f"{batch.file} needs survivors at two ages or more.")

    radix = float(cells["at_risk"].to_numpy().max())
    if not plan.stated_unit:
        if (cells["at_risk"] - cells["deaths"]).to_numpy().min() < radix / 2 and np.isin(
            radix, (1, _RADIX)
        ):
            message = f"Most die in {batch.file}, so its ages may not be days. Name --age-unit."
            raise ChoiceError("age_unit", message)
        log.note("Ages are taken as days; --age-unit names another unit.")
    if radix <= 1:
        cells = cells.with_columns(pl.col("at_risk", "deaths") * _RADIX)
    if radix <= 1 or np.log10(radix) % 1 == 0:
        log.note(
            f"Survivors count from a radix of {_RADIX if radix <= 1 else radix:,.0f}, not from "
            "real births, "
            "so intervals and deviances say nothing of the real uncertainty."
        )
    return cells
