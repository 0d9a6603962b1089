"""A data set as CSV, a few strata at a time, since the largest has five million rows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from neomort.lifetable import LifeTable
from neomort.util.safe_csv import safe_csv

ROWS_AT_ONCE = 20_000
_BY_STRATUM = "at_risk", "deaths", "exposure", "births", "survival", "time_lived"


def csv_of(table: LifeTable) -> Iterator[str]:
    step = max(1, ROWS_AT_ONCE // len(table.starts))
    for first in range(0, len(table.strata), step):
        rows = np.arange(first, min(first + step, len(table.strata)))
        counts = {name: getattr(table, name)[rows] for name in _BY_STRATUM}
        text = safe_csv(replace(table, strata=table.strata.take(rows), **counts).to_frame())
        yield text.partition("\n")[2] if first else text
