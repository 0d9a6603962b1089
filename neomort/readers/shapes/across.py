"""Counts with a column for each year, sex or other group."""

from collections.abc import Sequence

import polars as pl

from neomort.errors import ChoiceError, DataError, quoted
from neomort.readers.factors import Factor
from neomort.readers.headings import (
    COUNT_ROLES,
    RATE_ROLES,
    split_heading,
    stated_meaning,
    total_columns,
)
from neomort.readers.log import Log, amount, listed
from neomort.readers.plan import BIRTHS, LONG, RATES, SURVIVORS, WONDER, Plan
from neomort.readers.sheet import Batch

GROUP = "group"  # the factor whose levels are the columns' whole names
Columns = dict[str, int]  # by role


def all_factors(plan: Plan, log: Log) -> list[Factor]:
    """Return the plan's factors, and those whose levels head its columns of counts."""
    factors = plan.factors(log)
    for name in factors_across(plan):
        if name in (factor.name for factor in factors):
            raise DataError(
                f"The columns of counts in {plan.sheet.file} are each one {name}. Rename or ignore "
                f"its column {quoted(name)}."
            )
        factors.append(Factor(name, -1))
    return factors


def factors_across(plan: Plan) -> list[str]:
    """Return the names of the factors whose levels head the columns of counts."""
    has_columns_by_age = not plan.all("age") and plan.shape != BIRTHS
    if not plan.is_table or has_columns_by_age or plan.shape in (WONDER, None):
        return []
    return list(_levels(plan, _counts(plan)[0]))


def column_groups(plan: Plan) -> list[tuple[dict[str, pl.Expr], Columns]]:
    """Return each group's levels, ready to add to its rows, and its column for each role."""
    groups: dict[tuple[tuple[str, str], ...], Columns] = {}
    for column in _counts(plan):
        own, role = groups.setdefault(tuple(_levels(plan, column).items()), {}), plan.roles[column]
        if role in own:
            names = listed(plan.sheet.names[c] for c in (own[role], column))
            raise ChoiceError("column", f"Only one column can be {role}, not all of {names}.")
        own[role] = column
    roles = {role for own in groups.values() for role in own}
    for own in groups.values():
        if missing := sorted(roles - own.keys()):
            name = quoted(plan.sheet.names[min(own.values())])
            raise DataError(
                f"{plan.sheet.file} has counts by year or sex across its columns, but no column of "
                f"{missing[0]} goes with {name}. Head them alike: Male deaths, Male births."
            )
    return [
        ({Factor(name, -1).slot: pl.lit(level) for name, level in levels}, own)
        for levels, own in groups.items()
    ]


def _counts(plan: Plan) -> list[int]:
    roles = {BIRTHS: ("births",), SURVIVORS: ("survivors",), RATES: RATE_ROLES}
    return plan.all(*roles.get(str(plan.shape), COUNT_ROLES))


def _levels(plan: Plan, column: int) -> dict[str, str]:
    own = plan.all(plan.roles[column])
    first = split_heading(plan.sheet.names[own[0]])
    if len(own) == 1:
        return {} if first[0] else first[1]
    headings = [split_heading(plan.sheet.names[c]) for c in own[1:]]
    are_alike = all((rest, list(levels)) == (first[0], list(first[1])) for rest, levels in headings)
    # Columns of survivors have always been called groups.
    if first[1] and are_alike and not (plan.roles[column] == "survivors" and not first[0]):
        return split_heading(plan.sheet.names[column])[1]
    return {GROUP: plan.sheet.names[column]}


def is_unsaid(plan: Plan) -> bool:
    """Say whether deaths or births are such only for want of any word on what they are."""
    counts = {LONG: plan.all("deaths"), BIRTHS: plan.all("births")}.get(str(plan.shape), [])
    is_unnamed = any(map(plan.is_unnamed, counts))
    return is_unnamed and not stated_meaning(plan.sheet, plan.options)


def check_across(plan: Plan, batch: Batch, log: Log) -> None:
    """Say what the unnamed columns were taken for, and compare them with their total."""
    columns = [column for column in _counts(plan) if plan.is_unnamed(column)]
    if not columns:
        return
    names, role = listed((batch.names[c] for c in columns), 4), plan.roles[columns[0]]
    values = pl.DataFrame({str(c): plan.numbers.loosely(batch.cells[c]) for c in columns})
    taken = f"In {batch.file}, the numbers under {names} are taken as {role.replace('_', '-')}"
    if not is_unsaid(plan):
        log.note(f"{taken}; --counts names another meaning.")
    elif any((column % 1 > 0).any() for column in values):
        raise unsaid_error(batch.file, "and they are not whole numbers")
    else:
        log.warn(f"{taken}, though the file does not say so. --counts confirms or changes that.")
    totals = total_columns(plan.sheet, plan.all("ignore"))
    if len(totals) == 1 and role in ("deaths", "births", "person_years"):
        stated, found = (
            float(plan.numbers.loosely(batch.cells[totals[0]]).sum()),
            float(values.sum_horizontal().sum()),
        )
        if abs(stated - found) > 1e-3 * stated:
            log.warn(
                f"In {batch.file}, {names} add up to {amount(found)}, but "
                f"{batch.names[totals[0]]} to {amount(stated)}."
            )


def unsaid_error(file: str, why: str) -> ChoiceError:
    return ChoiceError(
        "counts",
        f"{file} does not say what its numbers count, {why}. Say which with --counts "
        f"'{file}=MEANING': deaths, births, person_years, survivors, probability or rate.",
    )


def stacked(
    rows: pl.DataFrame, parts: Sequence[tuple[dict[str, pl.Expr], dict[str, pl.Series]]]
) -> pl.DataFrame:
    """Return the rows once for each group, with its levels and its counts."""
    return pl.concat(rows.with_columns(**levels, **counts) for levels, counts in parts)
