"""From people's entries, deaths and exits to a LifeTable.

Events are a frame with a column for each factor, and `kind`, `age` in days, `weight` and `records`.
Those of a survey may also have `squares` (of the weights) and `cluster`. Where children have
several spells, `again` marks the later ones.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from neomort.errors import ChoiceError, DataError
from neomort.lifetable import LifeTable, Strata
from neomort.lifetable.ages import HOUR, SAME_AGE, YEAR, write_age
from neomort.lifetable.survey import Clusters, Survey
from neomort.readers.factors import Factor, name_of, require_room, strata_of
from neomort.readers.limits import MAX_CELLS
from neomort.readers.log import Log, counted
from neomort.readers.shapes.births import Births, joined
from neomort.readers.shapes.sampling import Sampling
from neomort.util.arrays import Floats, Indices, Mask

EXIT, DEATH, ENTRY = 0, 1, 2
_MAX_DEFAULT_INTERVALS = 2000
# Where single days would make too many cells, they are kept only up to one of these ages.
_LATER_DAYS = 7, 28, 91, 182, 365
_FINE_UNTIL = 365, 28, 1
_SAME = 1e-9
_SUMMED = "weight", "squares", "time", "records"


def condensed(batches: Iterable[pl.DataFrame], breaks: Sequence[float]) -> pl.DataFrame:
    """Merge events that no day's end or break divides into one, at their mean age.

    That loses nothing of the table, and memory then follows the table's size, not the file's.
    """
    age, edges = pl.col("age"), np.array(breaks, dtype=float)

    def merged(frames: list[pl.DataFrame]) -> pl.DataFrame:
        frame = pl.concat(frames, how="diagonal")
        keys = [name for name in frame.columns if name not in _SUMMED]
        return frame.group_by(keys, maintain_order=True).agg(pl.exclude(keys).sum())

    held: list[pl.DataFrame] = []
    for events in batches:
        ages = events["age"].to_numpy()
        # Odd between two whole days or breaks, and even on one.
        days = np.floor(ages + _SAME) + np.ceil(ages - _SAME)
        sides = np.searchsorted(edges, ages + _SAME) + np.searchsorted(edges, ages - _SAME)
        slot = pl.Series((days * (2 * len(edges) + 1) + sides).astype(np.int32))
        held.append(
            merged([events.with_columns(slot=slot, time=age * pl.col("weight")).drop("age")])
        )
        if sum(map(len, held[1:])) > max(len(held[0]) / 2, 500_000):
            held = [merged(held)]
            if len(held[0]) > MAX_CELLS:
                raise DataError(
                    f"These records fill over {MAX_CELLS:,} cells of strata × ages, which is "
                    "the most that is kept. Name fewer factors with --by."
                )
    if not held:
        raise DataError("No record is left to count.")
    return merged(held).with_columns(age=pl.col("time") / pl.col("weight")).drop("time", "slot")


def tabulated(
    events: pl.DataFrame,
    factors: Sequence[Factor],
    grid: Floats,
    breaks: Sequence[float],
    log: Log,
    births: Births | None = None,
    sampling: Sampling | None = None,
) -> LifeTable:
    """Count on the finest `grid` that fits, then merge to `breaks`, which must lie on it.

    With `births`, the events are deaths alone, and everyone else lives to the grid's end.
    """
    if births:
        cohort = joined(events.rename({"weight": "deaths"}), factors, births, log)
        strata, stratum, events = (
            cohort.strata,
            cohort.stratum,
            cohort.deaths.rename({"deaths": "weight"}),
        )
    else:
        strata, stratum = strata_of(events, factors)
    kind, age, weight = (events[name].to_numpy() for name in ("kind", "age", "weight"))
    if births:
        alive = (cohort.births - np.bincount(stratum, weight, len(strata))).clip(0)
        stratum, weight = np.append(stratum, np.arange(len(strata))), np.append(weight, alive)
        kind, age = np.append(kind, [EXIT] * len(strata)), np.append(age, [grid[-1]] * len(strata))

    for age_asked in breaks:
        if np.abs(grid - age_asked).min() > SAME_AGE and age_asked < grid[-1]:
            raise ChoiceError(
                "breaks",
                f"These ages at death are not fine enough to be split at {write_age(age_asked)}. "
                f"The nearest break is {write_age(grid[np.abs(grid - age_asked).argmin()])}.",
            )
    fine = _fitting(with_breaks(grid, breaks), breaks, len(strata), log)
    table = _counted(strata, stratum, kind, age, weight, fine, log)
    if not breaks:
        watched = np.flatnonzero(table.exposure.any(axis=0))
        if not len(watched):
            raise DataError("Nobody in these records was followed for any time. Check the ages.")
        breaks = tuple(fine[watched[0] : watched[-1] + 2])
    table = table.merge_ages(breaks)
    is_birth = kind != ENTRY
    if "again" in events.columns and not births:
        is_birth &= ~events["again"].fill_null(False).to_numpy()
        table = replace(
            table, births=np.bincount(stratum, weight * is_birth, len(strata)).astype(float)
        )
    if not (sampling and sampling.is_survey):
        return table

    # A birth history keeps its own ages, on which DHS's rates are defined.
    ages = fine if sampling.birth_history else table.breaks
    is_birth = (kind == ENTRY) & (age == 0) if sampling.period else is_birth
    clusters = None
    if sampling.clustered or sampling.birth_history:
        cells = _cells(kind, age, weight, is_birth, ages)
        clusters = Clusters.of(ages, stratum, sampling.clusters(events), *cells)
    is_dead = (kind == DEATH) & (age <= ages[-1])
    sums = np.zeros((len(strata), 2, 2))
    powers = np.column_stack([weight, sampling.squares(events, weight)])
    np.add.at(sums, (stratum, is_dead.astype(int)), powers * (kind != ENTRY)[:, None])
    survey = Survey.of(sums, clusters, sampling.birth_history, sampling.period)
    born = np.bincount(stratum, weight * is_birth, len(strata)).astype(float)
    sampling.note(survey, born.sum(), log)
    return replace(table, births=born, survey=survey)


def with_breaks(grid: Floats, breaks: Sequence[float]) -> Floats:
    ages = np.union1d(grid, breaks)
    return ages[np.append(True, np.diff(ages) > SAME_AGE)]


def _fitting(grid: Floats, breaks: Sequence[float], strata: int, log: Log) -> Floats:
    years = np.floor(np.arange(1, grid[-1] / 365) * YEAR)
    choices = [grid]
    for fine_until in _FINE_UNTIL:
        later = np.isin(
            grid, [*_LATER_DAYS[: 5 if fine_until > 1 else 2], *years, *breaks, grid[-1]]
        )
        choices.append(grid[(grid <= fine_until) | later])
    if breaks:
        choices.append(with_breaks(np.zeros(1), breaks))
    for choice in choices:
        if strata * (len(choice) - 1) <= MAX_CELLS and len(choice) <= _MAX_DEFAULT_INTERVALS + len(
            breaks
        ):
            if choice is not grid and not breaks:
                log.note(
                    f"The table would have {strata:,} × {len(grid) - 1:,} cells of strata × ages, "
                    "so later ages are merged. --by names fewer factors, and --breaks other ages."
                )
            return choice
    require_room(strata, len(choices[-1]) - 1)
    return choices[-1]


def _placed(kind: Indices, age: Floats, grid: Floats) -> tuple[Indices, Floats]:
    """Return each event's interval, one past the last for later ages, and its time into it."""
    interval = np.searchsorted(grid, age + _SAME, side="right") - 1
    into = np.where(interval < len(grid) - 1, age - grid[interval], 0)
    into[into < _SAME] = 0
    if (age[kind == ENTRY] > 0).any():  # spells run from just after entry up to exit, included
        ends = (kind == DEATH) & (age > 0) & (np.abs(age - grid[interval]) < _SAME)
        interval[ends] -= 1
        into[ends] = np.diff(grid)[interval[ends]]
    return interval, into


