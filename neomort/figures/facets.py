"""How strata are dealt out to panels."""

import math
from dataclasses import dataclass
from textwrap import wrap
from typing import Any

import numpy as np

from neomort.figures import theme
from neomort.lifetable import Strata
from neomort.util.arrays import Indices

MAX_PANELS = 30
_GAP = 0.012


@dataclass(frozen=True)
class Panel:
    strata: Indices
    suffix: str = ""  # of Plotly's axis names
    x_domain: tuple[float, float] = (0, 1)
    y_domain: tuple[float, float] = (0, 1)
    shows_ages: bool = True
    shows_hazards: bool = True

    @property
    def axes(self) -> dict[str, str]:
        return {"xaxis": f"x{self.suffix}", "yaxis": f"y{self.suffix}"}

    def layout(self, x_axis: dict[str, Any], y_axis: dict[str, Any]) -> dict[str, Any]:
        x = {
            "domain": self.x_domain,
            "anchor": f"y{self.suffix}",
            "showticklabels": self.shows_ages,
        }
        y = {
            "domain": self.y_domain,
            "anchor": f"x{self.suffix}",
            "showticklabels": self.shows_hazards,
        }
        if not self.shows_ages:
            x["ticks"] = ""
        return {f"xaxis{self.suffix}": x_axis | x, f"yaxis{self.suffix}": y_axis | y}


Facets = tuple[list[Panel], dict[str, Any]]  # the panels, and the layout around them


def single_panel(strata: Strata) -> Facets:
    return [Panel(np.arange(len(strata)))], theme.layout(48, 62, 6, 40)


def facet_factors(strata: Strata) -> list[str]:
    """Up to two outer factors that make a legible grid. The innermost is left to colour."""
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


def facet_grid(strata: Strata) -> Facets | None:
    """With two factors, as in the paper, the first runs down and the second across."""
    factors = facet_factors(strata)
    if not factors:
        return None
    groups, members = strata.grouped(factors)
    crossed = len(factors) == 2
    if crossed:
        rows, columns = (np.unique(codes, return_inverse=True)[1] for codes in groups.codes.T)
    else:
        rows, columns = np.divmod(np.arange(len(groups)), math.ceil(math.sqrt(len(groups))))
    height, width = 1 / float(rows.max() + 1), 1 / float(columns.max() + 1)
    head = _GAP if crossed else 0.05

    panels, titles = [], {}
    for group, levels in enumerate(groups.labels()):
        row, column = int(rows[group]), int(columns[group])
        left, top = column * width, 1 - row * height
        panels.append(
            Panel(
                np.flatnonzero(members == group),
                str(group + 1) if group else "",
                (left + _GAP, left + width - _GAP),
                (top - height + _GAP, top - head),
                shows_ages=row == int(rows[columns == column].max()),
                shows_hazards=column == int(columns[rows == row].min()),
            )
        )
        centre = left + width / 2, 1 if crossed else top - head
        titles[centre] = _title(levels[-1], *centre, 18 if crossed else 40, "center", "bottom")
        if crossed:
            side = 1, top - height / 2
            titles[side] = _title(levels[0], *side, 10, "left", "middle")
    layout = theme.layout(36, 62 if crossed else 4, 22, 22, annotations=list(titles.values()))
    return panels, layout | {"plot_bgcolor": "rgba(120,100,50,0.05)"}


def _title(
    level: str, x: float, y: float, width: int, xanchor: str, yanchor: str
) -> dict[str, Any]:
    return theme.label(
        "<br>".join(map(theme.as_text, wrap(level, width))),
        x,
        y,
        xref="paper",
        yref="paper",
        xanchor=xanchor,
        yanchor=yanchor,
        align=xanchor,
        font={"color": theme.INK},
    )
