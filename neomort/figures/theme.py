"""One look for every chart. assets/css/palette.css gives each colour its dark counterpart."""

import re
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from plotly.colors import sample_colorscale

from neomort.lifetable.strata import is_missing

Figure = dict[str, Any]
Trace = dict[str, Any]

INK = "#1f2430"
MUTED = "#5f6673"
GRID = "#ebe8e2"
FOCUS = "#f3f0ea"
CARD = "#ffffff"
RULE = "#e2ded6"
STROKE = "#c9c5bc"
DIRECT = "#2f6f9f"
DIRECT_FILL = "#b4cfe3"
BETWEEN = "#eaa63a"
WITHIN = "#c2412d"
SELECTION = "#a8500f"  # both kinds together, in text
MISSING = "#a9a9a9"
# The colours of levels show on white and on black, and none is grey. Ordered levels take theirs
# from a ramp; the first of the others stay apart for the colour-blind.
_RAMP = "rgb(178,52,150)", "rgb(140,95,220)", "rgb(55,152,214)", "rgb(16,138,108)"
_DISTINCT = (
    *("#8a55d0", "#108a6c", "#dd7418", "#309bd6", "#d4449a"),
    *("#8f9612", "#a8622f", "#5a6ff0", "#d83c3c", "#3fa53a"),
)
_RANKED = re.compile(r"\d|\b(low|high|regular|(pre|post)?-?term)\b", re.IGNORECASE)
FONT = "'Source Sans 3', system-ui, sans-serif"

# No mode bar: among its buttons is one that uploads the chart.
CONFIG = {"displayModeBar": False, "responsive": True, "showTips": False}


def level_colours(levels: Sequence[str]) -> list[str]:
    """Return a colour for each level of a factor. Only missing values are grey.

    Levels count as ordered if most are numbers, ranges or grades such as "Very low".
    """
    known = [level for level in levels if not is_missing(level)]
    ordered = len(known) > 2 and sum(bool(_RANKED.search(each)) for each in known) > len(known) / 2
    palette: Sequence[str] = _DISTINCT
    if ordered or len(known) > len(_DISTINCT):
        palette = sample_colorscale(list(_RAMP), np.linspace(0, 1, len(known)).tolist())
    colours = dict(zip(known, palette, strict=False))
    return [colours.get(level, MISSING) for level in levels]


def as_text(label: str) -> str:
    """Escape a label, which Plotly would read as HTML, and its `%{...}` as a template."""
    return escape(label, quote=False).replace("%", "&#37;")


def rounded(values: ArrayLike) -> list[float | None]:
    """Return the values as precisely as a screen shows them, with gaps as null."""
    flat = np.ravel(np.asarray(values, dtype=float)).tolist()
    return [float(f"{value:.5g}") if abs(value) < np.inf else None for value in flat]


def axis(**settings: object) -> dict[str, Any]:
    return {
        "fixedrange": True,
        "zeroline": False,
        "gridcolor": GRID,
        "ticks": "outside",
        "ticklen": 4,
        "tickcolor": "rgba(0,0,0,0)",
    } | settings


def layout(left: int, right: int, top: int, bottom: int, **settings: object) -> dict[str, Any]:
    return {
        # Fixed margins let the page place marks of its own without asking Plotly.
        "margin": {"l": left, "r": right, "t": top, "b": bottom, "autoexpand": False},
        "font": {"family": FONT, "size": 12, "color": MUTED},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "showlegend": False,
        "dragmode": False,
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": CARD,
            "bordercolor": STROKE,
            "align": "left",
            "font": {"family": FONT, "size": 13, "color": INK},
        },
    } | settings


def label(text: str, x: float, y: float, **settings: object) -> dict[str, Any]:
    return {"text": text, "x": x, "y": y, "showarrow": False} | settings
