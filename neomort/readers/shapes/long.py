"""A life table with one row for each stratum and age."""

import re
from collections.abc import Sequence

import polars as pl

from neomort.errors import DataError
from neomort.lifetable.ages import YEAR
from neomort.readers.checks.units import refuse_ends_as_starts
from neomort.readers.factors import UNKNOWN, Factor
from neomort.readers.headings import total_columns
from neomort.readers.log import Log, counted, listed
from neomort.readers.plan import Plan
from neomort.readers.shapes.across import Columns, check_across, column_groups
from neomort.readers.shapes.intervals import intervals_of
from neomort.readers.shapes.nesting import by_difference, without_wider_groups
from neomort.readers.shapes.rows import NOT_PUBLISHED, check_total, data_rows, frame_of
from neomort.readers.shapes.survivors import RADIX, has_radix
from neomort.readers.sheet import Batch
from neomort.readers.symbols import letter_of
from neomort.readers.synonyms import DERIVED, IDENTIFIER, role_named

_POPULATION = re.compile(r"(?i)\bpop|pobla|bev[oö]lk|befolk|folkm|pjan")
_YEARS = r"^\d{4} ?[-–/] ?\d{4}$"
_PEOPLE = "deaths", "at_risk", "survivors", "censored", "births"


def long_cells(plan: Plan, factors: Sequence[Factor], log: Log) -> pl.DataFrame:
    """Return the cells of a table of deaths, or of one that holds their exposure alone."""
    batch, totals = data_rows(plan, log)
    age, deaths = plan.all("age")[0], plan.all("deaths")
    lost = 0.0
    if (unknown := batch.matches(age, UNKNOWN)).any():
        lost = sum(
            float(plan.numbers.loosely(batch.cells[c].filter(unknown)).sum()) for c in deaths
        )
        batch = batch.without(unknown, log, f"{counted(lost, 'death')} at an unknown age")
        if lost:
            log.warn(f"The rates leave out {counted(lost, 'death')} at an unknown age.")
    batch = without_wider_groups(plan, batch, log)
    check_across(plan, batch, log)
    _warn_of_unused(plan, batch, log)
    _note_population(plan, batch, log)
    refuse_ends_as_starts(plan)
    start, end = intervals_of(plan, batch, log)

    rows = frame_of(plan, batch, factors, log)
    rows = rows.with_columns(start=start, end=end, **other_labels(plan, batch))
    keys = ["other", "cause", *(factor.slot for factor in factors)]

    parts = []
    for levels, columns in column_groups(plan):
        is_absent = _unpublished(batch, rows, keys, columns, log)
        own, frame = batch.where(~is_absent), rows.filter(~is_absent)
        if not len(own):
            continue
        counts = _counts(plan, own, columns)
        if has_radix(plan, counts.get("survivors"), frame["start"]):
            counts = _of_radix(counts, frame["end"] - frame["start"])
        if deaths:
            _check(own, columns, counts, frame["start"], frame["end"], log)
            counts |= _own_survival(plan, own, counts)
        parts.append(frame.with_columns(**levels, **counts))
    if not parts:
        raise DataError(f"{batch.file} has no numbers, only marks for those that are missing.")
    cells = pl.concat(parts)
    if not deaths:
        return cells
    if any(label.kind != "single" for label in plan.age_labels.values()):
        cells = by_difference(cells, keys, log)
    if "synthetic" not in cells.columns:
        check_total(plan, totals, deaths, float(cells["deaths"].sum()) + lost, "deaths", log)
    return cells


def _unpublished(
    batch: Batch, rows: pl.DataFrame, keys: list[str], columns: Columns, log: Log
) -> pl.Series:
    """Mark the strata that have an office's mark for a missing number at every age."""
    column = min(columns.values())
    is_marked = batch.cells[column].is_in(NOT_PUBLISHED)
    if not is_marked.any():
        return is_marked
    everywhere = pl.col("marked").all().over([key for key in keys if key in rows.columns])
    is_absent = rows.with_columns(marked=is_marked).select(everywhere).to_series()
    if is_absent.any():
        log.warn(f"{batch.file} has no numbers for some years or places, which are left out.")
    return is_absent


def _counts(plan: Plan, batch: Batch, columns: Columns) -> dict[str, pl.Series]:
    # Births may stand on a stratum's first row alone.
    counts = {
        role: plan.numbers.amounts(batch, columns[role], True, optional=role == "births")
        for role in _PEOPLE
        if role in columns
    }
    if "survivors" in counts:
        counts.setdefault("at_risk", counts["survivors"])
    for role in "ax", "person_years", "exposure":
        if role in columns:
            unit = YEAR if role == "person_years" else plan.unit_of(columns[role])
            time = plan.numbers.amounts(batch, columns[role]) * unit
            counts["ax" if role == "ax" else "exposure"] = time
    return counts


def _of_radix(counts: dict[str, pl.Series], width: pl.Series) -> dict[str, pl.Series]:
    """Undo what rounding does to the last few survivors of a radix, and mark the counts."""
    if (counts["at_risk"] <= 1).all():
        counts = {name: n if name == "ax" else n * RADIX for name, n in counts.items()}
    at_risk, deaths = counts["at_risk"], counts["deaths"]
    counts["deaths"] = deaths = at_risk.zip_with((deaths - at_risk).is_between(0, 1), deaths)
    if "exposure" in counts:
        is_lost = (deaths > 0) & (counts["exposure"] == 0)
        counts["exposure"] = (deaths * width / 2).zip_with(is_lost, counts["exposure"])
    return counts | {"synthetic": pl.repeat(True, len(width), eager=True)}


