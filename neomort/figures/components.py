"""The charts that follow the sliders: their axes and styles.

The browser fills in each trace's numbers, by `uid`, on every frame of a drag.
"""

from itertools import pairwise
from typing import Any

from neomort.exploration import Exploration
from neomort.figures import axes, theme
from neomort.figures.theme import Figure, Trace

_COMPONENTS = {"direct": theme.DIRECT_FILL, "between": theme.BETWEEN, "within": theme.WITHIN}


def kitagawa_figure(seen: Exploration) -> Figure:
    """One bar for each step, top to bottom, with selection stacked from zero."""
    table, names = seen.table, []
    for interval in seen.intervals:
        name = table.scale.interval(*table.breaks[interval : interval + 2])
        names.append(name.removeprefix("the ").replace("first", "1st"))
    steps = [
        f"{early} → {late.removeprefix(f'{table.scale.unit} ') if early[0] == late[0] else late}"
        for early, late in pairwise(names)
    ]
    bar = {"type": "bar", "orientation": "h", "marker": {}}
    traces = [
        bar | {"uid": "focus", "width": 1, "marker": {"color": theme.FOCUS}, "hoverinfo": "skip"}
    ]
    traces += [
        bar | {"uid": uid, "width": 0.62, "marker": {"color": colour}, "hoverinfo": "text"}
        for uid, colour in _COMPONENTS.items()
    ]
    traces += [
        _half_line(x=[50, 50], y=[-0.5, len(steps) - 0.5]),
        {
            "uid": "shares",
            "mode": "text",
            "textposition": "middle right",
            "textfont": {"color": theme.INK, "size": 12},
            "hoverinfo": "skip",
        },
    ]
    rows = max(len(steps), 3)
    y_axis = theme.axis(
        range=[rows - 0.5, -0.5], tickvals=list(range(len(steps))), ticktext=steps, showgrid=False
    )
    left = 14 + 6 * max(map(len, steps))
    layout = theme.layout(left, 14, 4, 24, xaxis=_share_axis(), yaxis=y_axis, barmode="overlay")
    return {"data": traces, "layout": layout}


def vaupel_zhang_figure(seen: Exploration) -> Figure:
    x_axis = axes.age_axis(seen.table.scale, seen.ages[0], seen.ages[-1], pad=0.012)
    traces = [_area(uid, colour) for uid, colour in _COMPONENTS.items()]
    traces += [_half_line(x=x_axis["range"], y=[50, 50]), _focus_line(), _dot(theme.INK), _hover()]
    layout = theme.layout(40, 10, 8, 24, xaxis=x_axis, yaxis=_share_axis(), hovermode="x")
    return {"data": traces, "layout": layout}


def individual_figure(seen: Exploration) -> Figure:
    """The gap between a baby's hazard and the group's is selection, in its two colours."""
    x_axis = axes.age_axis(seen.table.scale, seen.ages[0], seen.ages[-1], 14, pad=0.012)
    traces = [
        _area("between", theme.BETWEEN),
        _area("within", theme.WITHIN),
        _focus_line(),
        _line("group", theme.INK, 2.5),
        _line("individual", theme.DIRECT, 2.5),
        _dot(theme.DIRECT),
        _hover(),
    ]
    y_axis = axes.hazard_axis(range(-14, 12))
    layout = theme.layout(40, 10, 6, 24, xaxis=x_axis, yaxis=y_axis, hovermode="x")
    return {"data": traces, "layout": layout}


def _share_axis() -> dict[str, Any]:
    return theme.axis(ticksuffix="%", dtick=50, tick0=0, showgrid=False)


def _line(uid: str, colour: str, width: float, dash: str = "solid") -> Trace:
    line = {"color": colour, "width": width, "dash": dash, "simplify": False}
    return {"uid": uid, "mode": "lines", "line": line, "hoverinfo": "skip"}


def _area(uid: str, colour: str) -> Trace:
    return _line(uid, colour, 0) | {"fill": "toself", "fillcolor": colour}


def _half_line(x: list[float], y: list[float]) -> Trace:
    return _line("half", theme.INK, 1, "3px,3px") | {"x": x, "y": y}


def _focus_line() -> Trace:
    return _line("focus", theme.MUTED, 1)


def _dot(colour: str) -> Trace:
    marker = {"color": colour, "size": 9, "line": {"color": "white", "width": 1.5}}
    return {"uid": "dot", "mode": "markers", "marker": marker, "hoverinfo": "skip"}


def _hover() -> Trace:
    return {"uid": "hover", "mode": "none", "hoverinfo": "text"}
