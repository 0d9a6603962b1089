"""Labels that are printed once, on the first row of their group."""

import polars as pl

from neomort.readers.headings import age_column
from neomort.readers.options import Options
from neomort.readers.reshaping.held import Held
from neomort.readers.sheet import Sheet
from neomort.readers.synonyms import role_named


def stubs_filled(sheet: Sheet, options: Options) -> Sheet:
    """Repeat a label down its rows, if it stands only where the ages start again."""
    head, age = sheet.head, age_column(sheet, options)
    if not age or len(head) < 2:
        return sheet
    ages = head.cells[age]
    starts = ages == ages[0]
    # Records may have gaps of any pattern, but no table has an age twice in one group.
    groups = pl.DataFrame({"group": starts.cum_sum(), "age": ages})
    stubs = [
        column
        for column in range(age)
        if (filled := head.cells[column] != "")[0]
        and not (filled & ~starts).any()
        and not role_named(sheet.keys[column])
    ]
    if not stubs or starts.all() or groups.is_duplicated().any():
        return sheet
    held = Held.of(sheet)
    columns = list(held.columns)
    for column in stubs:
        name, cells = columns[column]
        columns[column] = name, cells.set(cells == "", None).forward_fill()
    held.log.note(f"In {sheet.file}, a label that is printed once holds for the rows below it.")
    return held.sheet(columns)
