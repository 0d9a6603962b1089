"""Pieces that pages are built from."""

import base64
import json
from typing import Any

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component

from neomort.figures import theme
from neomort.util.arrays import Floats
from neomort.web import hosting
from neomort.web.ui.glossary import GLOSSARY, anchor

_NO_AXIS = {"visible": False}
BLANK = {"data": [], "layout": theme.layout(0, 0, 0, 0, xaxis=_NO_AXIS, yaxis=_NO_AXIS)}


def chart(name: str, description: str, **settings: Any) -> html.Div:
    """Return a graph in a frame that also holds the page's own overlay."""
    settings.setdefault("figure", BLANK)
    settings["config"] = theme.CONFIG
    graph = dcc.Graph(id=name, responsive=True, **settings)
    aria: dict[str, Any] = {"aria-label": description, "data-chart": name.removesuffix("-chart")}
    return html.Div(graph, className="chart", role="img", **aria)


def worded(of_babies: str, of_others: str) -> html.Span:
    """Return words that follow the cohort. assets/js/cohort.js chooses between them."""
    texts: dict[str, Any] = {"data-babies": of_babies, "data-others": of_others}
    return html.Span(of_babies, **texts)


def table_frame(name: str, place: str) -> html.Div:
    """Return the place of a table, whose card gets the toolbar of the recipe `name`."""
    named: dict[str, Any] = {"data-table": name}
    return scroller(id=place, **named)


def scroller(*children: Component, **named: Any) -> html.Div:
    """Wrap what may be wider than a phone, so that a finger or the keyboard can scroll it."""
    return html.Div(list(children), className="scroller", tabIndex=0, **named)


def key(*entries: tuple[str, Any], of: str = "") -> html.Ul:
    """Return a legend of (CSS colour, name) pairs. `of` names charts in other cards."""
    serves: dict[str, Any] = {"data-key-of": of}
    items = [html.Li([html.I(style={"background": colour}), name]) for colour, name in entries]
    return html.Ul(items, className="key", **serves)


def frame(page: str, title: str, *children: Component, kind: str = "") -> html.Main:
    """Return a page whose address goes to the server, which answers with a scene."""
    data: dict[str, Any] = {"data-title": title}
    return html.Main(
        [
            *children,
            html.Div(id="notes"),
            html.A("Start again from the default view", href="?", id="start-over"),
            dcc.Store(id=f"{page}-address"),
            dcc.Store(id=f"{page}-scene"),
        ],
        id=page,
        className=kind or page,
        **data,
    )


def still_page(title: str, kind: str, *children: Component) -> html.Main:
    """Return a page that asks the server for nothing more."""
    data: dict[str, Any] = {"data-title": title}
    return html.Main(list(children), className=f"{kind} still ready", **data)


def sets(**changes: str | None) -> dict[str, Any]:
    """Return the attribute that makes a button change these keys of the link."""
    return {"data-sets": json.dumps(changes)}


def data_table(heads: list[Any], rows: list[list[Any]], numeric: range) -> html.Table:
    def cells(cell: Any, contents: list[Any]) -> html.Tr:
        return html.Tr(
            [cell(c, className="numeric" if i in numeric else "") for i, c in enumerate(contents)]
        )

    return html.Table(
        [html.Thead(cells(html.Th, heads)), html.Tbody([cells(html.Td, r) for r in rows])]
    )


def card(name: str, head: list[Any], *body: Component) -> html.Section:
    return html.Section([html.Div(head, className="head"), *body], className=f"card card-{name}")


def chart_card(name: str, title: Any, description: str, *beside: Component) -> html.Section:
    """Return a live chart under a caption that the browser writes."""
    caption = html.Div(id=f"{name}-caption", className="caption")
    return card(name, [html.H2(title), *beside], caption, chart(f"{name}-chart", description))


def table_card(name: str, title: Any, *beside: Component) -> html.Section:
    caption = html.P(id=f"{name}-caption", className="caption")
    table = table_frame(name, f"{name}-table")
    return card(name, [html.H2(title), *beside], caption, table)


def tabs(title: str, names: dict[str, str], path: str) -> html.Div:
    """Return a headline, with links to its sister pages that take the cohort along."""
    keys: dict[str, Any] = {"data-carries": ""}
    links = [
        html.A(
            name, href=hosting.url(to), className="pill strong" if to == path else "pill", **keys
        )
        for to, name in names.items()
    ]
    return html.Div([html.H1(title), html.Div(links, className="presets")], className="lede")


def method_card(name: str, title: str, description: str, *below: Component) -> html.Section:
    """Return a method's share in large type, above its chart."""
    share = html.Strong(id=f"{name}-share", className="share")
    status = html.Span(id=f"{name}-status", className="share-status")
    whole = chart_card(name, term(title), description, status, share)
    whole.children.extend(below)
    return whole


def term(name: str, text: str = "") -> html.A:
    """Return a word that links to its entry in the glossary."""
    link = hosting.url(f"/learn/glossary#{anchor(name)}")
    return html.A(text or name, href=link, title=GLOSSARY[name], className="term")


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def packed(values: Floats) -> str:
    """Encode an array for the browser, exactly: little-endian doubles in base64."""
    return base64.b64encode(np.ascontiguousarray(values, dtype="<f8").tobytes()).decode()
