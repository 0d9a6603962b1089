"""The forest plot of a regression's rate ratios."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from neomort.figures import axes, marks, theme
from neomort.figures.decomposition import curve, dots, log_axis, number
from neomort.figures.theme import Figure, Trace, rounded
from neomort.fitting.rate_ratios import NO_DEATHS, REFERENCE
from neomort.util.arrays import Floats

COLOURS = theme.SELECTION, theme.DIRECT
_SYMBOLS = "circle", "diamond"
_APART = 0.22  # each age range's distance from the middle of its row
_MAX_LABEL_LENGTH = 24
_MAX_WHISKER = 100  # times the range of the ratios themselves; longer ones run off the chart


def forest_figure(ranges: dict[str, pd.DataFrame], factor_name: Callable[[str], str]) -> Figure:
    """Draw the ratios of up to two named age ranges, which have the same levels in order."""
    levels, everything = next(iter(ranges.values())), pd.concat(ranges.values())
    rows = np.arange(len(levels)) + (~levels["factor"].duplicated()).cumsum().to_numpy()
    headings = rows[~levels["factor"].duplicated()] - 1
    labels = [f"<b>{_short(factor_name(factor))}</b>" for factor in levels["factor"].unique()]
    labels += map(_short, levels["level"])

    ratios = [1, *everything["rate_ratio"][everything["rate_ratio"] > 0]]
    limits = min(ratios) / _MAX_WHISKER, max(ratios) * _MAX_WHISKER
    ends = everything[["low", "high"]].to_numpy()
    x_axis = log_axis([*ratios, *ends[ends > 0].clip(*limits)], pad=0.08)
    edges = 10 ** np.array(x_axis["range"])

    traces = [curve([1, 1], [-0.5, rows[-1] + 0.5], theme.MUTED, "", 1, dash="3px,3px")]
    shifts = [-_APART, _APART] if len(ranges) > 1 else [0]
    for i, (name, ratio) in enumerate(ranges.items()):
        traces += _estimates(name, ratio, rows + shifts[i], i, edges)
    ticks = {"tickvals": [*headings.tolist(), *rows.tolist()], "ticktext": labels}
    y_axis = theme.axis(range=[rows[-1] + 0.6, -0.6], showgrid=False, **ticks)
    names = [*levels["level"], *map(factor_name, levels["factor"])]
    left = 18 + int(6.4 * min(_MAX_LABEL_LENGTH, max(map(len, names))))
    x_axis["ticktext"] = [f"{tick:,.10g}" for tick in x_axis["tickvals"]]
    x_axis = axes.titled(x_axis, "Rate ratio, on a log scale")
    band = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
    band |= {"line": {"width": 0}, "fillcolor": "rgba(120,100,50,0.06)"}
    bands = [band | {"y0": row - 0.5, "y1": row + 0.5} for row in rows.tolist() if row % 2]
    layout = theme.layout(left, 64, 2, 42, xaxis=x_axis, yaxis=y_axis, shapes=bands)
    return {"data": traces, "layout": layout}


def _estimates(name: str, rows: pd.DataFrame, y: Floats, order: int, edges: Floats) -> list[Trace]:
    """Draw one range. A triangle marks the top of the interval for a level without deaths."""
    colour, detail = COLOURS[order], rows["detail"].to_numpy()
    low, high = (rows[end].to_numpy().clip(*edges) for end in ("low", "high"))
    x = np.where(detail == NO_DEATHS, high, rows["rate_ratio"])
    hover = [
        f"<b>{theme.as_text(row.level)}</b>, {theme.as_text(name)}<br>{_described(row)}"
        for _, row in rows.iterrows()
    ]
    points = dots(x, y, colour, hover, 7)
    points["marker"]["line"] = {"width": 1.2, "color": colour}
    points["marker"]["symbol"] = np.select(
        [detail == NO_DEATHS, detail == REFERENCE],
        ["triangle-left-open", f"{_SYMBOLS[order]}-open"],
        _SYMBOLS[order],
    ).tolist()
    whiskers = curve(np.column_stack([low, high, y * np.nan]), np.repeat(y, 3), colour, "", 1.5)
    words = [
        f"  {_ratio(ratio) if why == '' else why if why == NO_DEATHS else '–'}"
        for ratio, why in zip(rows["rate_ratio"], detail, strict=True)
    ]
    beside = np.where(detail == REFERENCE, np.nan, np.nan_to_num(np.fmax(x, high), nan=1))
    labels = {
        "x": rounded(beside),
        "y": rounded(y),
        "text": words,
        "cliponaxis": False,
        "uid": None,
    }
    return [whiskers, points, marks.text("", colour) | labels]


def _described(row: pd.Series) -> str:
    if row.detail == NO_DEATHS:
        return f"No deaths: 0, and at most {_ratio(row.high)}"
    interval = f" ({_ratio(row.low)} to {_ratio(row.high)})" if np.isfinite(row.high) else ""
    return row.detail.capitalize() or f"Rate ratio {_ratio(row.rate_ratio)}{interval}"


def _ratio(value: float) -> str:
    return number(value, ",.0f" if value >= 99.95 else "#.3g")


def _short(name: str) -> str:
    fits = len(name) <= _MAX_LABEL_LENGTH
    return theme.as_text(name if fits else name[: _MAX_LABEL_LENGTH - 1] + "…")
