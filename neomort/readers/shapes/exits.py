"""Each record's age at exit, and whether it is a death, from ages or from dates."""

import math
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import polars as pl

from neomort.errors import ChoiceError
from neomort.lifetable.ages import MONTH, SAME_AGE, SINCE_BIRTH, YEAR, write_age
from neomort.readers import dates
from neomort.readers.age_labels import Label, bounds_of
from neomort.readers.limits import MAX_AGE_YEARS
from neomort.readers.log import Log
from neomort.readers.plan import Plan
from neomort.readers.shapes.intervals import exact_ages
from neomort.readers.shapes.outcomes import deaths_in
from neomort.readers.sheet import Batch
from neomort.readers.units import INFANCY
from neomort.util.arrays import Floats

DATES = "birth_date", "death_date", "end_date"


@dataclass
class Spans:
    """Ages at death in units of their own. `4 months` says only that it fell in days 121-151."""

    bounds: dict[str, tuple[float, float]]  # by the age's text
    vague: list[str]  # such as `0 years` beside hours and days
    used: set[tuple[float, float]] = field(default_factory=set)

    @classmethod
    def of(cls, plan: Plan) -> "Spans | None":
        """Return None where all ages share a unit, or are exact."""
        labels, bare = plan.age_labels, plan.stated_unit or 1
        units = {label.low_unit or bare for label in labels.values()}
        are_single = all(label.kind == "single" for label in labels.values())
        is_exact = plan.options.age_kind == "exact" or plan.all("entry")
        if are_single and (len(units) < 2 or is_exact or any(a.low % 1 for a in labels.values())):
            return None
        vague = [
            text
            for text, label in labels.items()
            if label.kind == "single"
            and not label.low
            and (label.low_unit or bare) >= MONTH > min(units)
        ]
        # The file's unit sets the grid, even at ages where nobody happened to die.
        every = {
            f"{number} of {unit}": Label("single", number, low_unit=unit)
            for unit, numbers in ((MONTH, range(1, 12)), (YEAR, range(1, MAX_AGE_YEARS)))
            for number in numbers
            if unit in units and are_single
        }
        bounds = bounds_of(labels | every, bare)
        closed = {text: bounds[text] for text in labels if bounds[text][1] < math.inf}
        return cls(closed, vague, {bounds[text] for text in every})

    def starts(self, batch: Batch, column: int) -> pl.Series:
        return batch.mapped(column, lambda text: self.bounds.get(text, (None,))[0], pl.Float64)

    def ages(self, batch: Batch, column: int, died: pl.Series) -> pl.Series:
        """Return the middle of each death's span, and the start of each survivor's."""
        self.used |= {
            self.bounds[t] for t in batch.cells[column].filter(died).unique() if t in self.bounds
        }
        ends = batch.mapped(column, lambda text: self.bounds.get(text, (None, None))[1], pl.Float64)
        starts = self.starts(batch, column)
        batch.refuse(column, ends > MAX_AGE_YEARS * YEAR, f"is over {MAX_AGE_YEARS} years.")
        return ((starts + ends) / 2).zip_with(died, starts)


def between_spans(spans: list[Spans], grid: Floats, until: float | None) -> Floats:
    """Return the ages at which a table can be split without cutting a death's span in two."""
    starts, ends = np.array(sorted({span for own in spans for span in own.used}) or [(0, 0)]).T
    last = until or ends[starts < grid[-1]].max(initial=grid[-1])
    ages = np.union1d(np.append(grid, last), [age for age in (*starts, *ends) if age >= 1])
    ages = ages[ages < last + SAME_AGE]
    begun = np.searchsorted(starts, ages - SAME_AGE)
    is_inside = begun > np.searchsorted(np.sort(ends), ages + SAME_AGE)
    if is_inside[-1] and until and until - ages[~is_inside][-1] >= 1:
        raise ChoiceError(
            "until",
            f"These ages at death are not fine enough to end at {write_age(until)}. The last "
            f"break before it is {write_age(ages[~is_inside][-1])}.",
        )
    is_inside[-1] = False
    return ages[~is_inside]


def from_ages(
    plan: Plan, batch: Batch, outcome: int | None, all_died: bool, spans: Spans | None, log: Log
) -> tuple[pl.Series, pl.Series]:
    """Return each age and whether it is a death's. A blank age is a survivor's."""
    column, last = plan.all("age")[0], plan.one("last_age")
    blank = batch.is_blank(column)
    if outcome is not None:
        died = deaths_in(plan, batch, outcome)
        # Whatever words stand for a survivor's age at death, they give none.
        words = batch.cells[column].filter(~died).unique()
        words = words.filter(~words.str.contains(r"\d") & ~words.is_in(list(plan.age_labels)))
        if len(words):
            blank |= ~died & batch.cells[column].is_in(words.implode())
    else:
        died = pl.repeat(True, len(batch), eager=True) if all_died else ~blank
    batch.refuse(column, blank & died, "gives no age for a child who died.")
    age = _ages(plan, batch, column, blank, died, spans)
    if not blank.any():
        return age, died
    if last is not None:
        given = blank & batch.cells[last].str.contains(r"\d")
        age = age.fill_null(_ages(plan, batch, last, ~given, died, None))
    if age.has_nulls():
        if not (until := plan.options.last_age):
            why = "gives no age. If such children lived, say to what age, as in --until 28."
            batch.refuse(column if last is None else last, age.is_null(), why)
        log.note(f"Those without an age are taken to be alive at {SINCE_BIRTH.exact(until or 0)}.")
        age = age.fill_null(until)
    return age, died


def _ages(
    plan: Plan, batch: Batch, column: int, blank: pl.Series, died: pl.Series, spans: Spans | None
) -> pl.Series:
    """Return the column's ages in days, null where they are `blank`."""
    if blank.any():
        batch = batch.with_cells(column, batch.cells[column].set(blank, ""))
    age = spans.ages(batch, column, died) if spans else exact_ages(plan, batch, column, True)
    batch.refuse(column, age.is_null() & ~blank, "is not an age.")
    return age


def from_dates(
    plan: Plan, batch: Batch, order: str | None, outcome: int | None, log: Log
) -> tuple[pl.Series, pl.Series]:
    """Return each age and whether it is a death's. Survivors live to one year at most."""
    birth, death, end = ([c] if (c := plan.one(role)) is not None else [] for role in DATES)
    is_exit, death = not death, death or end
    born = dates.days_of(batch, birth[0], order)
    batch.refuse(birth[0], born.is_null(), "is no date of birth.")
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
