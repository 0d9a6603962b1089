"""From cells, each a stratum's counts in one age interval, to a LifeTable.

Cells have a column for each factor; `file`, `row`, `start`, `end` and `deaths`; `cause` and
`other`, which tell apart rows that are to be added up; and whichever other counts the file has.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from neomort.errors import DataError
from neomort.lifetable import LifeTable, Strata
from neomort.lifetable.ages import SAME_AGE, write_age
from neomort.readers.checks.strata import refuse_torn_strata
from neomort.readers.factors import Factor, name_of, require_room, strata_of
from neomort.readers.limits import MAX_INTERVALS
from neomort.readers.log import Log, amount, counted
from neomort.readers.shapes.births import Births, joined, no_births
from neomort.readers.shapes.completion import from_births, from_risk_sets
from neomort.readers.units import INFANCY
from neomort.util.arrays import Floats, Indices, Mask

_ADDED = "deaths", "at_risk", "exposure", "censored", "dead_time", "survival"


def table_from_cells(
    cells: pl.DataFrame,
    factors: Sequence[Factor],
    by: Sequence[Factor],
    births: Births | None,
    log: Log,
) -> LifeTable:
    if "ax" in cells.columns:
        cells = cells.with_columns(dead_time=pl.col("ax") * pl.col("deaths"))
    breaks = _breaks(cells)
    strata, stratum = strata_of(cells, factors, as_listed=True)
    interval = np.searchsorted(breaks, cells["start"].to_numpy() - SAME_AGE)
    cells = cells.with_columns(stratum=stratum, interval=interval)
    _refuse_repeats(cells, strata)
    if (cells["cause"] != "").any():
        log.note("A cause of death is no stratum of births, so causes are pooled.")
        cells = _over_causes(cells)

    born: Floats | None = None
    has_risk_sets = bool({"at_risk", "exposure"} & set(cells.columns))
    is_synthetic = "synthetic" in cells.columns
    if "linked_births" in cells.columns and not births:
        first = cells.filter(pl.col("interval") == 0).rename({"linked_births": "births"})
        births = Births(list(factors), first)
    if births and has_risk_sets and not {"at_risk", "births"} & set(cells.columns):
        log.warn("The deaths come with their exposure, so the births that were given are not used.")
        births = None
    if is_synthetic and births and not births.factors:
        cells, births, is_synthetic = _of_births(cells, births, log), None, False
    if births and (has_risk_sets or "births" in cells.columns):
        raise DataError(f"{cells['file'][0]} has its own numbers at risk. Give no other births.")
    if births:
        cohort = joined(cells.with_columns(pl.col("deaths").fill_null(0)), by, births, log)
        strata, born = cohort.strata, cohort.births
        cells = cohort.deaths.with_columns(stratum=cohort.stratum)
    elif "births" in cells.columns and "at_risk" not in cells.columns:
        born = _births_in(cells, strata)
    elif not has_risk_sets and "censored" not in cells.columns:
        raise no_births(cells["file"][0], float(cells["deaths"].sum()), _or_population(breaks))

    require_room(len(strata), len(breaks) - 1)
    shape = len(strata), len(breaks) - 1
    flat: Indices = np.ravel_multi_index(
        (cells["stratum"].to_numpy(), cells["interval"].to_numpy()), shape
    )

    def spread(values: pl.Series) -> Floats:
        sums = np.bincount(flat, values.fill_null(0).to_numpy(), shape[0] * shape[1])
        return sums.reshape(shape).astype(float, copy=False)

    counts = {name: spread(cells[name]) for name in _ADDED if name in cells.columns}
    rows = spread(pl.repeat(1.0, len(cells), eager=True))
    unknown: Mask = spread(cells["deaths"].is_null().cast(pl.Float64)) > 0
    survival = counts.pop("survival", None)
    if not births:  # whose own levels would show a slip
        own = {"births": spread(cells["births"])} if "births" in cells.columns else {}
        refuse_torn_strata(cells["file"][0], strata, breaks, rows > 0, counts | own)
    try:
        if born is not None or not has_risk_sets:
            table = from_births(strata, breaks, counts, born, rows > 0, unknown, log)
        else:
            table = from_risk_sets(strata, breaks, counts, rows > 0, log)
    except DataError as error:
        raise DataError(f"{cells['file'][0]}: {error}") from None
    if survival is not None and (rows == 1).all():
        table = _with_survival(table, survival)
    if log.assumed_end is not None:
        table = _without_end(table, log.assumed_end, has_risk_sets and "at_risk" not in counts, log)
    if is_synthetic:
        log.note(
            "These counts come from a radix, not from real births, so they have no intervals. "
            "--births N gives the cohort's real size."
        )
    table = replace(table, synthetic=is_synthetic)
    names = tuple(factor.name for factor in by if factor.name in table.factors)
    return table if names == table.factors else table.pool(names)


def _or_population(breaks: Floats) -> str:
    if breaks[-2] < INFANCY:
        return ""
    return (
        " That holds only for one cohort: the deaths of calendar years, at these ages, need their "
        "population by age instead, as a second file or with --exposure."
    )


def _of_births(cells: pl.DataFrame, births: Births, log: Log) -> pl.DataFrame:
    """Scale a radix to the cohort's real size."""
    radix = float(cells.filter(pl.col("interval") == 0)["at_risk"].sum())
    log.note("The table is scaled to the births, which its strata share in proportion to it.")
    scaled = [name for name in _ADDED if name in cells.columns and name != "survival"]
    return cells.with_columns(pl.col(scaled) * float(births.rows["births"].sum()) / radix)


