"""A life table with one row for each stratum and age."""

from collections.abc import Sequence

import polars as pl

from neomort.lifetable.ages import YEAR
from neomort.readers.factors import UNKNOWN, Factor
from neomort.readers.log import Log, counted
from neomort.readers.numbers import loosely
from neomort.readers.plan import Plan
from neomort.readers.shapes.intervals import intervals_of
from neomort.readers.shapes.rows import check_total, data_rows, frame_of
from neomort.readers.sheet import Batch
from neomort.readers.synonyms import DERIVED

_PEOPLE = "deaths", "at_risk", "survivors", "censored", "births"


def long_cells(plan: Plan, factors: Sequence[Factor], log: Log) -> pl.DataFrame:
    batch, totals = data_rows(plan, log)
    (age,), deaths = plan.all("age")[:1], plan.all("deaths")[0]
    if (unknown := batch.cells[age].str.contains(UNKNOWN)).any():
        lost = loosely(batch.cells[deaths].filter(unknown)).sum()
        batch = batch.without(unknown, log, f"{counted(float(lost), 'death')} at an unknown age")

    counts: dict[str, pl.Series] = {}
    for role in _PEOPLE:
        if (column := plan.one(role)) is not None:
            # Births may stand on a stratum's first row alone.
            counts[role] = plan.numbers.amounts(batch, column, True, optional=role == "births")
    if "survivors" in counts:
        counts.setdefault("at_risk", counts["survivors"])
    for role in "ax", "person_years", "exposure":
        if (column := plan.one(role)) is not None:
            unit = YEAR if role == "person_years" else plan.unit_of(column)
            counts["ax" if role == "ax" else "exposure"] = (
                plan.numbers.amounts(batch, column) * unit
            )
    start, end = intervals_of(plan, batch, log)
    _check(plan, batch, counts, end - start)
    if {"at_risk", "exposure"} <= counts.keys():
        rows = batch.rows.filter(counts["exposure"] > 1.01 * counts["at_risk"] * (end - start))
        if len(rows):
            log.warn(
                f"Row {rows[0]} of {batch.file} has more exposure than those at risk can live. "
                "That is sound only if some enter late."
            )
    check_total(plan, totals, [deaths], float(counts["deaths"].sum()), "deaths", log)
    counts |= _own_survival(plan, batch, counts)
    return frame_of(plan, batch, factors, log).with_columns(
        start=start, end=end, **counts, **other_labels(plan, batch)
    )


def other_labels(plan: Plan, batch: Batch) -> dict[str, pl.Series]:
    """Return what else tells rows apart: the cause of death, and columns that were left out."""
    left_out = {plan.sheet.find(name) for name in plan.options.column} & set(plan.all("ignore"))
    columns = {
        "cause": plan.all("cause"),
        "other": [
            c
            for c in plan.all("ignore")
            if c in left_out and not DERIVED.fullmatch(plan.sheet.keys[c])
        ],
    }
    blank = pl.repeat("", len(batch), eager=True)
    return {
        name: sum((batch.cells[c] + "\t" for c in found), blank) for name, found in columns.items()
    }


def _check(plan: Plan, batch: Batch, counts: dict[str, pl.Series], width: pl.Series) -> None:
    deaths, column = counts["deaths"], plan.all("deaths")[0]
    if "at_risk" in counts:
        batch.refuse(column, deaths > counts["at_risk"], "is more deaths than there are at risk.")
        if "censored" in counts:
            too_many = deaths + counts["censored"] > counts["at_risk"] * (1 + 1e-9)
            batch.refuse(plan.all("censored")[0], too_many, "is more than are left at risk.")
    if "births" in counts:
        batch.refuse(column, deaths > counts["births"], "is more deaths than there are births.")
    if "ax" in counts:
        batch.refuse(plan.all("ax")[0], counts["ax"] > width, "is longer than the age group.")
    if "exposure" in counts:
        exposure, time = counts["exposure"], plan.all("exposure", "person_years")[0]
        why = "is no exposure, though there are deaths."
        batch.refuse(time, (deaths > 0) & (exposure == 0), why)
        if "at_risk" in counts:
            # Nobody can be watched longer than the group is wide, and seldom for a sliver of it.
            watched = float(exposure.sum()) / max(float((counts["at_risk"] * width).sum()), 1e-300)
            survive = float(deaths.sum()) < 0.5 * float(counts["at_risk"].to_numpy().max())
            if watched > 5 or (0 < watched < 0.004 and survive):
                batch.refuse(
                    time,
                    exposure > 0,
                    "does not fit the number at risk and the width of the age group. If it is in "
                    f"years, add --column {batch.names[time]}=person_years; or check --age-unit.",
                )


def _own_survival(plan: Plan, batch: Batch, counts: dict[str, pl.Series]) -> dict[str, pl.Series]:
    """Return the survival in a table that neomort wrote, which knows of finer and younger ages."""
    keys = plan.sheet.keys
    if not (
        {"rate", "rate_low", "survival"} <= set(keys) and {"exposure", "at_risk"} <= set(counts)
    ):
        return {}
    rate, survival = (plan.numbers.parse(batch, keys.index(key)) for key in ("rate", "survival"))
    expected = rate.fill_null(0) * counts["exposure"]
    unedited = ((expected - counts["deaths"]).abs() <= 1e-9 * expected).all()
    return (
        {"survival": survival}
        if unedited and survival.is_between(0, 1).fill_null(False).all()
        else {}
    )
