"""Individual records, with ages or with dates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from neomort.errors import ChoiceError, DataError
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR, SINCE_BIRTH, YEAR
from neomort.readers import dates
from neomort.readers.factors import Factor
from neomort.readers.limits import MAX_AGE_YEARS
from neomort.readers.log import Log, amount, counted
from neomort.readers.plan import Plan
from neomort.readers.roles import has_dates
from neomort.readers.shapes.births import Births
from neomort.readers.shapes.events import DEATH, ENTRY, EXIT, condensed, tabulated, with_breaks
from neomort.readers.shapes.intervals import exact_ages
from neomort.readers.shapes.lookalikes import refuse_lookalikes
from neomort.readers.shapes.outcomes import deaths_in, note_outcomes
from neomort.readers.shapes.rows import TOTAL
from neomort.readers.shapes.sampling import Sampling
from neomort.readers.sheet import Batch
from neomort.readers.units import INFANCY, unit_word
from neomort.util.arrays import Floats

_DATES = "birth_date", "death_date", "end_date"
_USED = "age", "died", "alive", "entry", "weight", "cluster", *_DATES


@dataclass
class _Seen:
    """Collects what is known only when every record has been read."""

    whole: bool = True
    oldest: float = 0


def records_table(
    plans: Sequence[tuple[Plan, Sequence[Factor]]], births: Births | None, log: Log
) -> LifeTable:
    (plan, factors), seen = plans[0], _Seen()
    options, dated = plan.options, _has_dates(plan)
    unit = 1.0 if dated else plan.unit_of(plan.all("age")[0])
    if any(not _has_dates(p) and p.unit_of(p.all("age")[0]) != unit for p, _ in plans):
        raise DataError("These files give ages in different units. Import them one at a time.")
    until = None if dated else options.last_age
    asked = options.breaks if isinstance(options.breaks, tuple) else ()
    marks = [*asked, *([until] if until else []), *([HOUR] if options.breaks == "finest" else [])]
    sampling = Sampling.of([each for each, _ in plans], log, has_births=bool(births))
    events = condensed(
        (found for each, own in plans for found in _events(each, own, births, seen, sampling, log)),
        sorted(set(marks)),
    )
    is_death = events["kind"] == DEATH
    if not is_death.any() and options.died not in ((), ("all",)):
        raise ChoiceError("died", f"No record has the value {', '.join(options.died)} for a death.")
    if births and not is_death.all():
        raise DataError(f"{plan.sheet.file} has its own survivors. Give no other births.")
    _note_weights(events, sampling, log)
    dead, left = (float(events.filter(pl.col("kind") == k)["weight"].sum()) for k in (DEATH, EXIT))
    if dead > left and not (options.died or births or dated):
        log.warn(
            f"{dead / (dead + left):.0%} of these children die. If death has the other mark, "
            "name it with --died."
        )

    has_entry = (events["kind"] == ENTRY).any()
    kind = options.age_kind or ("completed" if seen.whole and not has_entry else "exact")
    if kind == "completed" and not seen.whole:
        raise ChoiceError(
            "age_kind", "Some ages at death are not whole numbers, so they are exact."
        )
    if not (dated or plan.stated_unit):
        log.note("Ages are taken as days; --age-unit names another unit.")
    if kind == "completed":
        words = unit_word(unit)
        log.note(
            f"Ages at death are completed {words}: a death counts half of its {words[:-1]}. "
            "--age-kind exact overrides that."
        )
        events = events.with_columns(age=pl.col("age") + is_death.cast(pl.Float64) * unit / 2)
    else:
        log.note("Ages at death are exact; --age-kind completed overrides that.")
    if (events.filter(pl.col("kind") == ENTRY)["age"] > 0).any():
        log.note(
            "Some enter late, so the births are everyone observed, and a death on a break counts "
            "in the interval that ends there."
        )

    end = seen.oldest
    if births:
        until = until or (options.until if isinstance(options.until, float) else None)
        until = until or (INFANCY if end < INFANCY else None)
        log.note(
            f"Everyone else is taken to be alive at {SINCE_BIRTH.exact(until or end)}; "
            "--until gives another age."
        )
    step = max(unit, 1) if kind == "completed" else 1
    grid = _grid(step, until or end, is_last=bool(until))
    if kind == "exact" or unit < 1:
        grid = with_breaks(grid, marks)
    return tabulated(events, factors, grid, asked, log, births, sampling)


def _grid(step: float, end: float, is_last: bool) -> Floats:
    grid = np.arange(np.floor(end / step + 1e-9) + 2) * step
    return np.append(grid[grid < end - 1e-6], end) if is_last else grid


def _note_weights(events: pl.DataFrame, sampling: Sampling, log: Log) -> None:
    people = events.filter(pl.col("kind") != ENTRY)
    if not np.allclose(people["weight"].to_numpy(), people["records"].to_numpy()):
        deaths = people.filter(pl.col("kind") == DEATH)["records"].sum()
        kind = " Intervals take them as numbers of people; --weight-kind survey does not."
        log.note(
            f"The counts are weighted, from {counted(float(people['records'].sum()), 'record')} "
            f"({amount(float(deaths))} of deaths).{'' if sampling.has_survey_weights else kind}"
        )


def _has_dates(plan: Plan) -> bool:
    return has_dates(set(plan.roles.values()))


def _events(
    plan: Plan,
    factors: Sequence[Factor],
    births: Births | None,
    seen: _Seen,
    sampling: Sampling,
    log: Log,
) -> Iterator[pl.DataFrame]:
    outcome = next(iter(plan.all("died") or plan.all("alive")), None)
    entry, weight = plan.one("entry"), plan.one("weight")
    time = 0 if _has_dates(plan) else plan.one("age") or 0
    all_died = bool(births) or plan.options.died == ("all",)
    if outcome is None and not (
        _has_dates(plan) or all_died or plan.sheet.head.is_blank(time).any()
    ):
        raise DataError(
            f"{plan.sheet.file} has ages, but no column that says who died. Name one, as in "
            "--column NAME=died. If every row is a death, give the births (a second file, or "
            "--births N), or add --died all if nobody outlived the study."
        )
    refuse_lookalikes(plan)
    if outcome is not None:
        note_outcomes(plan, outcome, log)
    if plan.all("cause"):
        log.note("A cause of death is no stratum of births, so causes are pooled.")
    order = _has_dates(plan) and (
        plan.options.dates or dates.order_in(plan.sheet, plan.all(*_DATES))
    )
    unit = 1.0 if _has_dates(plan) else plan.unit_of(time)

    for batch in plan.sheet.batches([0, *plan.all(*_USED), *(f.column for f in factors)], log):
        is_total = batch.cells[0].str.contains(TOTAL) | batch.cells[time].str.contains(TOTAL)
        batch = batch.without(is_total, log, "a total of other rows")
        if weight is not None:
            weights = plan.numbers.amounts(batch, weight)
            batch, weights = (
                batch.without(weights == 0, log, "a weight of 0"),
                weights.filter(weights > 0),
            )
        if not len(batch):
            continue
        if _has_dates(plan):
            age, died = _from_dates(plan, batch, order or None, outcome, log)
        else:
            age, died = _from_ages(plan, batch, time, outcome, all_died, log)
        in_units = age.filter(died if _has_dates(plan) else ~batch.is_blank(time)).to_numpy() / unit
        seen.whole &= bool((np.abs(in_units - in_units.round()) < 1e-9).all())
        seen.oldest = max(seen.oldest, float(age.to_numpy().max()))

        events = pl.DataFrame(
            [f.levels(batch, plan.numbers, log) for f in factors] + [age.alias("age")]
        ).with_columns(
            kind=died.cast(pl.Int8),
            weight=1.0 if weight is None else weights,
            records=pl.lit(1, pl.Int64),
        )
        events = sampling.marked(events, plan, batch)
        if entry is not None:
            entered = exact_ages(plan, batch, entry, optional=True).fill_null(0)
            batch.refuse(entry, entered > age, "is later than the age at exit.")
            if plan.options.age_kind != "completed":
                batch.refuse(
                    entry,
                    died & (entered == age) & (age > 0),
                    "is the age at death, which leaves a death without exposure. If ages are "
                    "completed days, add --age-kind completed.",
                )
            yield events.with_columns(age=entered, kind=pl.lit(ENTRY, pl.Int8))
        yield events


def _from_ages(
    plan: Plan, batch: Batch, column: int, outcome: int | None, all_died: bool, log: Log
) -> tuple[pl.Series, pl.Series]:
    """Return each age and whether it is a death's. A blank age is a survivor's."""
    blank = batch.is_blank(column)
    if outcome is not None:
        died = deaths_in(plan, batch, outcome)
    else:
        died = pl.repeat(True, len(batch), eager=True) if all_died else ~blank
    batch.refuse(column, blank & died, "gives no age for a child who died.")
    if not blank.any():
        return exact_ages(plan, batch, column), died
    if not (until := plan.options.last_age):
        why = "gives no age. If such children lived, say to what age, as in --until 28."
        batch.refuse(column, blank, why)
    log.note(f"Those without an age are taken to be alive at {SINCE_BIRTH.exact(until or 0)}.")
    age = exact_ages(plan, batch, column, optional=True)
    batch.refuse(column, age.is_null() & ~blank, "is not an age.")
    return age.fill_null(until), died


def _from_dates(
    plan: Plan, batch: Batch, order: str | None, outcome: int | None, log: Log
) -> tuple[pl.Series, pl.Series]:
    """Return each age and whether it is a death's. Survivors live to one year at most."""
    birth, death, end = ([c] if (c := plan.one(role)) is not None else [] for role in _DATES)
    is_exit, death = not death, death or end
    born = dates.days_of(batch, birth[0], order)
    batch.refuse(birth[0], born.is_null(), "is no date of birth. Mend it, or remove the row.")
    lived = (dates.days_of(batch, death[0], order) - born).round(8)
    batch.refuse(death[0], lived < 0, "is before the date of birth.")
    batch.refuse(
        death[0], lived > MAX_AGE_YEARS * YEAR, f"is over {MAX_AGE_YEARS} years after birth."
    )
    if outcome is not None and is_exit:
        batch.refuse(end[0], lived.is_null(), "gives no date on which follow-up ended.")
        lived = lived.set(~deaths_in(plan, batch, outcome), None)
    elif outcome is not None:
        differs = deaths_in(plan, batch, outcome) != lived.is_not_null()
        batch.refuse(death[0], differs, f"disagrees with the column {batch.names[outcome]!r}.")

    until = plan.options.until
    limit = np.full(len(batch), until if isinstance(until, float) else INFANCY)
    if isinstance(until, date):
        batch.refuse(birth[0], born >= until.toordinal() + 1, "is after the end of follow-up.")
        limit = np.minimum(limit, until.toordinal() + 1 - born.to_numpy())
    died = (lived < pl.Series(limit)).fill_null(False)
    if (lived.is_not_null() & ~died).any():
        log.note("Those who died after follow-up ended count as alive at its end.")
    if end:
        followed = (dates.days_of(batch, end[0], order) - born).round(8)
        batch.refuse(end[0], followed < 0, "is before the date of birth.")
        died &= ~(followed < lived.floor()).fill_null(False)
        limit = np.fmin(limit, followed.to_numpy())
    log.note(
        f"{'Survivors count as' if is_exit else 'A blank date of death means'} alive at "
        f"{SINCE_BIRTH.exact(until if isinstance(until, float) else INFANCY)}"
        + (
            ", or when follow-up ended."
            if end or isinstance(until, date)
            else "; --until ends follow-up at another age or date."
        )
    )
    return lived.zip_with(died, pl.Series(limit)), died
