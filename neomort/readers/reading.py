"""From opened files to one LifeTable with its receipt."""

from dataclasses import replace

from neomort.errors import DataError
from neomort.lifetable import LifeTable
from neomort.lifetable.receipt import on_single_births
from neomort.readers import plan as shapes
from neomort.readers.log import Log, listed
from neomort.readers.nchs.cohort import linked_table
from neomort.readers.opening import Opened
from neomort.readers.options import Options
from neomort.readers.plan import Plan
from neomort.readers.pooling import pooled
from neomort.readers.roles import require_columns
from neomort.readers.shapes.births import Births

LINKED = "NCHS linked records"


def read(opened: Opened, options: Options, log: Log) -> LifeTable:
    apart = shapes.BIRTHS, shapes.POPULATION
    plans = [plan for plan in opened.plans if plan.require_shape() not in apart]
    of_births, people = ([plan for plan in opened.plans if plan.shape == s] for s in apart)
    births = _births(of_births, options, log)
    if len(people) > 1 or (people and opened.linked):
        raise DataError("Give the exposure once, as one file, beside a table of deaths by age.")
    files = [file.name for file in opened.linked] + [plan.sheet.file for plan in opened.plans]
    kinds = {plan.require_shape() for plan in plans} | {LINKED for _ in opened.linked}
    if not kinds:
        raise DataError(
            f"{listed(files)} has {'exposure' if people else 'births'}, but no deaths by age. Give "
            "a file of those too; or name its columns, as in --column Alter=age --column D=deaths."
        )
    if len(kinds) > 1:
        raise DataError(f"These files cannot be pooled: they hold {' and '.join(sorted(kinds))}.")
    (shape,) = kinds
    if shape == LINKED:
        (table, shape), columns = linked_table(opened.linked, births, options, log), ""
    else:
        require_columns([plan.sheet for plan in opened.plans], options)
        table = pooled(plans, births, next(iter(people), None), log)
        columns = plans[0].describe(table.factors)
    if len(plans) > 1:
        log.note(f"The {len(plans)} files are added together.")
    for warning in on_single_births(table.births):
        log.warn(warning)
    return replace(table, receipt=log.receipt(table, files, shape, columns))


def _births(plans: list[Plan], options: Options, log: Log) -> Births | None:
    if len(plans) + bool(options.births) > 1:
        raise DataError(
            "Give the births once: as one file, or as a total. These have no ages that neomort "
            f"knows, and were taken for births: {listed(plan.sheet.file for plan in plans)}. If "
            "one holds deaths by age, name its ages with --column NAME=age."
        )
    if plans:
        return Births.read(plans[0], log)
    return Births.total(options.births) if options.births else None
