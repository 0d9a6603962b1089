"""Deaths by age, joined to their exposure or population from another file."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from neomort.errors import DataError
from neomort.lifetable.ages import SAME_AGE, write_age
from neomort.readers.factors import Factor, name_of, strata_of
from neomort.readers.log import Log, amount, counted, listed
from neomort.util.arrays import Floats

_ROUNDED_AWAY = 1e-3  # at most this share of the deaths may lie where exposure is rounded to 0


def with_exposure(
    deaths: pl.DataFrame,
    factors: Sequence[Factor],
    people: pl.DataFrame,
    their_factors: Sequence[Factor],
    log: Log,
) -> tuple[pl.DataFrame, list[Factor]]:
    """Return cells of deaths and exposure, and the factors that both files have."""
    file, theirs = deaths["file"][0], people["file"][0]
    if {"at_risk", "exposure", "births"} & set(deaths.columns):
        raise DataError(f"{file} has its own numbers at risk. Give it without {theirs}.")
    names, their_names = ([f.name for f in own] for own in (factors, their_factors))
    shared = [factor for factor in factors if factor.name in their_names]
    if pooled := [name for name in names if name not in their_names]:
        log.warn(
            f"{theirs} is not split by {listed(pooled)}, so the deaths are added up over it. "
            "The rates are right only if its exposure covers them all."
        )
    if added := [name for name in their_names if name not in names]:
        log.warn(
            f"{file} is not split by {listed(added)}, so the exposure is added up over it. The "
            "rates are right only if the deaths cover all of it."
        )
    slots = [factor.slot for factor in shared]
    breaks = np.union1d(deaths["start"].to_numpy(), deaths["end"].to_numpy())
    breaks = breaks[np.append(True, np.diff(breaks) > SAME_AGE)]
    people = _in_groups(people, breaks, log)
    both = pl.concat([deaths, people], how="diagonal")
    strata, stratum = strata_of(both, shared, as_listed=True)
    interval = np.searchsorted(breaks, both["start"].to_numpy() + SAME_AGE) - 1
    interval = interval.clip(None, len(breaks) - 2)
    both = both.with_columns(stratum=stratum, start=breaks[interval], end=breaks[interval + 1])

    unmatched = both.select(pl.col("deaths").count().over("stratum") == 0).to_series()
    if unmatched.any():
        log.set_aside(theirs, both.filter(unmatched)["row"].unique().sort(), f"not in {file}")
        log.warn(
            f"{counted(both.filter(unmatched)['stratum'].n_unique(), 'group')} in {theirs} have no "
            f"row in {file}, and are left out. If nobody died in them, pooled rates are too high."
        )
    cells = (
        both.filter(~unmatched)
        .group_by("stratum", "start", "end", maintain_order=True)
        .agg(
            pl.col(*slots, "file", "row").first(),
            pl.col("deaths", "exposure").sum(),
            is_matched=pl.col("exposure").count() > 0,
        )
    )
    stranded = (pl.col("deaths") > 0) & (pl.col("exposure") == 0)
    lost = float(cells.filter(stranded)["deaths"].sum())
    is_rounding = lost <= _ROUNDED_AWAY * float(cells["deaths"].sum())
    if len(odd := cells.filter(~pl.col("is_matched") if is_rounding else stranded)):
        row = odd.row(0, named=True)
        raise DataError(
            f"{row['file']}, row {row['row']}: {theirs} has no exposure for "
            f"{name_of(strata, row['stratum'])} at the ages {write_age(row['start'])}-"
            f"{write_age(row['end'])}. Check that both files cover the same years and places, and "
            "spell their levels alike."
        )
    if lost:
        log.note(f"{amount(lost)} deaths lie where the exposure is 0, and are left out.")
    cells = cells.with_columns(deaths=pl.when(stranded).then(0).otherwise("deaths"))
    return cells.drop("stratum", "is_matched").with_columns(
        other=pl.lit(""), cause=pl.lit("")
    ), shared


def _in_groups(people: pl.DataFrame, breaks: Floats, log: Log) -> pl.DataFrame:
    """Return the rows of exposure at the deaths' ages. None may straddle two of their groups."""
    is_open = log.assumed_end is not None
    bounds = np.append(breaks[:-1], np.inf) if is_open else breaks
    start, end = people["start"].to_numpy(), people["end"].to_numpy()
    first, last = np.searchsorted(bounds, start + SAME_AGE), np.searchsorted(bounds, end - SAME_AGE)
    if (first != last).any():
        row = people.row(int((first != last).argmax()), named=True)
        raise DataError(
            f"{row['file']}, row {row['row']}: the ages {write_age(row['start'])}-"
            f"{write_age(row['end'])} span several age groups of the deaths. Give the exposure in "
            "the same groups, or in finer ones."
        )
    inside = (first > 0) & (first < len(bounds))
    log.set_aside(
        people["file"][0],
        people.filter(~inside)["row"].unique().sort(),
        "no such age among the deaths",
    )
    return people.filter(inside)
