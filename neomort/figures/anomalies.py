"""The charts on congenital anomalies: bars in two parts, on a scale of percent."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from neomort.figures import axes, marks, theme
from neomort.figures.theme import Figure, Trace, rounded

_LETTER_WIDTH = 6.4  # in pixels, on average


@dataclass(frozen=True)
class Part:
    """One part of each bar, in percent."""

    name: str
    colour: str
    lengths: ArrayLike


def bars_figure(
    names: list[str], parts: list[Part], labels: list[str], title: str, half: bool = True
) -> Figure:
    """Draw the parts end to end, with a label after each bar.

    With `half`, a line marks where selection would become the main cause. Otherwise the parts
    make up the whole, and the label lies on the last.
    """
    rows = list(range(len(names)))
    ends, traces = np.zeros(len(names)), []
    for part in parts:
        traces.append(_bars(names, part, ends))
        ends = ends + np.asarray(part.lengths)
    places = ends if half else ends - np.asarray(parts[-1].lengths)
    written = {"x": rounded(places), "y": rows, "text": [f" {label}" for label in labels]}
    traces.append(marks.text("labels", theme.INK) | written | {"cliponaxis": False})
    remarks = []
    if half:
        traces.append(marks.half_line([50, 50], [-0.5, len(names) - 0.5]))
        above = {"yref": "paper", "yanchor": "bottom", "font": {"color": theme.INK}}
        remarks.append(theme.label("Half", 50, 1, **above))
    x_axis = theme.axis(
        range=[0, max(56, 1.2 * ends.max()) if half else 100], ticksuffix="%", tickangle=0
    )
    y_axis = theme.axis(
        range=[len(names) - 0.5, -0.5], showgrid=False, tickvals=rows, ticktext=names
    )
    layout = theme.layout(
        14 + int(_LETTER_WIDTH * max(map(len, names))),
        18,
        18,
        40,
        xaxis=axes.titled(x_axis, title),
        yaxis=y_axis,
        annotations=remarks,
        barmode="overlay",
    )
    return {"data": traces, "layout": layout}


def _bars(names: list[str], part: Part, starts: ArrayLike) -> Trace:
    words = [
        f"{name}<br>{part.name}: {length:.1f}%"
        for name, length in zip(names, np.asarray(part.lengths), strict=True)
    ]
    places = {"x": rounded(part.lengths), "y": list(range(len(names))), "base": rounded(starts)}
    return marks.bar(part.colour[1:], part.colour) | places | {"hovertext": words}
