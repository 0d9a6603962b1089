"""Several panels in one figure, and how strata are dealt out to them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import wrap
from typing import Any

import numpy as np

from neomort.figures import theme
from neomort.figures.theme import Figure, Trace
from neomort.lifetable import Strata
from neomort.util.arrays import Indices

MAX_PANELS = 30
_GAP, _TITLED_GAP = 0.024, 0.062


class Grid:
    """Rows and columns of panels.

    `heights` and `widths` are relative; `gaps` are parts of the whole, across and down.
    """

    def __init__(
        self, heights: Sequence[float], widths: Sequence[float], gaps: tuple[float, float]
    ) -> None:
        self.columns = _domains(widths, gaps[0])
        self.rows = _domains(heights[::-1], gaps[1])[::-1]
        self._traces: list[Trace] = []
        self._axes: dict[str, Any] = {}
        self._titles: dict[tuple[float, float], dict[str, Any]] = {}

    def add(
        self,
        place: tuple[int, int],
        traces: list[Trace],
        x_axis: dict[str, Any],
        y_axis: dict[str, Any],
        title: str = "",
    ) -> None:
        row, column = self.rows[place[0]], self.columns[place[1]]
        suffix = str(len(self._axes) // 2 + 1) if self._axes else ""
        self._traces += [trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in traces]
        self._axes[f"xaxis{suffix}"] = x_axis | {"domain": column, "anchor": f"y{suffix}"}
        self._axes[f"yaxis{suffix}"] = y_axis | {"domain": row, "anchor": f"x{suffix}"}
        if title:
            self.title(title, column[0], row[1], "left", "bottom", size=13)

    def title(self, text: str, x: float, y: float, xanchor: str, yanchor: str, size: int) -> None:
        """Write a title at a point of the whole figure, in place of any that is there."""
        place = {"xref": "paper", "yref": "paper", "xanchor": xanchor, "yanchor": yanchor}
        font = {"color": theme.INK, "size": size}
        self._titles[x, y] = theme.label(text, x, y, font=font, align=xanchor, **place)

    def axis_titles(self, across: str, up: str) -> None:
        """Title the axes that all panels share, in the margins below and at the left."""
        paper = {"xref": "paper", "yref": "paper"}
        self._titles[0.5, -1] = theme.label(across, 0.5, 0, yanchor="top", yshift=-20, **paper)
        self._titles[-1, 0.5] = theme.label(
            up, 0, 0.5, xanchor="right", xshift=-38, textangle=-90, **paper
        )

    def figure(self, left: int, right: int, top: int, bottom: int, **settings: object) -> Figure:
        titles = list(self._titles.values())
        layout = theme.layout(left, right, top, bottom, annotations=titles, **settings)
        return {"data": self._traces, "layout": layout | self._axes}


def _domains(sizes: Sequence[float], gap: float) -> list[list[float]]:
    lengths = np.array(sizes) / sum(sizes) * (1 - gap * (len(sizes) - 1))
    starts = np.cumsum(lengths + gap) - lengths - gap
    return np.column_stack([starts, starts + lengths]).clip(0, 1).tolist()


@dataclass(frozen=True)
class Facet:
    """One panel's place and strata. Only the outermost panels label their axes."""

    place: tuple[int, int]
    strata: Indices
    is_lowest: bool
    is_leftmost: bool


def facet_factors(strata: Strata) -> list[str]:
    """Return up to two outer factors that make a legible grid. The innermost is left to colour."""
    sizes = {f: len(np.unique(strata.codes[:, i])) for i, f in enumerate(strata.factors)}
    varying = [factor for factor, size in sizes.items() if size > 1]
    for candidates in varying[:-1], varying:
        chosen: list[str] = []
        for factor in candidates:
            if len(chosen) < 2 and math.prod(sizes[f] for f in [*chosen, factor]) <= MAX_PANELS:
                chosen.append(factor)
        if chosen:
            return chosen
    return []


def facet_grid(strata: Strata, factors: list[str]) -> tuple[Grid, list[Facet]]:
    """Return an empty grid, titled by the levels of one or two factors, and its facets.

    With two factors, as in the paper, the first runs down and the second across.
    """
    groups, members = strata.grouped(factors)
    crossed = len(factors) == 2
    if crossed:
        rows, columns = (np.unique(codes, return_inverse=True)[1] for codes in groups.codes.T)
    else:
        rows, columns = np.divmod(np.arange(len(groups)), math.ceil(math.sqrt(len(groups))))
    heights, widths = np.ones(rows.max() + 1).tolist(), np.ones(columns.max() + 1).tolist()
    grid = Grid(heights, widths, (_GAP, _GAP if crossed else _TITLED_GAP))

    facets = []
    for group, levels in enumerate(groups.labels()):
        row, column = int(rows[group]), int(columns[group])
        is_lowest = row == int(rows[columns == column].max())
        is_leftmost = column == int(columns[rows == row].min())
        facets.append(
            Facet((row, column), np.flatnonzero(members == group), is_lowest, is_leftmost)
        )
        (left, right), (bottom, top) = grid.columns[column], grid.rows[row]
        if crossed:
            grid.title(_wrapped(levels[1], 18), (left + right) / 2, 1, "center", "bottom", 12)
            grid.title(_wrapped(levels[0], 10), 1.005, (bottom + top) / 2, "left", "middle", 12)
        else:
            grid.title(_wrapped(levels[0], 40), (left + right) / 2, top, "center", "bottom", 12)
    return grid, facets


def _wrapped(level: str, width: int) -> str:
    return "<br>".join(map(theme.as_text, wrap(level, width)))
