"""A data set as CSV, a few strata at a time, since the largest has five million rows."""

from collections.abc import Iterator

import numpy as np

from neomort.lifetable import LifeTable
from neomort.util.safe_csv import safe_csv

ROWS_AT_ONCE = 20_000


def csv_of(table: LifeTable) -> Iterator[str]:
    step = max(1, ROWS_AT_ONCE // len(table.starts))
    for first in range(0, len(table.strata), step):
        rows = np.arange(first, min(first + step, len(table.strata)))
        text = safe_csv(table.take(rows).to_frame())
        yield text.partition("\n")[2] if first else text
