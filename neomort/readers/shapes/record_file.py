"""One file of records, as a stream of events."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from neomort.errors import DataError
from neomort.lifetable.ages import SINCE_BIRTH
from neomort.readers import dates
from neomort.readers.checks import registers
from neomort.readers.checks.ids import Ids
from neomort.readers.checks.lookalikes import (
    check_body_weight,
    refuse_age_in_parts,
    refuse_lookalikes,
    warn_of_other_ages,
)
from neomort.readers.checks.units import code_for_unknown, refuse_coded_ages
from neomort.readers.factors import UNKNOWN, Factor
from neomort.readers.log import Log, counted, listed
from neomort.readers.plan import Plan
from neomort.readers.shapes.episodes import joined_spells
from neomort.readers.shapes.events import ENTRY
from neomort.readers.shapes.exits import DATES, Spans, from_ages, from_dates
from neomort.readers.shapes.intervals import exact_ages
from neomort.readers.shapes.outcomes import note_outcomes
from neomort.readers.shapes.rows import TOTAL
from neomort.readers.shapes.sampling import Sampling
from neomort.readers.sheet import Batch, CellError, SkippableError
from neomort.readers.units import INFANCY

_USED = "age", "age_unit", "last_age", "died", "alive", "entry", "weight", "cluster", "id", *DATES
_MAX_SKIPPED = 0.2  # where more rows than this share one fault, the reading is at fault


class RecordFile:
    """Reads a file's records, and collects what is known only when all have been read."""

    def __init__(
        self, plan: Plan, factors: Sequence[Factor], has_births: bool, sampling: Sampling, log: Log
    ) -> None:
        self.plan, self._factors, self._sampling, self._log = plan, factors, sampling, log
        self._outcome = next(iter(plan.all("died") or plan.all("alive")), None)
        self._age = 0 if plan.has_dates else plan.one("age") or 0
        self._all_died = has_births or plan.options.died == ("all",)
        self._order = plan.options.dates
        if plan.has_dates:
            self._order = self._order or dates.order_in(plan.sheet, plan.all(*DATES))
        self._check()
        self.spans = None if plan.has_dates else Spans.of(plan)
        self.unit = 1.0 if plan.has_dates or self.spans else plan.unit_of(self._age)
        # A register of deaths at all ages goes with its births only as far as infancy.
        self.cutoff = None
        if has_births and (self.spans or plan.has_dates):
            until, breaks = plan.options.until, plan.options.breaks
            last_break = breaks[-1] if self.spans and isinstance(breaks, tuple) else 0
            self.cutoff = until if isinstance(until, float) else max(last_break, INFANCY)
        self._code = "" if plan.has_dates else code_for_unknown(plan)
        self.whole, self.oldest = True, 0.0
        self._skipped = self._ageless = 0

    def _check(self) -> None:
        plan, head = self.plan, self.plan.sheet.head
        if plan.has_dates:
            if not plan.all("end_date"):
                alive = head.is_blank(plan.all("death_date")[0])
                registers.refuse_other_exits(plan, alive, is_date=True)
        elif self._outcome is not None:
            registers.refuse_person_periods(plan, self._outcome)
        elif self._all_died or not head.is_blank(self._age).any():
            registers.refuse_counts(plan)
            if not self._all_died:
                flags = registers.flag_columns(plan)
                hint = f"; these hold only 0 and 1: {listed(flags, 6)}" if flags else ""
                raise DataError(
                    f"{plan.sheet.file} has ages, but no column that says who died. Name one, as "
                    f"in --column NAME=died{hint}. "
                    "If every row is a death, give the births (a second "
                    "file, or --births N), or add --died all if nobody outlived the study."
                )
            registers.check_all_died(plan, self._log)
        if not plan.has_dates:
            refuse_coded_ages(plan)
            refuse_age_in_parts(plan)
            if not (plan.all("last_age") or self._all_died):
                registers.refuse_other_exits(plan, ~head.cells[self._age].str.contains(r"\d"))
            warn_of_other_ages(plan, self._log)
        refuse_lookalikes(plan)
        check_body_weight(plan, self._log)
        if self._outcome is not None:
            note_outcomes(plan, self._outcome, self._log)
        if plan.all("cause"):
            self._log.note("A cause of death is no stratum of births, so causes are pooled.")

    def events(self) -> Iterator[pl.DataFrame]:
        plan, ids = self.plan, Ids(self.plan)
        has_entry = plan.one("entry") is not None
        spells = []
        columns = [0, *plan.all(*_USED), *(factor.column for factor in self._factors)]
        for read in plan.sheet.batches(columns, self._log):
            batch, exits = self._sound(self._counted_rows(ids.without_copies(read, self._log)))
            if not len(batch):
                continue
            if has_entry and plan.all("id"):
                column = plan.all("id")[0]
                own = batch.cells[column].set(batch.is_blank(column), None)
                spells.append(exits.with_columns(id=own, row=batch.rows))
            else:
                ids.add(batch)
                yield from _with_entries(exits)
        if spells:
            yield from _with_entries(joined_spells(plan, pl.concat(spells), self._log))
        ids.refuse_repeats()
        for count, what in (self._skipped, "a fault"), (self._ageless, "no known age"):
            if count:
                self._log.warn(
                    f"{plan.sheet.file} has {counted(count, 'row')} with {what}, set aside. Where "
                    "those are deaths, the rates are too low."
                )

    def _counted_rows(self, batch: Batch) -> Batch:
        """Set aside totals, weights of 0, and a register's deaths at unknown or later ages."""
        plan, log = self.plan, self._log
        is_total = batch.matches(0, TOTAL)
        if self._age:
            is_total |= batch.matches(self._age, TOTAL)
        batch = batch.without(is_total, log, "a total of other rows")
        if (weight := plan.one("weight")) is not None:
            is_zero = (plan.numbers.parse(batch, weight) == 0).fill_null(False)
            batch = batch.without(is_zero, log, "a weight of 0")
        if plan.has_dates or not plan.age_labels:
            return batch
        batch = plan.in_words(batch)
        if self._outcome is None:
            vague = self.spans.vague if self.spans else []
            ageless = batch.matches(self._age, UNKNOWN) | batch.cells[self._age].is_in(vague)
            self._ageless += int(ageless.sum())
            batch = batch.without(ageless, log, "a death at an unknown age")
        if self.spans and self.cutoff:
            is_later = self.spans.starts(batch, self._age) >= np.floor(self.cutoff)
            batch = batch.without(is_later.fill_null(False), log, self._later())
        return batch

    def _later(self) -> str:
        age = SINCE_BIRTH.exact(self.cutoff or 0)
        return f"a death after the age of {age}; --until gives another"

    def _sound(self, batch: Batch) -> tuple[Batch, pl.DataFrame]:
        """Return the rows that have no fault, and their exits. Faults stop all, unless skipped."""
        while len(batch):
            try:
                return self._exits(batch)
            except CellError as error:
                count = int(error.faulty.sum())
                if not error.skippable or count > max(2, _MAX_SKIPPED * len(batch)):
                    raise
                if not self.plan.options.skip_bad_rows:
                    advice = "--skip-bad-rows sets such rows aside."
                    raise SkippableError(f"{error} {advice}") from None
                self._skipped += count
                batch = batch.without(error.faulty, self._log, error.reason)
        return batch, pl.DataFrame()

    def _exits(self, batch: Batch) -> tuple[Batch, pl.DataFrame]:
        plan, log, weight = self.plan, self._log, self.plan.one("weight")
        if plan.has_dates:
            age, died = from_dates(plan, batch, self._order, self._outcome, log)
        else:
            if self._code:
                why = (
                    "looks like a code for no age. Clear it for a survivor; if it is a real age, "
                    f"add --column '{batch.names[self._age]}=age'."
                )
                batch.refuse(self._age, batch.cells[self._age] == self._code, why, skippable=True)
            age, died = from_ages(plan, batch, self._outcome, self._all_died, self.spans, log)
        levels = [factor.levels(batch, plan.numbers, log) for factor in self._factors]
        exits = pl.DataFrame([*levels, age.alias("age")]).with_columns(
            kind=died.cast(pl.Int8),
            weight=1.0 if weight is None else plan.numbers.amounts(batch, weight),
            records=pl.lit(1, pl.Int64),
        )
        exits = self._sampling.marked(exits, plan, batch)
        if (entry := plan.one("entry")) is not None:
            exits = exits.with_columns(entry=self._entries(batch, entry, age, died))

        in_units = age.filter(died if plan.has_dates else ~batch.is_blank(self._age)).to_numpy()
        in_units = in_units / self.unit
        self.whole &= bool((np.abs(in_units - in_units.round()) < 1e-9).all())
        self.oldest = max(self.oldest, float(age.to_numpy().max()))
        if self.cutoff and plan.all("death_date") and plan.has_dates:
            is_later = ~died & ~batch.is_blank(plan.all("death_date")[0])
            return batch.without(is_later, log, self._later()), exits.filter(~is_later)
        return batch, exits

    def _entries(self, batch: Batch, column: int, age: pl.Series, died: pl.Series) -> pl.Series:
        entered = exact_ages(self.plan, batch, column, optional=True).fill_null(0)
        batch.refuse(column, entered > age, "is later than the age at exit.")
        if self.plan.options.age_kind != "completed":
            batch.refuse(
                column,
                died & (entered == age) & (age > 0),
                "is the age at death, which leaves a death without exposure. If ages are "
                "completed days, add --age-kind completed.",
            )
        return entered


def _with_entries(exits: pl.DataFrame) -> Iterator[pl.DataFrame]:
    if "entry" in exits.columns:
        entries = exits.with_columns(age=pl.col("entry"), kind=pl.lit(ENTRY, pl.Int8))
        yield entries.drop("entry")
    yield exits.drop("entry", strict=False)
