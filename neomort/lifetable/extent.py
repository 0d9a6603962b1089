"""A table's size in words."""

from neomort.lifetable.cells import Cells
from neomort.lifetable.nouns import nouns_of
from neomort.util.display import counted


def extent(table: Cells) -> str:
    """Say how many strata, intervals, births and deaths a table has."""
    strata = counted(len(table.strata), "stratum", "strata")
    intervals = counted(len(table.starts), "interval", "intervals")
    return (
        f"{strata} × {intervals}, ages {table.span}, "
        f"{table.births.sum():,.0f} {nouns_of(table.scale).entrants}, "
        f"{table.deaths.sum():,.0f} {table.counts} deaths"
    )