def _without_end(table: LifeTable, assumed: float, estimated: bool, log: Log) -> LifeTable:
    """Open the last group where its counts allow that, and say what was done."""
    if abs(table.breaks[-1] - assumed) < SAME_AGE:
        table = table.with_open_end(estimated)
    age = table.scale.exact(assumed)
    if table.open_ended:
        done = f"survival and fits treat it as open. Charts end it at {age}; --until closes it."
    else:
        done = f"is closed at {age}; --until gives another age."
    log.note(f"The last age group has no end, and {done}")
    return table


def _first(rows: pl.DataFrame) -> dict[str, Any]:
    return rows.row(0, named=True) if len(rows) else {}


def _breaks(cells: pl.DataFrame) -> Floats:
    ages = np.union1d(cells["start"].to_numpy(), cells["end"].to_numpy())
    breaks = ages[np.append(True, np.diff(ages) > SAME_AGE)]
    if len(breaks) > MAX_INTERVALS + 1:
        raise DataError(
            f"{cells['file'][0]} has {len(breaks) - 1:,} age groups; at most {MAX_INTERVALS:,} "
            "are read."
        )
    first, last = (
        np.searchsorted(breaks, cells[n].to_numpy() - SAME_AGE) for n in ("start", "end")
    )
    if (overlaps := last != first + 1).any():
        cell = overlaps.argmax()
        row = cells.row(int(cell), named=True)
        inside = breaks[first[cell] + 1]
        raise DataError(
            f"{row['file']}, row {row['row']}: the ages {write_age(row['start'])}-"
            f"{write_age(row['end'])} overlap another group, which begins or ends at "
            f"{write_age(inside)}. Every stratum needs the same age groups, each once."
        )
    return breaks


def _refuse_repeats(cells: pl.DataFrame, strata: Strata) -> None:
    key = pl.struct("stratum", "interval", "other", "cause", "file")
    if row := _first(cells.filter(~key.is_first_distinct())):
        are_flags = (cells["deaths"] <= 1).all()
        raise DataError(
            f"{row['file']}, row {row['row']}: the ages {write_age(row['start'])}-"
            f"{write_age(row['end'])} come a second time in {name_of(strata, row['stratum'])}. "
            "Remove one of the rows, or add a column that tells them apart."
            + (" If each row is a child, add --column NAME=died." if are_flags else "")
        )


def _over_causes(cells: pl.DataFrame) -> pl.DataFrame:
    """Pool the causes. Deaths add up, while everyone at risk is the same for each."""
    keys = "stratum", "interval", "other", "file"
    added = [name for name in ("deaths", "dead_time") if name in cells.columns]
    total = [pl.when(pl.col(name).count() > 0).then(pl.col(name).sum()) for name in added]
    return cells.group_by(keys, maintain_order=True).agg(*total, pl.exclude(*added).first())


def _births_in(cells: pl.DataFrame, strata: Strata) -> Floats:
    """Return each stratum's births. They add up only where its ages repeat too."""
    repeats = cells.select(pl.struct("stratum", "interval").is_duplicated().any()).item()
    keys = ["stratum", "other", "file"] if repeats else ["stratum"]
    first = pl.col("births").drop_nulls().first().over(keys)
    odd = cells.with_columns(first=first).filter((pl.col("births") != first) | first.is_null())
    if row := _first(odd):
        here, there = (amount(row[name] or 0) for name in ("births", "first"))
        falls = pl.col("births").diff() <= -pl.col("deaths").shift(1) + 1e-6
        counts_down = cells.sort("interval").select(falls.over(keys).all()).item()
        advice = (
            "if these are the numbers at risk, say so with --column births=at_risk."
            if counts_down
            else "ages that have births of their own are the mother's or weeks of gestation, and "
            "the deaths then need a column for each age at death, such as 0-27 days."
        )
        raise DataError(
            f"{row['file']}, row {row['row']}: {name_of(strata, row['stratum'])} has {here} births "
            f"here and {there} on its first row. A stratum has one number of births; {advice}"
        )
    each = cells.group_by(keys, maintain_order=True).agg(
        pl.col("births").max(), pl.col("deaths").sum(), place=pl.struct("file", "row").last()
    )
    if row := _first(each.filter(pl.col("deaths") > pl.col("births"))):
        raise DataError(
            f"{row['place']['file']}, row {row['place']['row']}: {name_of(strata, row['stratum'])} "
            f"has {counted(row['deaths'], 'death')} by here, but only {amount(row['births'])} "
            "births."
        )
    return np.bincount(each["stratum"].to_numpy(), each["births"].to_numpy(), len(strata)).astype(
        float
    )


def _with_survival(table: LifeTable, at_starts: Floats) -> LifeTable:
    own = table.survival
    scale = np.divide(at_starts, own[:, :-1], out=np.zeros_like(at_starts), where=own[:, :-1] > 0)
    survival = np.column_stack([at_starts, own[:, -1] * scale[:, -1]])
    first = at_starts[:, 0]
    births = np.divide(table.births, first, out=table.births.copy(), where=first > 0)
    return replace(table, births=births, survival=survival, time_lived=table.time_lived * scale)
