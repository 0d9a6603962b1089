"""Birth histories of the Demographic and Health Surveys.

Deaths are reported in days in the first month, in months up to two years, and then in years. So
those are the table's intervals, and a death counts half of its own.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from neomort.errors import ChoiceError
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import MONTH, survey_day
from neomort.readers.factors import Factor
from neomort.readers.log import Log, amount, counted
from neomort.readers.options import Options
from neomort.readers.plan import Plan
from neomort.readers.shapes.events import DEATH, ENTRY, condensed, tabulated
from neomort.readers.shapes.outcomes import deaths_in
from neomort.readers.shapes.periods import spells_in
from neomort.readers.shapes.sampling import Sampling
from neomort.readers.sheet import Batch
from neomort.readers.survey_columns import dhs_columns
from neomort.util.arrays import Floats

_MAX_MONTHS = 720
_MONTHS = np.array([*range(1, 24), *range(24, _MAX_MONTHS + 13, 12)])
_GRID = np.append(np.arange(30), np.floor(_MONTHS * MONTH))
_FIVE_YEARS = float(np.floor(60 * MONTH))
_UNKNOWN_DAY = 29.75  # stands for a death in the first month, until it is spread over the days
_WEIGHT_SCALE = 1e6
# IPUMS's code and label for a child who is alive, and its label for 0 months.
_NOT_IN_UNIVERSE, _UNDER_A_MONTH = r"(?i)^(999(\.0)?$|niu\b)", r"(?i)^(less than|under|<) ?(1|one) "


def dhs_table(plans: Sequence[tuple[Plan, Sequence[Factor]]], log: Log) -> LifeTable:
    (plan, factors), options = plans[0], plans[0][0].options
    asked = tuple(map(survey_day, options.breaks)) if isinstance(options.breaks, tuple) else ()
    sampling, end = Sampling.of([each for each, _ in plans], log), _last_age(options, asked)
    parts = (events for each, own in plans for events in _events(each, own, sampling, end, log))
    events = condensed(parts, [_UNKNOWN_DAY])
    if events.is_empty():
        raise ChoiceError(
            "period",
            f"No child in {plan.sheet.file} lived in the years {sampling.period} before the "
            "interview. Name a later period, such as 0-4.",
        )
    _note_records(plan, events, sampling, log)

    oldest = events["age"].to_numpy().max()
    if end == _FIVE_YEARS < oldest and not (asked or options.until):
        log.note("Ages end at five years, as in DHS's reports; --until 15y keeps later ones.")
    if not options.until:
        end = min(end, _GRID[np.searchsorted(_GRID, oldest)])
    grid = _GRID[: np.searchsorted(_GRID, end, side="right")]
    events, has_days = _spread(events, log)
    if not has_days:
        grid = _whole_first_month(grid, asked, log)
    return tabulated(events, factors, grid, asked, log, sampling=sampling)


def _last_age(options: Options, breaks: Sequence[float]) -> float:
    if options.last_age:
        return options.last_age
    if options.breaks == "finest":
        return float(_GRID[-1])
    reach = max(_FIVE_YEARS, survey_day(options.reach), *breaks)
    return float(_GRID[np.searchsorted(_GRID[:-1], reach)])


def _note_records(plan: Plan, events: pl.DataFrame, sampling: Sampling, log: Log) -> None:
    deaths = events.filter(pl.col("kind") == DEATH)
    children = events.filter(pl.col("kind") == ENTRY) if sampling.period else events
    born, dead = (amount(float(rows["records"].sum())) for rows in (children, deaths))
    weighted = "not weighted"
    if (weight := plan.one("weight")) is not None:
        name = plan.sheet.names[weight]
        weighted = f"weighted by {name}; --column {name}=ignore counts them as they are"
    if sampling.period:
        log.note(
            f"This is DHS's synthetic cohort for the years {sampling.period} before the interview: "
            f"{born} children and {dead} deaths, {weighted}."
        )
    else:
        log.note(f"There are {born} births and {dead} deaths on record, {weighted}.")
        log.note("Survivors are censored at the interview.")
    month = (deaths["age"] / MONTH).floor()
    before, at, after = (int(deaths["records"].filter(month == m).sum()) for m in (11, 12, 13))
    if at > 10 + before + after:
        log.note(
            f"Deaths heap at 12 months: {at:,}, against {before:,} and {after:,} beside it. Some "
            "of them were probably infant deaths; they are left as reported."
        )


def _day_of(text: str) -> float | None:
    """Read b6, which is 100 plus the days where it is in days. Some files hold its labels."""
    if text.lower() == "died on day of birth":
        return 0
    pattern = r"1([0-8]\d)(?:\.0)?|days: ?(\d\d?)|(\d\d?) days?"
    days = re.fullmatch(pattern, text.lower(), re.ASCII)
    return float(days[1] or days[2] or days[3]) if days else None


def _events(
    plan: Plan, factors: Sequence[Factor], sampling: Sampling, last_age: float, log: Log
) -> Iterator[pl.DataFrame]:
    sheet, period = plan.sheet, plan.options.period
    columns = dhs_columns(sheet)
    born, months, interview = columns["b3"], columns["b7"], columns["v008"]
    alive, days = columns.get("b5"), columns.get("b6")
    weight = plan.one("weight")
    if alive is None:
        log.note(f"A child without an age at death in {sheet.names[months]} is alive.")
    used = [born, alive, days, months, interview, weight, plan.one("cluster")]
    earliest = 0.0
    for batch in sheet.batches(
        [c for c in used + [f.column for f in factors] if c is not None], log
    ):
        if weight is not None:
            batch = batch.without(plan.numbers.amounts(batch, weight) == 0, log, "a weight of 0")
        ago = plan.numbers.amounts(batch, interview) - plan.numbers.amounts(batch, born)
        batch.refuse(born, ago < 0, f"is after the interview ({sheet.names[interview]}).")
        batch.refuse(born, ago > _MAX_MONTHS, "is over 60 years before the interview.")
        earliest = max(earliest, ago.to_numpy().max(initial=0))
        lived = plan.numbers.amounts(_as_numbers(batch, months), months, optional=True)
        died = lived.is_not_null() if alive is None else deaths_in(plan, batch, alive)
        batch.refuse(months, died & lived.is_null(), "gives no age for a child who died.")
        batch.refuse(months, died & (lived > _MAX_MONTHS), "is over 60 years.")
        if alive is None:
            why = "is an age that the child has not reached. Leave it blank for a living child."
            batch.refuse(months, lived > ago + 12, why)

        # Those born in the month of the interview have lived a third of a month on average.
        at_interview = np.floor(np.maximum(ago.to_numpy(), 1 / 3) * MONTH)
        age = np.where(died.to_numpy(), _ages_at_death(batch, lived, days), at_interview)
        scale = _WEIGHT_SCALE if weight is not None and sheet.keys[weight] == "v005" else 1
        children = pl.DataFrame(
            [*(f.levels(batch, plan.numbers, log) for f in factors), pl.Series("age", age)]
        ).with_columns(
            kind=died.cast(pl.Int8),
            weight=1.0 if weight is None else plan.numbers.amounts(batch, weight) / scale,
            records=pl.lit(1, pl.Int64),
        )
        children = sampling.marked(children, plan, batch)
        yield pl.concat(spells_in(period, children, ago, last_age)) if period else children
    if period and earliest < 12 * (period[1] + 2):
        log.warn(
            f"{sheet.file} has no birth from more than {earliest:.0f} months before the interview, "
            "so older children are missing from this period. DHS's rates need its births recode "
            "(BR), not the children's (KR)."
        )


def _as_numbers(batch: Batch, months: int) -> Batch:
    """Return the batch with IPUMS's codes and labels for b7 written as DHS writes them."""
    cells = batch.cells[months]
    cells = cells.set(cells.str.contains(_NOT_IN_UNIVERSE), "")
    cells = cells.set(cells.str.contains(_UNDER_A_MONTH), "0").str.replace(r"(?i) months?$", "")
    return replace(batch, cells={**batch.cells, months: cells})


