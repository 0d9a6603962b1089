"""Levels that add up others without saying so, such as a country above its regions."""

import numpy as np
import polars as pl

from neomort.errors import quoted
from neomort.readers.log import Log, listed
from neomort.readers.sheet import Batch
from neomort.util.arrays import Floats, Mask

# With smaller counts than these, sums may agree by chance.
_SURE, _LIKELY = 1000, 30
_NEARLY = 0.02


def without_unnamed_total(batch: Batch, column: int, sums: pl.DataFrame, log: Log) -> Batch:
    """Set aside a level that surely is the total of the others, and warn of those that may be.

    `sums` has each `level` of the column, in the file's order, and its sum of each count.
    """
    if len(sums) < 3 or sums.width < 2:
        return batch
    levels, counts = sums["level"], sums.drop("level").to_numpy().astype(float)
    counts = counts[:, counts.any(axis=0)]
    if not counts.size:
        return batch
    whole, name = counts.sum(axis=0), batch.names[column]
    gaps = (np.abs(2 * counts - whole) / whole).max(axis=1)
    if (is_exact := gaps < 1e-9).sum() == 1:
        level = levels[int(is_exact.argmax())]
        found = f"In {name}, {quoted(level)} has just as many as all other levels together"
        if counts.max() < _SURE or not (counts % 10).any():
            log.warn(f"{found}. If it is their total, they count twice: name it Total in the file.")
            return batch
        log.warn(f"{found}, and is set aside as their total.")
        batch = batch.without(batch.cells[column] == level, log, "a total of other rows")
        levels, counts, gaps = levels.filter(~is_exact), counts[~is_exact], gaps[~is_exact]
    parents = _parents(counts) | _parents(counts[::-1])[::-1]
    if len(levels) > 3 and counts.max() >= _SURE:
        parents |= gaps < _NEARLY / 2
    if parents.any():
        log.warn(
            f"In {name}, {listed(map(quoted, levels.filter(parents)), 4)} may add up other levels, "
            "which would then count twice. Keep the levels of one rank with --where, or remove "
            "the totals from the file."
        )
    return batch


def _parents(counts: Floats) -> Mask:
    """Mark the levels that have just the counts of two or more that follow them."""
    if counts.shape[1] < 2:
        return np.zeros(len(counts), dtype=bool)
    running = counts.cumsum(axis=0)
    size = int(running[-1].argmax())
    last = np.searchsorted(running[:, size], running[:, size] + counts[:, size] - 1e-6)
    last = last.clip(0, len(counts) - 1)
    agrees = np.isclose(running[last] - running, counts, rtol=1e-9).all(axis=1)
    is_large = (np.sort(counts)[:, -2] >= _LIKELY) & (counts[:, size] >= _SURE)
    return agrees & is_large & (last > np.arange(len(counts)) + 1)
