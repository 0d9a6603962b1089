"""Several panels in one figure."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from neomort.figures import theme
from neomort.figures.theme import Figure, Trace


class Grid:
    """`heights` and `widths` are relative; `gaps` are parts of the whole, across and down."""

    def __init__(
        self, heights: Sequence[float], widths: Sequence[float], gaps: tuple[float, float]
    ) -> None:
        self._columns = _domains(widths, gaps[0])
        self._rows = _domains(heights[::-1], gaps[1])[::-1]
        self._traces: list[Trace] = []
        self._axes: dict[str, Any] = {}
        self._titles: list[dict[str, Any]] = []

    def add(
        self,
        place: tuple[int, int],
        traces: list[Trace],
        x_axis: dict[str, Any],
        y_axis: dict[str, Any],
        title: str = "",
    ) -> None:
        row, column = self._rows[place[0]], self._columns[place[1]]
        suffix = str(len(self._axes) // 2 + 1) if self._axes else ""
        self._traces += [trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in traces]
        self._axes[f"xaxis{suffix}"] = x_axis | {"domain": column, "anchor": f"y{suffix}"}
        self._axes[f"yaxis{suffix}"] = y_axis | {"domain": row, "anchor": f"x{suffix}"}
        if title:
            place_of = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
            font = {"color": theme.INK, "size": 13}
            self._titles.append(theme.label(title, column[0], row[1], font=font, **place_of))

    def figure(self, left: int, right: int, top: int, bottom: int) -> Figure:
        layout = theme.layout(left, right, top, bottom, annotations=self._titles)
        return {"data": self._traces, "layout": layout | self._axes}


def _domains(sizes: Sequence[float], gap: float) -> list[list[float]]:
    lengths = np.array(sizes) / sum(sizes) * (1 - gap * (len(sizes) - 1))
    starts = np.cumsum(lengths + gap) - lengths - gap
    return np.column_stack([starts, starts + lengths]).clip(0, 1).tolist()
