"""Deaths that come without their survivors, joined to a count of births."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from neomort.errors import DataError
from neomort.lifetable import Strata
from neomort.readers.factors import UNKNOWN, Factor, name_of, strata_of
from neomort.readers.log import Log, amount, counted, listed
from neomort.readers.plan import Plan
from neomort.readers.shapes.rows import check_total, data_rows, frame_of
from neomort.util.arrays import Floats, Indices


@dataclass(frozen=True)
class Births:
    factors: list[Factor]
    rows: pl.DataFrame  # a column for each factor, and `births`

    @classmethod
    def total(cls, count: float) -> "Births":
        return cls([], pl.DataFrame({"births": [float(count)]}))

    @classmethod
    def read(cls, plan: Plan, log: Log) -> "Births":
        (column,), factors = plan.all("births")[:1], plan.factors(log)
        batch, totals = data_rows(plan, log)
        births = plan.numbers.amounts(batch, column, people=True)
        check_total(plan, totals, [column], float(births.sum()), "births", log)
        return cls(factors, frame_of(plan, batch, factors, log).with_columns(births=births))


@dataclass(frozen=True)
class Cohort:
    strata: Strata
    births: Floats
    deaths: pl.DataFrame  # the rows that have births
    stratum: Indices  # of each of those rows


def joined(deaths: pl.DataFrame, factors: Sequence[Factor], births: Births, log: Log) -> Cohort:
    """Join the column `deaths` to the births. A stratum without deaths keeps its births."""
    of_births = {factor.name for factor in births.factors}
    shared = [factor for factor in factors if factor.name in of_births]
    if pooled := [factor.name for factor in factors if factor.name not in of_births]:
        log.note(f"The births are not split by {listed(pooled)}, so the deaths are pooled over it.")
    slots = [factor.slot for factor in shared]
    both = pl.concat(
        [births.rows.select(*slots, "births"), deaths.select(*slots, "deaths")], how="diagonal"
    ).fill_null(0)
    strata, stratum = strata_of(both, shared)
    born, dead = (np.bincount(stratum, both[name].to_numpy()) for name in ("births", "deaths"))
    stratum = stratum[len(births.rows) :]

    kept = np.ones(len(strata), dtype=bool)
    for k in np.flatnonzero(dead > born * (1 + 1e-12)):
        name = name_of(strata, int(k))
        if born[k] or not pl.Series([name]).str.contains(UNKNOWN).item():
            raise DataError(
                f"{_place(deaths.filter(stratum == k))}There are {counted(dead[k], 'death')} but "
                f"{amount(born[k])} births in {name}. Check that deaths and births are of the "
                "same population and spell their levels alike, or pool with --by."
            )
        kept[k] = False
        if "row" in deaths.columns:
            reason = (
                f"{counted(dead[k], 'death')} in {name}, which has no births; --by none keeps them"
            )
            for (file,), rows in deaths.filter(stratum == k).group_by("file", maintain_order=True):
                log.set_aside(str(file), rows["row"].unique(maintain_order=True), reason)
        else:
            log.note(f"{counted(dead[k], 'death')} in {name} have no births, and were set aside.")
    renumbered = np.cumsum(kept) - 1
    has_births = kept[stratum]
    return Cohort(
        strata.take(kept).without_unused_levels(),
        born[kept].astype(float),
        deaths.filter(has_births),
        renumbered[stratum[has_births]],
    )


def _place(rows: pl.DataFrame) -> str:
    return f"{rows['file'][0]}, row {rows['row'][0]}: " if "row" in rows.columns else ""


def no_births(file: str, deaths: float, more: str = "") -> DataError:
    return DataError(
        f"{file} has {counted(deaths, 'death')} but no births, so there are no rates. Give the "
        f"births too, as a second file or as a total with --births N.{more}"
    )