def _warn_of_unused(plan: Plan, batch: Batch, log: Log) -> None:
    """Point out whole numbers that change with age, and that no name explains."""
    names, keys = plan.sheet.names, plan.sheet.keys
    unused = [
        names[column]
        for column in plan.all("ignore")
        if not (plan.is_given(column) or letter_of(names[column]) or role_named(keys[column]))
        and keys[column]
        and not (DERIVED.fullmatch(keys[column]) or IDENTIFIER.fullmatch(keys[column]))
        and column not in total_columns(plan.sheet, [column])
        and batch.matches(column, r"^\d+$").all()
    ]
    if unused:
        log.warn(
            f"The numbers in {listed(unused)} were not used. If they count the censored or those "
            "at risk, or give the groups' widths, say so with --column; NAME=ignore confirms this."
        )


def _note_population(plan: Plan, batch: Batch, log: Log) -> None:
    """Say that a count of people was taken for the time that they lived."""
    sheet, columns = plan.sheet, plan.all("person_years")
    if not columns or not _POPULATION.search(
        f"{sheet.names[columns[0]]} {sheet.title} {sheet.file}"
    ):
        return
    if any(batch.matches(column, _YEARS).all() for column in plan.all("factor")):
        log.warn(
            f"The population in {sheet.file} is taken as person-years, but its periods span "
            "several years. Unless it is summed over them, or the deaths are one year's, the "
            "rates are too high."
        )
    else:
        log.note("The population stands in for the person-years lived.")


def other_labels(plan: Plan, batch: Batch) -> dict[str, pl.Series]:
    """Return what else tells rows apart: the cause of death, and columns that were left out."""
    columns = {
        "cause": plan.all("cause"),
        "other": [
            c
            for c in plan.all("ignore")
            if plan.is_given(c) and not DERIVED.fullmatch(plan.sheet.keys[c])
        ],
    }
    blank = pl.repeat("", len(batch), eager=True)
    return {
        name: sum((batch.cells[c] + "\t" for c in found), blank) for name, found in columns.items()
    }


def _check(
    batch: Batch,
    columns: Columns,
    counts: dict[str, pl.Series],
    start: pl.Series,
    end: pl.Series,
    log: Log,
) -> None:
    deaths, column, width = counts["deaths"], columns["deaths"], end - start
    # Those who reach an open last group live on past the end that it is given.
    is_closed = end != log.assumed_end if log.assumed_end else width > 0
    if "at_risk" in counts:
        at_risk = counts["at_risk"]
        is_closed &= (start < start.max()) | (deaths < at_risk)
        batch.refuse(column, deaths > at_risk, "is more deaths than there are at risk.")
        if "censored" in counts:
            too_many = deaths + counts["censored"] > at_risk * (1 + 1e-9)
            batch.refuse(columns["censored"], too_many, "is more than are left at risk.")
    if "synthetic" not in counts and len(deaths) > 2 and (deaths < 1).all() and deaths.any():
        log.warn(
            f"Every number of deaths in {batch.file} is under 1. If they are probabilities or "
            f"rates, add --column '{batch.names[column]}=probability' or =rate."
        )
    if "births" in counts:
        batch.refuse(column, deaths > counts["births"], "is more deaths than there are births.")
    if "ax" in counts:
        too_long = is_closed & (counts["ax"] > width)
        batch.refuse(columns["ax"], too_long, "is longer than the age group.")
    if "exposure" not in counts:
        return
    exposure, time = counts["exposure"], columns.get("exposure", columns.get("person_years", 0))
    batch.refuse(time, (deaths > 0) & (exposure == 0), "is no exposure, though there are deaths.")
    if "at_risk" not in counts:
        return
    # Nobody can be watched longer than the group is wide, and seldom for a sliver of it.
    watched = float(exposure.sum()) / max(float((at_risk * width).sum()), 1e-300)
    survive = float(deaths.sum()) < 0.5 * float(at_risk.to_numpy().max())
    if watched > 5 or (0 < watched < 0.004 and survive):
        batch.refuse(
            time,
            exposure > 0,
            "does not fit the number at risk and the width of the age group. If it is in "
            f"years, add --column {batch.names[time]}=person_years; or check --age-unit.",
        )
    most = (1.01 * at_risk + (1 if "synthetic" in counts else 0)) * width
    if len(rows := batch.rows.filter(is_closed & (exposure > most))):
        log.warn(
            f"Row {rows[0]} of {batch.file} has more exposure than those at risk can live. That "
            "is sound only if some enter late."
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
    own = (
        {"survival": survival}
        if unedited and survival.is_between(0, 1).fill_null(False).all()
        else {}
    )
    # It writes no intervals for a table without real counts.
    if batch.is_blank(keys.index("rate_low")).all() and rate.count():
        own["synthetic"] = pl.repeat(True, len(batch), eager=True)
    return own
