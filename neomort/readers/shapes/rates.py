"""Probabilities of dying, or death rates, without any counts. They are applied to a radix."""

from collections.abc import Sequence

import polars as pl

from neomort.errors import ChoiceError, DataError, quoted
from neomort.lifetable.ages import SAME_AGE, YEAR, write_age
from neomort.readers.factors import Factor, strata_of
from neomort.readers.headings import RATE_ROLES, constant_texts
from neomort.readers.log import Log
from neomort.readers.plan import Plan
from neomort.readers.shapes.across import check_across, column_groups, stacked
from neomort.readers.shapes.intervals import column_bounds, intervals_of
from neomort.readers.shapes.rows import NOT_PUBLISHED, data_rows, frame_of
from neomort.readers.shapes.survivors import RADIX
from neomort.readers.sheet import Batch, key_of
from neomort.readers.synonyms import scale_in
from neomort.readers.units import INFANCY, OLD_AGE


def rate_cells(plan: Plan, factors: Sequence[Factor], log: Log) -> pl.DataFrame:
    batch, _ = data_rows(plan, log)
    columns = plan.all(*RATE_ROLES)
    if len(kinds := {plan.roles[column] for column in columns}) > 1:
        raise ChoiceError(
            "column", f"Use one of {' and '.join(sorted(kinds))}, and ignore the rest."
        )
    (role,), per = kinds, _scale(plan, columns[0])
    rows = frame_of(plan, batch, factors, log)
    values = {column: _values(plan, batch, column) / per for column in columns}
    if plan.all("age"):
        check_across(plan, batch, log)
        start, end = intervals_of(plan, batch, log)
        for column in columns:
            _check(plan, batch, column, values[column], start, end)
        parts = [(levels, {"value": values[own[role]]}) for levels, own in column_groups(plan)]
        cells = stacked(rows.with_columns(start=start, end=end), parts)
    else:
        by_column = []
        for column, (first, last) in column_bounds(plan, columns, log).items():
            own = rows.with_columns(start=float(first), end=float(last), value=values[column])
            _check(plan, batch, column, own["value"], own["start"], own["end"])
            by_column.append(own)
        cells = pl.concat(by_column)

    cells = cells.with_columns(stratum=strata_of(cells, factors)[1], place=pl.int_range(pl.len()))
    cells = cells.sort("start", "end", maintain_order=True)
    cells = _while_published(cells, log)
    if role == "probability":
        if not plan.all("age") and any("neonatal" in plan.sheet.keys[c] for c in columns):
            cells = _of_those_alive(cells, log)
        cells = _from_probabilities(cells, log)
    else:
        cells = _from_rates(cells, YEAR if role == "rate" else plan.stated_unit or 1)
    _refuse_gaps(cells)
    if per != 1:
        log.note(f"The values are per {per:,.0f}; --per gives another number.")
    cells = cells.sort("place").drop("value", "place", "stratum")
    return cells.with_columns(other=pl.lit(""), cause=pl.lit(""), synthetic=True)


def _values(plan: Plan, batch: Batch, column: int) -> pl.Series:
    """Return the column's numbers, null where an office has marked one as missing."""
    is_marked = batch.cells[column].is_in(NOT_PUBLISHED)
    marked = batch.with_cells(column, batch.cells[column].set(is_marked, "0"))
    return plan.numbers.amounts(marked, column).set(is_marked, None)


def _while_published(cells: pl.DataFrame, log: Log) -> pl.DataFrame:
    """End each stratum at its first missing value, as the oldest ages often have none."""
    is_later = pl.col("value").is_null().cum_sum().over("stratum") > 0
    if len(later := cells.filter(is_later)) == len(cells):
        raise DataError(f"{cells['file'][0]} has no value for its first age.")
    if len(later):
        tell = log.note if later["start"][0] >= OLD_AGE else log.warn
        tell(
            f"{later['file'][0]} lacks values from row {later['row'][0]} on; such strata end there."
        )
    return cells.filter(~is_later)


