"""One look for every chart. assets/css/palette.css gives each colour its dark counterpart."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from plotly.colors import sample_colorscale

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
# Strata keep clear of the components' blue, amber and red, and show on white and on black.
_STRATA = [
    [0, "rgb(118,52,180)"],
    [0.35, "rgb(196,98,170)"],
    [0.65, "rgb(168,160,190)"],
    [1, "rgb(16,138,108)"],
]
FONT = "'Source Sans 3', system-ui, sans-serif"

# No mode bar: among its buttons is one that uploads the chart.
CONFIG = {"displayModeBar": False, "responsive": True, "showTips": False}


def level_colours(levels: Sequence[str]) -> list[str]:
    known = [level for level in levels if level != "(Missing)"]
    ramp = sample_colorscale(_STRATA, np.linspace(0, 1, max(len(known), 2)).tolist())
    colours = dict(zip(known, ramp, strict=False))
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
