"""Sheets of one shape, with any births or exposure beside them, as one LifeTable."""

from collections.abc import Sequence

import polars as pl

from neomort.errors import ChoiceError, DataError
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import YEAR
from neomort.readers import plan as shapes
from neomort.readers.checks.strata import refuse_mixed_counts
from neomort.readers.checks.units import check_days
from neomort.readers.factors import Factor, chosen
from neomort.readers.log import Log, amount, counted, listed
from neomort.readers.plan import Plan
from neomort.readers.shapes.across import all_factors, is_unsaid, unsaid_error
from neomort.readers.shapes.births import Births
from neomort.readers.shapes.cells import table_from_cells
from neomort.readers.shapes.dhs import dhs_table
from neomort.readers.shapes.long import long_cells
from neomort.readers.shapes.population import with_exposure
from neomort.readers.shapes.rates import rate_cells
from neomort.readers.shapes.records import records_table
from neomort.readers.shapes.survivors import survivor_cells
from neomort.readers.shapes.wide import wide_cells
from neomort.readers.shapes.wonder import wonder_cells

_CELLS = {
    shapes.LONG: long_cells,
    shapes.WIDE: wide_cells,
    shapes.SURVIVORS: survivor_cells,
    shapes.RATES: rate_cells,
    shapes.WONDER: wonder_cells,
}
_LOWEST_RISK = 5e-4  # no country loses fewer of its infants


def pooled(plans: list[Plan], births: Births | None, people: Plan | None, log: Log) -> LifeTable:
    """Return the table of plans that share a shape. `people` holds their exposure by age."""
    plan = plans[0]
    if len(plans) > 1 and (unsaid := list(filter(is_unsaid, plans))):
        raise unsaid_error(unsaid[-1].sheet.file, "so it cannot be added to the other files")
    if people and (births or plan.shape not in (shapes.LONG, shapes.WIDE)):
        raise ChoiceError(
            "exposure",
            f"{people.sheet.file} holds exposure by age, which goes with a table of deaths by age "
            "and nothing else. Give no births, and no individual records.",
        )
    if plan.is_table:
        table = _of_counts(plans, births, people, log)
    else:
        pairs = _alike(plans, [_kept(each, births, log) for each in plans])
        if plan.shape == shapes.DHS and births:
            raise DataError("A birth history holds its own births. Give no others.")
        is_history = plan.shape == shapes.DHS
        table = dhs_table(pairs, log) if is_history else records_table(pairs, births, log)
    if births and not (table.synthetic or table.open_cohort):
        _check_against_births(table, plan, log)
    return table


def _kept(plan: Plan, births: Births | None, log: Log) -> list[Factor]:
    """Return the factors to read. Those that the births lack would only be pooled again."""
    factors = plan.factors(log)
    if births and plan.options.by is None:
        names = {factor.name for factor in births.factors}
        if others := [factor.name for factor in factors if factor.name not in names]:
            log.note(f"The births are not split by {listed(others)}, so the deaths are pooled.")
        factors = [factor for factor in factors if factor.name in names]
    return chosen(factors, plan.options.by)


def _of_counts(
    plans: list[Plan], births: Births | None, people: Plan | None, log: Log
) -> LifeTable:
    options = plans[0].options
    for plan in plans:
        refuse_mixed_counts(plan)
    pairs = _alike(plans, [all_factors(plan, log) for plan in plans])
    factors = pairs[0][1]
    by = chosen(factors, options.by)
    parts = [_CELLS[str(plan.shape)](plan, own, log) for plan, own in pairs]
    if len({frozenset(part.columns) for part in parts}) > 1:
        raise DataError("These files have different counts, so they cannot be pooled.")
    # Files of one name, from two folders or archives, are still two files.
    parts = [part.with_columns(other=pl.col("other") + str(i)) for i, part in enumerate(parts)]
    cells = pl.concat(parts, how="diagonal")
    if people:
        refuse_mixed_counts(people)
        assumed_end, theirs = log.assumed_end, all_factors(people, log)
        exposure = long_cells(people, theirs, log)
        log.assumed_end = assumed_end
        cells, factors = with_exposure(cells, factors, exposure, theirs, log)
    table = table_from_cells(cells, factors, by, births, log)
    last = table.ends[1] if log.assumed_end is None else float(table.starts[-1])
    check_days(plans[0], table, last, log, people is not None)
    return table.merge_ages(options.breaks) if isinstance(options.breaks, tuple) else table


def _alike(plans: list[Plan], factors: list[list[Factor]]) -> list[tuple[Plan, Sequence[Factor]]]:
    """Pair each plan with its factors, in the first one's order. They must be the same."""
    first = {factor.name: factor.groups for factor in factors[0]}
    for plan, own in zip(plans, factors, strict=True):
        other = {factor.name: factor.groups for factor in own}
        if odd := [n for n in first | other if first.get(n, "") != other.get(n, "")]:
            raise DataError(
                f"{plans[0].sheet.file} and {plan.sheet.file} differ in {listed(odd)}. Leave that "
                f"out with --column {odd[0]}=ignore, or give it the same groups with --cut."
            )
    ordered = (sorted(own, key=lambda factor: list(first).index(factor.name)) for own in factors)
    return list(zip(plans, ordered, strict=True))


def _check_against_births(table: LifeTable, plan: Plan, log: Log) -> None:
    """Doubt deaths that cannot well be those of the births that came with them."""
    born, dead = float(table.births.sum()), float(table.deaths.sum())
    if table.deaths[:, table.starts >= YEAR - 1].any():
        log.warn(
            "Deaths after infancy are counted among these births. If they are the deaths of "
            "calendar years, they are of earlier births: give the population by age with "
            "--exposure, or keep to --ages 0-1y."
        )
    if dead < _LOWEST_RISK * born and not plan.is_table and table.ends[1] >= 28:
        log.warn(
            f"{counted(dead, 'death')} among {amount(born)} births is fewer than any country has. "
            "Each row was counted as one death; if a column counts them, add --column NAME=deaths."
        )
