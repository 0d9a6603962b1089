"""Wider age groups for drawing, where single intervals have too few deaths to show a rate."""

import numpy as np

from neomort.lifetable import LifeTable

_FEW_INTERVALS = 12  # a table this short is drawn as its author grouped it
_MIN_DEATHS, _DEATHS_A_STRATUM, _MIN_GROUPS = 10, 2, 6


def without_thin_ages(table: LifeTable) -> LifeTable:
    """Merge a user's intervals until each has some deaths.

    A log axis cannot show an interval without any, so the others would lie above the true curve.
    """
    if table.dataset or table.synthetic or len(table.starts) <= _FEW_INTERVALS:
        return table
    dead = np.append(0, table.effective().deaths.sum(axis=0).cumsum())
    enough = min(max(_MIN_DEATHS, _DEATHS_A_STRATUM * len(table.strata)), dead[-1] / _MIN_GROUPS)
    edges = [0]
    for edge in range(1, len(dead) - 1):
        if dead[edge] - dead[edges[-1]] >= enough and dead[-1] - dead[edge] >= enough / 2:
            edges.append(edge)
    if len(edges) == len(table.starts) or not enough:
        return table
    return table.merge_ages(table.breaks[[*edges, -1]])
