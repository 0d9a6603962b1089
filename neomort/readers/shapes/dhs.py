"""Birth histories of the Demographic and Health Surveys.

Deaths are reported in days in the first month, in months up to two years, and then in years. So
those are the table's intervals, and a death counts half of its own.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from neomort.lifetable import LifeTable
from neomort.readers.factors import Factor
from neomort.readers.log import Log, amount, counted
from neomort.readers.plan import Plan
from neomort.readers.shapes.events import DEATH, condensed, tabulated
from neomort.readers.shapes.outcomes import deaths_in
from neomort.readers.units import UNITS

_MONTH = UNITS["months"]
_OLDEST_MONTHS = 720
_MONTHS = np.array([*range(1, 24), *range(24, _OLDEST_MONTHS + 13, 12)])
_GRID = np.append(np.arange(30), np.floor(_MONTHS * _MONTH))
_UNKNOWN_DAY = 29.75  # stands for a death in the first month, until it is spread over the days
_WEIGHT_SCALE = 1e6


def dhs_table(plans: Sequence[tuple[Plan, Sequence[Factor]]], log: Log) -> LifeTable:
    (plan, factors), options = plans[0], plans[0][0].options
    asked = options.breaks if isinstance(options.breaks, tuple) else ()
    parts = (events for each, own in plans for events in _events(each, own, log))
    events = condensed(parts, [_UNKNOWN_DAY])
    deaths = events.filter(pl.col("kind") == DEATH)
    weighted = "weighted by v005; --column v005=ignore" if plan.all("weight") else ""
    log.note(
        f"There are {amount(float(events['records'].sum()))} births and "
        f"{amount(float(deaths['records'].sum()))} deaths on record"
        + (f", {weighted} counts them as they are." if weighted else ", not weighted.")
    )
    log.note("Survivors are censored at the interview. Intervals ignore the survey's clusters.")
    _note_heaping(deaths, log)
    end = options.last_age or _GRID[np.searchsorted(_GRID, events["age"].to_numpy().max())]
    grid = _GRID[: np.searchsorted(_GRID, end, side="right")]
    return tabulated(_spread(events, log), factors, grid, asked, log)


def _day_of(text: str) -> float | None:
    """b6 is 100 plus the days, where it is in days; some files hold its labels instead."""
    if text.lower() == "died on day of birth":
        return 0
    days = re.fullmatch(r"1([0-8]\d)|days: ?(\d\d?)", text.lower(), re.ASCII)
    return float(days[1] or days[2]) if days else None


def _events(plan: Plan, factors: Sequence[Factor], log: Log) -> Iterator[pl.DataFrame]:
    born, alive, months, interview = map(plan.sheet.keys.index, ("b3", "b5", "b7", "v008"))
    days, weight = plan.sheet.find("b6"), plan.one("weight")
    columns = [born, alive, months, interview, days, weight, *(f.column for f in factors)]
    for batch in plan.sheet.batches([c for c in columns if c is not None], log):
        if weight is not None:
            batch = batch.without(plan.numbers.amounts(batch, weight) == 0, log, "a weight of 0")
        died = deaths_in(plan, batch, alive)
        followed = plan.numbers.amounts(batch, interview) - plan.numbers.amounts(batch, born)
        batch.refuse(born, followed < 0, "is after the interview (v008).")
        batch.refuse(born, followed > _OLDEST_MONTHS, "is over 60 years before the interview.")
        lived = plan.numbers.amounts(batch, months, optional=True)
        batch.refuse(months, died & lived.is_null(), "gives no age for a child who died.")
        batch.refuse(months, died & (lived > _OLDEST_MONTHS), "is over 60 years.")

        start = np.floor(lived.fill_null(0).clip(0, _OLDEST_MONTHS).to_numpy() * _MONTH)
        interval = np.searchsorted(_GRID, start, side="right") - 1
        day = (
            np.full(len(batch), np.nan)
            if days is None
            else batch.mapped(days, _day_of, pl.Float64).to_numpy()
        )
        in_first_month = np.where(day < 30, day + 0.5, _UNKNOWN_DAY)
        at_death = np.where(start == 0, in_first_month, (_GRID[interval] + _GRID[interval + 1]) / 2)
        # Those born in the month of the interview have lived a third of a month on average.
        at_interview = np.floor(np.maximum(followed.to_numpy(), 1 / 3) * _MONTH)
        age = pl.Series("age", np.where(died.to_numpy(), at_death, at_interview))
        yield pl.DataFrame(
            [*(f.levels(batch, plan.numbers, log) for f in factors), age]
        ).with_columns(
            kind=died.cast(pl.Int8),
            weight=1.0
            if weight is None
            else plan.numbers.amounts(batch, weight)
            / (_WEIGHT_SCALE if plan.sheet.keys[weight] == "v005" else 1),
            records=pl.lit(1, pl.Int64),
        )


def _spread(events: pl.DataFrame, log: Log) -> pl.DataFrame:
    """Deaths on an unknown day of the first month are shared out like the others of that month."""
    is_unknown = (pl.col("age") - _UNKNOWN_DAY).abs() < 1e-6
    unknown, known = events.filter(is_unknown), events.filter(~is_unknown)
    if unknown.is_empty():
        return events
    early = known.filter(pl.col("kind") == DEATH, pl.col("age") < 30)
    days = early.group_by(pl.col("age").round(1), maintain_order=True).agg(
        part=pl.col("weight").sum()
    )
    how = "like the others"
    if days.is_empty():
        days, how = pl.DataFrame({"age": np.arange(30) + 0.5, "part": 1.0}), "evenly"
    log.note(
        f"{counted(float(unknown['records'].sum()), 'death')} of the first month have no day in "
        f"b6, and are spread over its days {how}."
    )
    part = pl.col("part") / float(days["part"].sum())
    shared = unknown.drop("age").join(days, how="cross").with_columns(pl.col("weight") * part)
    return pl.concat([known, shared.select(known.columns)])


def _note_heaping(deaths: pl.DataFrame, log: Log) -> None:
    month = (deaths["age"] / _MONTH).floor()
    before, at, after = (int(deaths["records"].filter(month == m).sum()) for m in (11, 12, 13))
    if at > 10 + before + after:
        log.note(
            f"Deaths heap at 12 months: {at:,}, against {before:,} and {after:,} beside it. Some "
            "of them were probably infant deaths; they are left as reported."
        )
