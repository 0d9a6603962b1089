"""Gauss-Legendre integration over age intervals, for hazards that are steep near birth."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from neomort.util.arrays import Floats, Indices

# In log age. Wider panels do for the first minutes, where only a power law can be steep.
PANEL_WIDTH = 0.25
_LADDER = np.exp(np.concatenate([np.arange(-30, -3, 1.0), np.arange(-3, 15, PANEL_WIDTH)]))


class Mesh:
    """Nodes on panels that are narrow in log(age + shift), where a power law is smooth."""

    def __init__(self, breaks: Floats, shift: float, order: int) -> None:
        wide = np.diff(np.log(breaks + shift)) > PANEL_WIDTH
        rungs = _LADDER[(breaks[0] + shift < _LADDER) & (breaks[-1] + shift > _LADDER)] - shift
        edges = np.union1d(breaks, rungs[wide[np.searchsorted(breaks, rungs) - 1]])
        self._first_panels = np.searchsorted(edges, breaks[:-1])
        intervals = np.searchsorted(breaks, edges[:-1], "right") - 1
        self._own_first = self._first_panels[intervals]
        self.intervals = intervals.repeat(order)  # of each node

        points, self._weights = legendre.leggauss(order)
        start = edges[:-1, None]
        width = np.log1p(np.diff(edges)[:, None] / (start + shift))
        ages = start + (start + shift) * np.expm1((points + 1) / 2 * width)
        self.nodes: Floats = ages.ravel()
        self._stretch = ((ages + shift) * width / 2).ravel()
        self.weights: Floats = self._stretch * np.tile(self._weights, len(ages))

        # Integrates the polynomial through a panel's values from the panel's start to each node.
        polynomials = np.linalg.inv(legendre.legvander(points, order - 1))
        self._partial = legendre.legval(points, legendre.legint(polynomials, lbnd=-1))

    def integrate(self, values: Floats) -> Floats:
        """Integrate over each interval. The last axis of `values` runs over the nodes."""
        return np.add.reduceat(self._by_panel(values)[1], self._first_panels, axis=-1)

    def accumulate(self, values: Floats) -> Floats:
        """Integrate from its interval's start up to each node."""
        panels, totals = self._by_panel(values)
        before = np.cumsum(totals, axis=-1) - totals
        before -= before.take(self._own_first, axis=-1)
        within = (panels @ self._partial).reshape(values.shape)
        return within + before.repeat(len(self._weights), axis=-1)

    def panels(self) -> "Panels":
        stretch = self._stretch.reshape(-1, len(self._weights))
        partial = self._partial.T * stretch[:, None, :]
        return Panels(stretch * self._weights, partial, self._first_panels)

    def _by_panel(self, values: Floats) -> tuple[Floats, Floats]:
        panels = (values * self._stretch).reshape(-1, len(self._weights))
        return panels, (panels @ self._weights).reshape(*values.shape[:-1], len(self._own_first))


class Panels:
    """A mesh's panels, for many functions at once. Values are panels × nodes × functions."""

    def __init__(self, weights: Floats, partial: Floats, firsts: Indices) -> None:
        self.weights = weights  # panels × nodes
        self.partial = partial  # matrices that integrate from a panel's start to each node
        self._firsts, ends = firsts, np.append(firsts[1:], len(weights))
        self.intervals = np.arange(len(firsts)).repeat(ends - firsts)  # of each panel
        self._split = [(j, slice(firsts[j], ends[j])) for j in np.flatnonzero(ends - firsts > 1)]

    def total(self, values: Floats) -> Floats:
        """Add up each interval's panels."""
        totals = values[self._firsts]
        for interval, own in self._split:  # few intervals have more than one panel
            totals[interval] = values[own].sum(axis=0)
        return totals

    def add_earlier(self, target: Floats, values: Floats) -> None:
        """Add to `target` the integral of `values` over the interval's earlier panels."""
        for _, own in self._split:
            wholes = self.weights[own, None] @ values[own]
            target[own][1:] += wholes[:-1].cumsum(axis=0)

    def add_later(self, target: Floats, values: Floats) -> None:
        """Add to `target` the integral of `values` over the interval's later panels."""
        for _, own in self._split:
            wholes = self.weights[own, None] @ values[own]
            target[own][-2::-1] += wholes[:0:-1].cumsum(axis=0)


def integral(
    function: Callable[[Floats], Floats], since: float, ages: Floats, shift: float
) -> Floats:
    """Integrate `function`, whose last axis runs over ages, from `since` to each of `ages`."""
    breaks, position = np.unique(np.append(ages, since), return_inverse=True)
    if len(breaks) == 1:
        return np.zeros_like(function(ages))
    mesh = _mesh_for(breaks.tobytes(), shift)
    totals = np.insert(np.cumsum(mesh.integrate(function(mesh.nodes)), axis=-1), 0, 0, axis=-1)
    return totals[..., position[:-1]] - totals[..., position[-1:]]


@lru_cache(maxsize=16)
def _mesh_for(breaks: bytes, shift: float) -> Mesh:
    """Return a cached mesh, as a fit asks for the same ages hundreds of times."""
    ages = np.frombuffer(breaks)
    return Mesh(ages, shift, order=8 if len(ages) < 200 else 4)
