"""Reads NCHS's files of deaths record by record, for the built-in data sets."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from neomort.errors import DataError
from neomort.readers.log import Log
from neomort.readers.nchs.cohort import ages_at_exit
from neomort.readers.nchs.decoding import decoded
from neomort.readers.opening import open_files
from neomort.readers.options import Options


def read_deaths(path: Path, items: Sequence[str]) -> pd.DataFrame:
    """Return each death's `year` of birth, `days`, `age` and `items`; -1 is missing."""
    log, parts = Log(), []
    for file in open_files({path: path.name}, Options(), log, float("inf")).linked:
        if file.is_numerator:
            for records, values in decoded(file, ["days", "five_groups", *items], log):
                age = ages_at_exit(file, records, values, np.ones(len(records.rows), dtype=bool))
                parts.append(pd.DataFrame(values).assign(age=age))
    if not parts:
        raise DataError(f"{path} is not one of NCHS's linked files of deaths.")
    return pd.concat(parts, ignore_index=True)
