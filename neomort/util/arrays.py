"""Array types, and division that leaves a gap where there is nothing to divide by."""

from math import prod

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def ratio(numerator: ArrayLike, denominator: ArrayLike, empty: float = np.nan) -> Floats:
    top, bottom = np.asarray(numerator), np.asarray(denominator)
    quotients = np.full(np.broadcast(top, bottom).shape, float(empty))
    return np.divide(top, bottom, out=quotients, where=bottom != 0)


def sum_by(groups: Indices, values: Floats) -> Floats:
    """Add up the rows of `values` that share a group; groups are numbered from 0."""
    count, row = groups.max() + 1, values.shape[1:]
    # `np.add.at` takes several times as long over rows.
    places = groups[:, None] * prod(row) + np.arange(prod(row))
    totals = np.bincount(places.ravel(), values.ravel(), count * prod(row))
    return totals.astype(float, copy=False).reshape(count, *row)
