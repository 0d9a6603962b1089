"""Records with several spells for one child, as in start-stop data."""

import polars as pl

from neomort.readers.checks import ids
from neomort.readers.log import Log, amount, listed
from neomort.readers.plan import Plan
from neomort.readers.shapes.events import DEATH

_SAME = 1e-9


def joined_spells(plan: Plan, spells: pl.DataFrame, log: Log) -> pl.DataFrame:
    """Join each child's spells where nothing changes, and mark its later ones as `again`.

    `spells` are events with an `entry`, an `id` that is null where blank, and a `row`.
    """
    if not spells["id"].drop_nulls().is_duplicated().any():
        return spells.drop("id", "row").with_columns(again=False)
    spells = spells.sort("id", "entry", "age", maintain_order=True)
    again = (pl.col("id") == pl.col("id").shift(1)).fill_null(False)
    gap = pl.col("entry") - pl.col("age").shift(1)
    traits = [n for n in spells.columns if n not in ("id", "row", "entry", "age", "kind")]

    def same(names: list[str]) -> pl.Expr:
        return pl.all_horizontal(pl.col(name) == pl.col(name).shift(1) for name in names)

    clashes = spells.with_columns(
        first=pl.col("row").shift(1), is_copy=same([*traits, "entry", "age", "kind"])
    ).filter(again & ((gap < -_SAME) | (pl.col("kind").shift(1) == DEATH)))
    ids.refuse(plan, clashes)

    rows, later = len(spells), spells.select(again.sum()).item()
    log.note(
        f"The {amount(rows)} rows are the spells of {amount(rows - later)} children, by "
        f"{plan.sheet.names[plan.all('id')[0]]}. Each child counts as one birth."
    )
    slots = [name for name in traits if name.startswith("factor:")]
    if changing := [n for n in slots if spells.select((again & ~same([n])).any()).item()]:
        log.warn(
            f"Some children change their {listed(n.partition(':')[2] for n in changing)} with age. "
            "A birth counts where it began, and moves between strata will look like selection."
        )
    goes_on = again & (gap <= _SAME) & same(traits)
    return (
        spells.with_columns(again=again, spell=(~goes_on).cum_sum())
        .group_by("spell", maintain_order=True)
        .agg(pl.col(*traits, "entry", "again").first(), pl.col("age", "kind").last())
        .drop("spell")
    )
