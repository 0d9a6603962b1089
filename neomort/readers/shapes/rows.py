"""The rows of a table of counts, told apart from its totals."""

from collections.abc import Sequence

import polars as pl

from neomort.errors import DataError
from neomort.readers.checks.totals import without_unnamed_total
from neomort.readers.factors import Factor
from neomort.readers.headings import BOTH, SEXES
from neomort.readers.log import Log, amount, listed
from neomort.readers.plan import Plan
from neomort.readers.sheet import Batch

TOTAL = (
    r"(?i)^((grand |sub-? ?)?totals?|totaal|totale|totalt|gesamt|insgesamt|zusammen|summe|sum"
    r"|i alt|yhteensä|ogółem|razem|celkem|összesen|всего|итого)\s*:?$"
)
_EVERYONE = r"(?i)^(all( \w+)?|both( sexes)?|persons|overall|ensemble|(total|tod[oa]s|ambos)\b.*)$"
_BOTH_SEXES = rf"{BOTH}|both sexes|ambos sexos|_?t|btsx"
NOT_PUBLISHED = [":", ".", "..", "...", "…"]
_DASHES = ["-", "–", "—"]


def data_rows(plan: Plan, log: Log) -> tuple[Batch, Batch]:
    """Return the rows to count, and the rows that add others up."""
    batch = plan.in_words(plan.sheet.whole(log))
    is_void = (cells.str.strip_chars("".join(_DASHES)) == "" for cells in batch.cells.values())
    batch = batch.without(pl.select(pl.all_horizontal(is_void)).to_series(), log, "empty")
    is_total = pl.repeat(False, len(batch), eager=True)
    # Neomort's own tables have no totals, so there such a word is a level like any other.
    is_own = {"rate_low", "rate_high", "survival"} <= set(plan.sheet.keys)
    for column, cells in batch.cells.items():
        is_label = plan.roles[column] in ("factor", "age", "cause")
        if is_own and is_label:
            continue
        says_so = cells.str.contains(TOTAL)
        if is_label:
            says_so |= _for_everyone(plan, batch, column)
        if not says_so.all():  # as when every row is for both sexes
            is_total |= says_so
    kept = batch.without(is_total, log, "a total of other rows")
    if not len(kept):
        raise DataError(f"{batch.file} has only totals and empty rows.")
    for column in () if is_own else plan.all("factor"):
        kept = without_unnamed_total(kept, column, _sums(plan, kept, column), log)
    if plan.in_thousands:
        names = listed((batch.names[c] for c in plan.in_thousands), 3)
        log.note(f"In {batch.file}, the numbers under {names} are thousands.")
    filled = dict(kept.cells)
    for column in plan.all("deaths", "births", "censored"):
        if filled[column].is_in(_DASHES).any():
            log.note("A dash in place of a count is read as zero.")
            filled[column] = filled[column].replace(_DASHES, "0")
    return Batch(kept.file, kept.names, kept.rows, filled), batch.where(is_total)


def _sums(plan: Plan, batch: Batch, column: int) -> pl.DataFrame:
    """Return each `level` of the column, with the sum of each of the table's counts."""
    counted = plan.all("deaths", "births", "at_risk", "exposure", "person_years")
    counts = {str(c): plan.numbers.loosely(batch.cells[c]) for c in counted}
    return (
        pl.DataFrame({"level": batch.cells[column], **counts})
        .group_by("level", maintain_order=True)
        .sum()
    )


def _for_everyone(plan: Plan, batch: Batch, column: int) -> pl.Series:
    """Mark totals such as `All regions`. `All Saints` is none if another hospital has more."""
    cells = batch.cells[column]
    is_sex, is_both = (cells.str.contains(f"(?i)^({words})$") for words in (SEXES, _BOTH_SEXES))
    if is_both.any() and (is_sex | is_both).all() and cells.filter(is_sex).n_unique() > 1:
        return is_both
    says_so = cells.str.contains(_EVERYONE)
    if not says_so.any() or plan.roles[column] != "factor":
        return says_so
    sums = _sums(plan, batch, column).filter(~pl.col("level").str.contains(TOTAL))
    size, is_named = (
        pl.sum_horizontal(0, pl.exclude("level")),
        pl.col("level").str.contains(_EVERYONE),
    )
    smaller = sums.filter(size < size.filter(~is_named).max())["level"]
    return says_so & ~cells.is_in(smaller.to_list())


def check_total(
    plan: Plan, totals: Batch, columns: Sequence[int], found: float, noun: str, log: Log
) -> None:
    """Say so if the rows add up to neither the largest total nor the totals of any one rank."""
    if not len(totals):
        return
    stated = pl.DataFrame(
        {
            str(c): plan.numbers.parse(totals, c)
            if plan.numbers.mark
            else plan.numbers.loosely(totals.cells[c])
            for c in columns
        }
    ).sum_horizontal()
    largest = float(stated.to_numpy().max())
    # Totals of one rank, such as each year's for both sexes, say Total in the same columns.
    ranks = {
        str(c): totals.matches(c, f"{TOTAL}|{_EVERYONE}|^({_BOTH_SEXES})$")
        for c in plan.all("factor", "age", "cause")
    }
    by_rank = pl.DataFrame({"all": True, **ranks, "sum": stated}).group_by("all", *ranks).sum()
    sums = [largest, float(stated.sum()), *by_rank["sum"]]
    if largest and min(abs(found - total) for total in sums) > 1e-6 * found:
        log.warn(
            f"The rows of {totals.file} have {amount(found)} {noun}, but its largest total "
            f"says {amount(largest)}."
        )


def frame_of(plan: Plan, batch: Batch, factors: Sequence[Factor], log: Log) -> pl.DataFrame:
    """Return each row's place and levels."""
    levels = [factor.levels(batch, plan.numbers, log) for factor in factors if factor.column >= 0]
    return pl.DataFrame([batch.rows.alias("row"), *levels]).with_columns(file=pl.lit(batch.file))