def _ages_at_death(batch: Batch, months: pl.Series, days: int | None) -> Floats:
    start = np.floor(months.fill_null(0).clip(0, _MAX_MONTHS).to_numpy() * MONTH)
    interval = np.searchsorted(_GRID, start, side="right") - 1
    day = np.nan if days is None else batch.mapped(days, _day_of, pl.Float64).to_numpy()
    in_first_month = np.where(day < 30, day + 0.5, _UNKNOWN_DAY)
    return np.where(start == 0, in_first_month, (_GRID[interval] + _GRID[interval + 1]) / 2)


def _spread(events: pl.DataFrame, log: Log) -> tuple[pl.DataFrame, bool]:
    """Share out deaths on an unknown day of the first month. Say whether any day is known."""
    is_unknown = (pl.col("age") - _UNKNOWN_DAY).abs() < 1e-6
    unknown, known = events.filter(is_unknown), events.filter(~is_unknown)
    if unknown.is_empty():
        return events, True
    early = known.filter(pl.col("kind") == DEATH, pl.col("age") < 30)
    days = early.group_by(pl.col("age").round(1), maintain_order=True).agg(
        part=pl.col("weight").sum()
    )
    if has_days := not days.is_empty():
        log.note(
            "Deaths of the first month that have no day in b6 are spread over its days like the "
            f"others ({counted(int(unknown['records'].sum()), 'record')})."
        )
    else:
        days = pl.DataFrame({"age": np.arange(30) + 0.5, "part": 1.0})
    part = pl.col("part") / float(days["part"].sum())
    shared = unknown.drop("age").join(days, how="cross")
    shared = shared.with_columns(pl.col("^(weight|squares)$") * part)
    return pl.concat([known, shared.select(known.columns)]), has_days


def _whole_first_month(grid: Floats, breaks: Sequence[float], log: Log) -> Floats:
    """Return the ages of a history that gives no day of death."""
    if any(0 < age < 30 for age in breaks) or grid[-1] < 30:
        log.warn(
            "The file gives no day of death (b6), so the first month's deaths are spread evenly "
            "over its days. Most of them really fall in the first week."
        )
        return grid
    log.note("The file gives no day of death (b6), so the first month is one age group.")
    return np.append(0, grid[grid >= 30])
