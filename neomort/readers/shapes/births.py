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
from neomort.readers.shapes.across import all_factors, check_across, column_groups, stacked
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
        factors = all_factors(plan, log)
        batch, totals = data_rows(plan, log)
        check_across(plan, batch, log)
        parts = [
            (levels, {"births": plan.numbers.amounts(batch, own["births"], people=True)})
            for levels, own in column_groups(plan)
        ]
        rows = stacked(frame_of(plan, batch, factors, log), parts)
        check_total(plan, totals, plan.all("births"), float(rows["births"].sum()), "births", log)
        return cls(factors, rows)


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
    if "year" in of_births - {factor.name for factor in factors}:
        years = set(births.rows["factor:year"])
        if len(years) > 1 and years != set(
            deaths["factor:year"] if "factor:year" in deaths.columns else ()
        ):
            log.warn(
                "All years' births are added up, which is right only if the deaths cover them all."
            )
    slots = [factor.slot for factor in shared]
    both = pl.concat(
        [births.rows.select(*slots, "births"), deaths.select(*slots, "deaths")], how="diagonal"
    ).fill_null(0)
    strata, stratum = strata_of(both, shared)
    born, dead = (
        np.bincount(stratum, both[name].to_numpy()).astype(float) for name in ("births", "deaths")
    )
    stratum = stratum[len(births.rows) :]

    if "year" in strata.factors:
        _warn_of_idle_years(strata, born, dead, log)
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
    if not kept.all():
        log.warn(
            f"The rates leave out {counted(dead[~kept].sum(), 'death')} in strata without births, "
            f"such as {name_of(strata, int(kept.argmin()))}. --by none keeps them."
        )
    renumbered = np.cumsum(kept) - 1
    has_births = kept[stratum]
    return Cohort(
        strata.take(kept).without_unused_levels(),
        born[kept],
        deaths.filter(has_births),
        renumbered[stratum[has_births]],
    )


def _warn_of_idle_years(strata: Strata, born: Floats, dead: Floats, log: Log) -> None:
    """Point out years that have births, and in which too few die for the deaths to cover them."""
    place = strata.factors.index("year")
    births, deaths = (np.bincount(strata.codes[:, place], counts) for counts in (born, dead))
    idle = np.flatnonzero((deaths == 0) & (births * dead.sum() > 5 * born.sum()))
    if len(idle):
        log.warn(
            f"There are births but no deaths in {listed(strata.levels[place][k] for k in idle)}. "
            "If the deaths do not cover those years, keep the others with --where year=..."
        )


def _place(rows: pl.DataFrame) -> str:
    return f"{rows['file'][0]}, row {rows['row'][0]}: " if "row" in rows.columns else ""


def no_births(file: str, deaths: float, more: str = "") -> DataError:
    return DataError(
        f"{file} has {counted(deaths, 'death')} but no births, so there are no rates. Give the "
        f"births too, as a second file or as a total with --births N.{more}"
    )
