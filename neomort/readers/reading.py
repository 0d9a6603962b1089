"""From opened files to one LifeTable with its receipt."""

from dataclasses import replace

import numpy as np
import polars as pl

from neomort.errors import DataError
from neomort.lifetable import LifeTable
from neomort.readers import plan as shapes
from neomort.readers.factors import Factor, chosen
from neomort.readers.log import Log, listed
from neomort.readers.nchs.cohort import linked_table
from neomort.readers.opening import Opened
from neomort.readers.options import Options
from neomort.readers.plan import Plan
from neomort.readers.roles import require_columns
from neomort.readers.shapes.births import Births
from neomort.readers.shapes.cells import table_from_cells
from neomort.readers.shapes.dhs import dhs_table
from neomort.readers.shapes.long import long_cells
from neomort.readers.shapes.records import records_table
from neomort.readers.shapes.survivors import GROUP, survivor_cells
from neomort.readers.shapes.wide import wide_cells
from neomort.readers.shapes.wonder import wonder_cells

LINKED = "NCHS linked records"
_MANY_STRATA, _FEW_BIRTHS = 50, 5
_CELLS = {
    shapes.LONG: long_cells,
    shapes.WIDE: wide_cells,
    shapes.SURVIVORS: survivor_cells,
    shapes.WONDER: wonder_cells,
}


def read(opened: Opened, options: Options, log: Log) -> LifeTable:
    plans = [plan for plan in opened.plans if plan.require_shape() != shapes.BIRTHS]
    births = _births([plan for plan in opened.plans if plan not in plans], options, log)
    files = [file.name for file in opened.linked] + [plan.sheet.file for plan in opened.plans]
    kinds = {plan.require_shape() for plan in plans} | {LINKED for _ in opened.linked}
    if not kinds:
        raise DataError(
            f"{listed(files)} has births, but no deaths by age. Give a file of those too; or name "
            "its column of ages, as in --column Alter=age."
        )
    if len(kinds) > 1:
        raise DataError(f"These files cannot be pooled: they hold {' and '.join(sorted(kinds))}.")
    (shape,) = kinds
    if shape == LINKED:
        (table, shape), columns = linked_table(opened.linked, births, options, log), ""
    else:
        require_columns([plan.sheet for plan in opened.plans], options)
        table = _table(shape, plans, births, options, log)
        columns = plans[0].describe(table.factors)
    if len(plans) > 1:
        log.note(f"The {len(plans)} files are added together.")
    if len(table.strata) > _MANY_STRATA and np.median(table.births) < _FEW_BIRTHS:
        log.warn(
            f"Most strata have fewer than {_FEW_BIRTHS} births, so they say little and may "
            "identify a child. --by keeps fewer factors."
        )
    return replace(table, receipt=log.receipt(table, files, shape, columns))


def _births(plans: list[Plan], options: Options, log: Log) -> Births | None:
    if len(plans) + bool(options.births) > 1:
        raise DataError("Give the births once: as one file, or as a total.")
    if plans:
        return Births.read(plans[0], log)
    return Births.total(options.births) if options.births else None


def _table(
    shape: str, plans: list[Plan], births: Births | None, options: Options, log: Log
) -> LifeTable:
    offered = [_factors(plan, log) for plan in plans]
    if shape in _CELLS:
        by, kept = chosen(offered[0], options.by), offered
    else:
        kept = [chosen(factors, options.by) for factors in offered]
    _require_alike(plans, kept)
    kept = [sorted(own, key=lambda f: [k.name for k in kept[0]].index(f.name)) for own in kept]
    pairs = list(zip(plans, kept, strict=True))
    if shape == shapes.RECORDS:
        return records_table(pairs, births, log)
    if shape == shapes.DHS:
        if births:
            raise DataError("A birth history holds its own births. Give no others.")
        return dhs_table(pairs, log)

    parts = [_CELLS[shape](plan, factors, log) for plan, factors in pairs]
    if len({frozenset(part.columns) for part in parts}) > 1:
        raise DataError("These files have different counts, so they cannot be pooled.")
    # Files of one name, from two folders or archives, are still two files.
    parts = [part.with_columns(other=pl.col("other") + str(i)) for i, part in enumerate(parts)]
    table = table_from_cells(pl.concat(parts, how="diagonal"), kept[0], by, births, log)
    return table.merge_ages(options.breaks) if isinstance(options.breaks, tuple) else table


def _factors(plan: Plan, log: Log) -> list[Factor]:
    factors = plan.factors(log)
    if plan.shape == shapes.SURVIVORS and len(plan.all("survivors")) > 1:
        if GROUP.name in (factor.name for factor in factors):
            raise DataError(
                f"The columns of survivors in {plan.sheet.file} are its groups. Rename its column "
                "`group`."
            )
        factors.append(GROUP)
    return factors


def _require_alike(plans: list[Plan], factors: list[list[Factor]]) -> None:
    first = {factor.name: factor.groups for factor in factors[0]}
    for plan, own in zip(plans, factors, strict=True):
        other = {factor.name: factor.groups for factor in own}
        if odd := [n for n in first | other if first.get(n, "") != other.get(n, "")]:
            raise DataError(
                f"{plans[0].sheet.file} and {plan.sheet.file} differ in {listed(odd)}. Leave that "
                f"out with --column {odd[0]}=ignore, or give it the same groups with --cut."
            )
