"""Styles of the traces in live charts. The browser fills in their numbers, by `uid`."""

from typing import Any

from neomort.figures import theme
from neomort.figures.theme import Trace


def share_axis() -> dict[str, Any]:
    ticks = [-100, 0, 50, 100, 200]
    return theme.axis(
        tickvals=ticks,
        ticktext=[f"{tick}%".replace("-", "−") for tick in ticks],
        showgrid=False,
        tickangle=0,
    )


def line(uid: str, colour: str, width: float, dash: str = "solid") -> Trace:
    line = {"color": colour, "width": width, "dash": dash, "simplify": False}
    return {"uid": uid, "mode": "lines", "line": line, "hoverinfo": "skip"}


def area(uid: str, colour: str) -> Trace:
    return line(uid, colour, 0) | {"fill": "toself", "fillcolor": colour}


def half_line(x: list[float], y: list[float]) -> Trace:
    return line("half", theme.INK, 1, "3px,3px") | {"x": x, "y": y}


def focus_line() -> Trace:
    return line("focus", theme.MUTED, 1)


def dot(colour: str) -> Trace:
    marker = {"color": colour, "size": 9, "line": {"color": theme.CARD, "width": 1.5}}
    return {"uid": "dot", "mode": "markers", "marker": marker, "hoverinfo": "skip"}


def hover() -> Trace:
    return {"uid": "hover", "mode": "none", "hoverinfo": "text"}


def text(uid: str, colour: str) -> Trace:
    font = {"color": colour, "size": 12}
    return {
        "uid": uid,
        "mode": "text",
        "textposition": "middle right",
        "textfont": font,
        "hoverinfo": "skip",
    }


def bar(uid: str, colour: str, width: float = 0.62) -> Trace:
    shape = {"type": "bar", "orientation": "h", "width": width}
    return shape | {"uid": uid, "marker": {"color": colour}, "hoverinfo": "text"}


def points(uid: str, colour: str, size: float) -> Trace:
    return {
        "uid": uid,
        "mode": "markers",
        "marker": {"color": colour, "size": size},
        "hoverinfo": "skip",
    }
