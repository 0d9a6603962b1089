"""Published layouts, rearranged to have a row for each stratum and age.

Each step returns any other sheet as it is, and decides that from the first rows alone.
"""

from neomort.readers.options import Options
from neomort.readers.reshaping.ages import ages_in_rows
from neomort.readers.reshaping.blocks import blocks_stacked
from neomort.readers.reshaping.curves import curve_as_records
from neomort.readers.reshaping.measures import measures_in_columns
from neomort.readers.reshaping.portals import without_metadata
from neomort.readers.reshaping.stubs import stubs_filled
from neomort.readers.sheet import Sheet

_STEPS = (
    without_metadata,
    stubs_filled,
    measures_in_columns,
    blocks_stacked,
    ages_in_rows,
    curve_as_records,
)


def reshaped(sheet: Sheet, options: Options) -> Sheet:
    for step in _STEPS:
        sheet = step(sheet, options)
    return sheet
