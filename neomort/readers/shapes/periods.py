"""DHS's synthetic cohort: the mortality of a window of time before the interview.

Ages fall into segments. Children who pass through the whole of a segment inside the window count
whole in it, and those who straddle one of the window's ends count half.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import polars as pl

from neomort.lifetable.ages import MONTH
from neomort.readers.shapes.events import DEATH, ENTRY, EXIT

_INFANT_SEGMENTS = 0, 1, 3, 6


def spells_in(
    period: tuple[int, int], children: pl.DataFrame, months_ago: pl.Series, last_age: float
) -> Iterator[pl.DataFrame]:
    """Yield the events of each segment, from one event for each child: its death or its exit.

    `period` is in completed years before the interview, and `months_ago` says when each child was
    born. Only a child's first entry and its death count as `records`.
    """
    near, far = 12 * period[0], 12 * (period[1] + 1)
    ago = months_ago.to_numpy()
    dies_at = np.where(children["kind"].to_numpy() == DEATH, children["age"].to_numpy(), np.inf)
    seen = np.zeros(len(children), dtype=bool)
    for first, last in pairwise([*_INFANT_SEGMENTS, *range(12, int(last_age / MONTH) + 24, 12)]):
        start, end = np.floor(first * MONTH), np.floor(last * MONTH)
        if start >= last_age:
            return
        # Half for reaching the segment's start inside the window, and half for its end.
        share = np.mean([(near + m < ago) & (ago <= far + m) for m in (first, last)], axis=0)
        share[dies_at < start] = 0
        dies = (share > 0) & (dies_at < end)
        # No death is reported after the interview, so there those who count half die whole.
        doubled = dies & (ago <= last) & (near == 0)
        is_first = (share > 0) & ~seen
        seen |= is_first
        yield _part(children, share, ENTRY, start, is_first)
        yield _part(children, share * ~dies, EXIT, end)
        yield _part(children, np.where(doubled, 1, share * dies), DEATH, None, dies)
        # The extra half of such a death is one fewer among the segment's survivors.
        yield _part(children, doubled / 2, ENTRY, end)


def _part(
    children: pl.DataFrame,
    shares: np.ndarray,
    kind: int,
    age: float | None,
    recorded: np.ndarray | None = None,
) -> pl.DataFrame:
    """Return an event for each child with a share, at `age` or else at the child's own."""
    rows = shares > 0
    events, share = children.filter(rows), pl.Series(shares[rows])
    if "squares" in events.columns:
        events = events.with_columns(pl.col("squares") * share**2)
    return events.with_columns(
        kind=pl.lit(kind, pl.Int8),
        age=pl.col("age") if age is None else pl.lit(float(age)),
        weight=pl.col("weight") * share,
        records=pl.lit(0, pl.Int64) if recorded is None else pl.Series(recorded[rows] * 1),
    )
