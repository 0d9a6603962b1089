"""Which data sets there are, and what they hold."""

from typing import NamedTuple

import pandas as pd

from neomort.datasets import CATALOGUE, find, finest_table, imported
from neomort.errors import DataError


class Inventory(NamedTuple):
    frame: pd.DataFrame
    problems: list[str]  # why imported data sets are missing from it


def take() -> Inventory:
    """Return a row for each data set that can be read, built in or imported."""
    rows, problems = [], []
    for name in *CATALOGUE, *(entry.id for entry in imported.entries()):
        try:
            table = finest_table(find(name))
        except DataError as error:
            if name in CATALOGUE:
                raise
            problems.append(str(error))
            continue
        totals = round(table.births.sum()), round(table.deaths.sum())
        rows.append((name, table.counts, *totals, ",".join(table.factors)))
    columns = ["id", "counts", "births", "deaths", "factors"]
    return Inventory(pd.DataFrame(rows, columns=columns), problems)
