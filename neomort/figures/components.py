"""The decompositions' live charts: their axes and styles."""

from itertools import pairwise
from typing import Any

from neomort.analysis.overview import Exploration
from neomort.figures import axes, marks, theme
from neomort.figures.theme import Figure

_COMPONENTS = {"direct": theme.DIRECT_FILL, "between": theme.BETWEEN, "within": theme.WITHIN}


def kitagawa_figure(names: list[str]) -> Figure:
    """Lay out a bar for each step between the ages named, with selection starting at zero."""
    short = [name.removeprefix("the ").replace("first", "1st") for name in names]
    steps = [f"{early} → {_after(early, late)}" for early, late in pairwise(short)]
    traces = [
        marks.bar("focus", theme.FOCUS, width=1) | {"hoverinfo": "skip"},
        *(marks.bar(uid, colour) for uid, colour in _COMPONENTS.items()),
        marks.half_line(x=[50, 50], y=[-0.5, len(steps) - 0.5]),
        marks.text("shares", theme.SELECTION),
    ]
    rows = max(len(steps), 3)
    y_axis = theme.axis(
        range=[rows - 0.5, -0.5], tickvals=list(range(len(steps))), ticktext=steps, showgrid=False
    )
    left = 14 + 6 * max(map(len, steps))
    x_axis = axes.titled(marks.share_axis(), "Share of the change")
    layout = theme.layout(left, 2, 4, 36, xaxis=x_axis, yaxis=y_axis, barmode="overlay")
    return {"data": traces, "layout": layout}


def _after(early: str, late: str) -> str:
    """Return `late` without its first word, if `early` begins with the same."""
    word = early.split()[0]
    return late.removeprefix(f"{word} ") if word.isalpha() else late


def _age_axis(seen: Exploration, max_ticks: int) -> dict[str, Any]:
    scale = seen.table.scale
    axis = axes.age_axis(scale, seen.ages[0], seen.ages[-1], max_ticks, pad=0.012)
    return axes.titled(axis, axes.age_title(scale))


def vaupel_zhang_figure(seen: Exploration) -> Figure:
    x_axis = _age_axis(seen, 9)
    traces = [marks.area(uid, colour) for uid, colour in _COMPONENTS.items()]
    traces += [
        marks.half_line(x=x_axis["range"], y=[50, 50]),
        marks.focus_line(),
        marks.dot(theme.INK),
        marks.hover(),
    ]
    y_axis = axes.titled(marks.share_axis(), "Share of the slope")
    layout = theme.layout(54, 10, 8, 36, xaxis=x_axis, yaxis=y_axis, hovermode="x")
    return {"data": traces, "layout": layout}


def individual_figure(seen: Exploration) -> Figure:
    """Lay out a baby's hazard and the group's. The gap is selection, in its two colours."""
    x_axis = _age_axis(seen, 14)
    traces = [
        marks.area("between", theme.BETWEEN),
        marks.area("within", theme.WITHIN),
        marks.focus_line(),
        marks.line("group", theme.INK, 2.5),
        marks.line("individual", theme.DIRECT, 2.5),
        marks.dot(theme.DIRECT),
        marks.hover(),
    ]
    y_axis = axes.titled(axes.hazard_axis(), f"Per person-{seen.table.scale.shown_unit}")
    layout = theme.layout(62, 10, 6, 36, xaxis=x_axis, yaxis=y_axis, hovermode="x")
    return {"data": traces, "layout": layout}
