"""Exports of the linked birth and infant death records from CDC WONDER."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from neomort.errors import DataError
from neomort.readers.age_labels import bounds_of, read_label
from neomort.readers.factors import UNKNOWN, Factor
from neomort.readers.log import Log, amount, counted, listed
from neomort.readers.numbers import Numbers
from neomort.readers.plan import Plan
from neomort.readers.shapes.long import other_labels
from neomort.readers.shapes.rows import frame_of
from neomort.readers.sheet import Batch
from neomort.readers.units import INFANCY

_WITHHELD = r"(?i)^(suppressed|missing|not available|not applicable)$"
_FIVE_GROUPS = 0, 1 / 24, 1, 7, 28, INFANCY


def wonder_cells(plan: Plan, factors: Sequence[Factor], log: Log) -> pl.DataFrame:
    """Return a cell for every stratum and age. Deaths are null where WONDER hides them."""
    if (age := plan.one("age")) is None:
        raise DataError(
            f"{plan.sheet.file} is a CDC WONDER export with no age at death, so it has no hazard "
            'by age. Ask WONDER again, and under "Group Results By" add "Age of Infant at Death", '
            "in days or in five groups."
        )
    deaths, births = plan.all("deaths")[0], plan.all("births")[0]
    batch, total = _details(plan, plan.sheet.whole(log), log)
    withheld = batch.cells[deaths].str.contains(_WITHHELD)
    batch = batch.without(withheld, log, "suppressed by WONDER, so unknown and not zero")

    labels = {text: label for text in batch.cells[age].unique() if (label := read_label(text))}
    bounds = bounds_of(labels, 1)
    ageless = batch.cells[age].str.contains(UNKNOWN)
    batch.refuse(age, ~ageless & ~batch.cells[age].is_in(list(bounds)), "is no age group.")
    outside = ageless | batch.cells[age].is_in([t for t, (a, _) in bounds.items() if a >= INFANCY])
    numbers = Numbers(plan.numbers.mark or ".", True)
    apart = float(numbers.amounts(batch.where(outside), deaths).sum())
    batch = batch.without(
        outside, log, f"{counted(apart, 'death')} at an unknown age or past infancy"
    )
    if not len(batch):
        raise DataError(f"{batch.file} shows no deaths by age. Ask WONDER for wider groups.")

    cells = frame_of(plan, batch, factors, log).with_columns(
        start=batch.mapped(age, lambda text: bounds[text][0], pl.Float64),
        end=batch.mapped(age, lambda text: min(bounds[text][1], INFANCY), pl.Float64),
        deaths=numbers.amounts(batch, deaths),
        births=numbers.amounts(batch, births),
        **other_labels(plan, batch),
    )
    batch.refuse(deaths, cells["deaths"] > cells["births"], "is more deaths than there are births.")
    shown = float(cells["deaths"].sum())
    gap = None if total is None else total - shown - apart
    if gap:
        log.warn(
            f"The rows have {amount(shown)} deaths, but WONDER's Total is {amount(total or 0)}: "
            f"a gap of {amount(gap)}, from rows that it hides and from rounding its weights."
        )
    return _with_hidden_rows(cells, factors, gap, log)


def _details(plan: Plan, batch: Batch, log: Log) -> tuple[Batch, float | None]:
    """Return the rows to count, and the deaths of the grand total if there is one."""
    deaths, causes = plan.all("deaths")[0], plan.all("cause")
    named = pl.DataFrame(
        {str(c): batch.cells[c] != "" for c in plan.all("factor", "grouped", "age")}
    )
    grouped = [c for c in plan.all("ignore") if f"{plan.sheet.keys[c]}_code" in plan.sheet.keys]
    is_total = batch.cells[0].str.to_lowercase() == "total"
    has_all, has_any = (
        named.select(f(pl.all())).to_series() for f in (pl.all_horizontal, pl.any_horizontal)
    )
    for column in grouped:
        has_all &= batch.cells[column] != ""
    no_cause = pl.repeat(True, len(batch), eager=True)
    for column in causes:
        no_cause &= batch.cells[column] == ""
    grand = (
        batch.cells[deaths].filter(is_total & ~has_any & no_cause).cast(pl.Float64, strict=False)
    )
    total = grand.drop_nulls()[-1] if grand.count() else None

    if causes:
        names = listed(batch.names[column] for column in causes)
        log.note(f"{names} describes deaths and is no stratum of births, so it is pooled.")
        # Subtotals over the causes also hold those that are suppressed.
        if (over_causes := is_total & has_all & no_cause).any():
            batch = batch.without(~over_causes, log, "a single cause, or a total of other rows")
            return batch, total
        if any("113" in batch.names[c] or "130" in batch.names[c] for c in causes):
            raise DataError(
                f"The causes in {batch.file} contain one another, so they cannot be added up. "
                "Ask WONDER again, without grouping by this list of causes."
            )
    return batch.without(is_total | ~has_all, log, "a total of other rows"), total


def _with_hidden_rows(
    cells: pl.DataFrame, factors: Sequence[Factor], gap: float | None, log: Log
) -> pl.DataFrame:
    """Add the absent rows: as zero if the others add up to the Total, or else as unknown."""
    by_day = (cells["end"] - cells["start"] == 1).all()
    breaks = np.arange(INFANCY + 1) if by_day else np.array(_FIVE_GROUPS)
    if not np.isin(cells["start"].to_numpy(), breaks).all():
        breaks = np.union1d(cells["start"].to_numpy(), cells["end"].to_numpy())
    if gap == 0:  # the query may have been for some ages only
        breaks = breaks[breaks <= cells["end"].to_numpy().max()]
    keys = [*(factor.slot for factor in factors), "other"]
    ages = pl.DataFrame({"start": breaks[:-1], "end": breaks[1:]})
    strata = cells.drop("start", "end", "deaths").unique(keys, keep="first", maintain_order=True)
    absent = strata.join(ages, how="cross").join(cells, on=[*keys, "start"], how="anti")
    if len(absent) and gap != 0:
        first = absent["start"].to_numpy().min()
        advice = f" --ages 0-{first:g} keeps clear of them." if first else ""
        log.warn(
            f"WONDER shows nothing for {len(absent):,} of {len(strata) * len(ages):,} cells, from "
            f"age {first:g} on. They are unknown, not zero: they have no exposure and stay out of "
            "fits, and survival does not count them. Small counts are the ones hidden, so the "
            f"rates shown among them run high.{advice}"
        )
    unknown = pl.lit(0 if gap == 0 else None, dtype=pl.Float64)
    return pl.concat([cells, absent.with_columns(deaths=unknown)], how="diagonal")
