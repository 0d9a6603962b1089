"""Pieces that pages are built from."""

import base64
from collections.abc import Iterable
from typing import Any

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component

from neomort.arrays import Floats
from neomort.figures import theme

_FACTOR_WORDS = {
    "apgar": "Apgar score",
    "birthweight": "Birth weight",
    "education": "Mother's education",
    "origin": "Mother's origin",
    "cohort": "Years",
}


def factor_words(factor: str) -> str:
    return _FACTOR_WORDS.get(factor, factor.capitalize())


def options(labels: dict[str, str]) -> list[dict[str, str]]:
    return [{"label": label, "value": value} for value, label in labels.items()]


def picker(name: str, label: str, hint: str, **settings: Any) -> html.Div:
    """A labelled dropdown whose id is its key in the link."""
    settings = {"clearable": False, "searchable": False, "maxHeight": 420} | settings
    return html.Div(
        [html.Label(label, htmlFor=name, title=hint), dcc.Dropdown(id=name, **settings)],
        className=f"picker picker-{name}",
    )


def chart(name: str, description: str, **settings: Any) -> html.Div:
    """A graph in a frame that also holds the page's own overlay."""
    blank = {
        "data": [],
        "layout": theme.layout(0, 0, 0, 0, xaxis={"visible": False}, yaxis={"visible": False}),
    }
    graph = dcc.Graph(id=name, figure=blank, config=theme.CONFIG, responsive=True, **settings)  # type: ignore[arg-type]
    aria: dict[str, Any] = {"aria-label": description}
    return html.Div(graph, className="chart", role="img", **aria)


def key(*entries: tuple[str, str]) -> html.Ul:
    """A legend, from pairs of a CSS colour and a name."""
    items = [html.Li([html.I(style={"background": colour}), name]) for colour, name in entries]
    return html.Ul(items, className="key")


def paragraphs(texts: Iterable[str]) -> list[Component]:
    return [html.P(text) for text in texts]


def packed(values: Floats) -> str:
    """An array for the browser, exact and compact: little-endian doubles in base64."""
    return base64.b64encode(np.ascontiguousarray(values, dtype="<f8").tobytes()).decode()