def _of_those_alive(cells: pl.DataFrame, log: Log) -> pl.DataFrame:
    """Turn late neonatal and postneonatal rates, which are per birth, into probabilities."""
    start, value = pl.col("start"), pl.col("value")
    if not ((cells["start"] > 0) & (cells["end"] <= INFANCY)).any():
        return cells
    if cells.select(pl.struct("stratum", "start").is_duplicated().any()).item():
        return cells  # groups that overlap are refused later
    log.note("Rates within infancy are taken as per birth, as vital statistics give them.")
    alive = 1 - (value.cum_sum() - value).over("stratum")
    return cells.with_columns(value=pl.when(start < INFANCY).then(value / alive).otherwise(value))


def _scale(plan: Plan, column: int) -> float:
    sheet = plan.sheet
    texts = [sheet.names[column], *constant_texts(sheet), sheet.title]
    stated = (scale_in(key_of(t.replace("‰", " per 1000").replace("%", " per 100"))) for t in texts)
    return plan.options.per or next(filter(None, stated), 1)


def _check(
    plan: Plan, batch: Batch, column: int, values: pl.Series, start: pl.Series, end: pl.Series
) -> None:
    role, name = plan.roles[column], batch.names[column]
    advice = "If it is per 1,000, say, add --per 1000."
    if role == "probability":
        batch.refuse(column, values > 1, f"is over 1, which no probability can be. {advice}")
    if role != "rate":
        return
    is_wide = end - start > 0.99 * YEAR
    if not plan.is_given(column) and (not is_wide.any() or plan.sheet.keys[column] == "rate"):
        raise ChoiceError(
            "column",
            f"In {batch.file}, {quoted(name)} could be a probability, or a rate by the year or by "
            f"the ages' unit. Say which, with --column '{name}=probability', =rate (by the year) "
            "or =hazard; and add --per 1000 if it is per 1,000.",
        )
    if not plan.options.per:
        too_high = (values > 1) & is_wide & (start < OLD_AGE)
        batch.refuse(column, too_high, f"is over one death for each year lived. {advice}")


def _with_survivors(cells: pl.DataFrame, dying: pl.Expr) -> pl.DataFrame:
    at_risk = RADIX * (1 - dying).cum_prod().shift(1, fill_value=1).over("stratum")
    return cells.with_columns(at_risk=at_risk, deaths=at_risk * dying)


def _from_probabilities(cells: pl.DataFrame, log: Log) -> pl.DataFrame:
    """Count the radix down. Groups that all start at one age hold cumulative probabilities."""
    value = pl.col("value")
    if cells["start"].n_unique() == 1 < cells["end"].n_unique():
        log.note("Every age group starts at the same age, so the probabilities are cumulative.")
        before = value.shift(1, fill_value=0).over("stratum")
        if len(falling := cells.filter(value < before)):
            raise DataError(
                f"{falling['file'][0]}, row {falling['row'][0]}: the probability of dying by "
                f"{write_age(falling['end'][0])} is lower than by an earlier age."
            )
        cells = cells.with_columns(
            start=pl.col("end").shift(1).over("stratum").fill_null(pl.col("start")),
            value=((value - before) / (1 - before)).fill_nan(0),
        )
    return _with_survivors(cells, value)


def _from_rates(cells: pl.DataFrame, unit: float) -> pl.DataFrame:
    """Count the radix down, with a constant hazard inside each group."""
    hazard, width = pl.col("value") / unit, pl.col("end") - pl.col("start")
    cells = _with_survivors(cells, 1 - (-hazard * width).exp())
    lived = pl.when(hazard > 0).then(pl.col("deaths") / hazard).otherwise(pl.col("at_risk") * width)
    return cells.with_columns(exposure=lived)


def _refuse_gaps(cells: pl.DataFrame) -> None:
    gaps = cells.filter(pl.col("start") - pl.col("end").shift(1).over("stratum") > SAME_AGE)
    if len(gaps):
        raise DataError(
            f"{gaps['file'][0]}, row {gaps['row'][0]}: the age group before "
            f"{write_age(gaps['start'][0])} is missing, so later survival is unknown. Add it."
        )