def _cells(
    kind: Indices, age: Floats, weight: Floats, is_birth: Mask, grid: Floats
) -> tuple[Indices, Floats]:
    """Return each event's interval, and what it adds to the values of a survey's Clusters."""
    interval, into = _placed(kind, age, grid)
    inside = np.where(interval < 0, 0, weight)  # before the first age, only the birth counts
    signed = np.where(kind == ENTRY, -inside, inside)
    at_risk = inside * ((kind == DEATH) | ((kind == EXIT) & (into > 0)))
    values = signed, at_risk, inside * (kind == DEATH), signed * into, weight * is_birth
    return interval.clip(0), np.column_stack(values)


def _counted(
    strata: Strata,
    stratum: Indices,
    kind: Indices,
    age: Floats,
    weight: Floats,
    grid: Floats,
    log: Log,
) -> LifeTable:
    """Count events by interval. Those who enter during an interval are at risk in it."""
    count, widths = len(grid) - 1, np.diff(grid)
    interval, into = _placed(kind, age, grid)

    def add(keep: Mask, values: Floats = weight) -> Floats:
        flat = stratum[keep] * (count + 1) + interval[keep]
        return (
            np.bincount(flat, values[keep], len(strata) * (count + 1))
            .reshape(-1, count + 1)
            .astype(float, copy=False)
        )

    everyone = np.ones(len(age), dtype=bool)
    signed = np.where(kind == ENTRY, -weight, weight)
    # Those who were there when each interval ended, bar any who entered just then.
    staying = np.cumsum(add(everyone, signed)[:, :0:-1], axis=1)[:, ::-1]
    noise = 1e-12 * np.bincount(stratum, weight, len(strata))[:, None]
    staying[staying < noise] = 0
    deaths = add(kind == DEATH)[:, :-1]
    at_risk = staying + deaths + add((kind == EXIT) & (into > 0))[:, :-1]
    exposure = staying * widths + add(everyone, signed * into)[:, :-1]
    exposure[exposure < noise * HOUR] = 0

    stranded = (deaths > 0) & (exposure == 0)
    if stranded[:, 0].any():
        k = stranded[:, 0].argmax()
        raise DataError(
            f"In {name_of(strata, int(k))} everyone dies at the exact age 0, which leaves deaths "
            "but no exposure. If 0 means the first day, add --age-kind completed; or pool with "
            "--by."
        )
    if stranded.any():
        moved = np.where(stranded, deaths, 0)
        deaths = deaths - moved + np.roll(moved, -1, axis=1)
        at_risk -= moved
        log.note(
            f"{counted(moved.sum(), 'death')} fell exactly on a break, with nobody followed past "
            "it. Those count in the interval that ends there."
        )
    table = LifeTable.from_counts(
        grid, at_risk=np.maximum(at_risk, deaths), deaths=deaths, exposure=exposure, strata=strata
    )
    leaves = kind != ENTRY
    last = age[leaves].max() - _SAME
    is_open = (age[~leaves] > 0).any() or (
        age[(kind == EXIT) & (weight > 0)] < min(last, grid[-1] - _SAME)
    ).any()
    births = np.bincount(stratum[leaves], weight[leaves], len(strata)).astype(float)
    return replace(table, births=births, open_cohort=bool(is_open))
