"""Builds the Dash app."""

from collections.abc import Callable
from urllib.parse import quote

from dash import Dash, Input, Output, dcc, html
from flask import request

from neomort import paths
from neomort.datasets.catalogue import CREDIT
from neomort.errors import NeomortError
from neomort.web import (
    banner,
    data,
    decompose,
    explore,
    gestational,
    jobs,
    lab,
    laws,
    learn,
    replicate,
)
from neomort.web.cache import attach_cache
from neomort.web.components import still_page

DESCRIPTION = "Is each newborn getting safer, or are the frailest dying first?"

PAGES = {
    "/": explore.layout,
    "/frailty": lab.layout,
    "/gestational": gestational.layout,
    "/data": data.layout,
    "/replicate": replicate.layout,
    **decompose.PAGES,
    **laws.PAGES,
    **learn.PAGES,
}
_NAVIGATION = {
    "/": "Explore",
    "/decompose": "Decompose",
    "/frailty": "Frailty lab",
    "/laws": "Laws",
    "/gestational": "Gestational age",
    "/learn": "Lessons",
    "/replicate": "Replication",
    "/data": "Your data",
}

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%css%}
<link rel="icon" href="data:image/svg+xml,ICON"></head>
<body>{%app_entry%}<noscript>neomort needs JavaScript.</noscript>
<div hidden>{%config%}{%scripts%}{%renderer%}</div></body>
</html>"""

_NOT_FOUND = """<!DOCTYPE html><html lang="en"><title>No such page · neomort</title>
<body style="font: 18px system-ui; margin: 15vh auto; max-width: 30em">
<h1>There is no such page</h1><p>Check the link, or <a href="/">start from Explore</a>.</html>"""


def create_app() -> Dash:
    app = Dash(
        __name__,
        assets_folder=str(paths.ASSETS),
        # Inline, because browsers ask for a linked icon again whenever the address changes.
        index_string=_INDEX.replace("ICON", quote((paths.ASSETS / "icon.svg").read_text())),
        title="neomort",
        update_title=None,
        description=DESCRIPTION,
        compress=True,
        suppress_callback_exceptions=True,  # a page's components exist only while it is shown
    )
    app.layout = _layout
    server = app.server
    attach_cache(server)
    jobs.register(server)
    app.clientside_callback("() => location.pathname", Output("path", "data"), Input("path", "id"))
    app.callback(Output("page", "children"), Input("path", "data"))(_show_page)
    for part in banner, explore, lab, laws, gestational, learn, decompose, replicate, data:
        part.register(app)
    server.add_url_rule("/healthz", "healthz", lambda: "ok")
    server.before_request(_refuse_unknown_page)
    return app


def _layout() -> html.Div:
    links = [html.A(name, href=path) for path, name in _NAVIGATION.items()]
    masthead = html.Header(
        [html.A("neomort", href="/", className="brand"), html.Nav(links), banner.layout()]
    )
    footer = html.Footer(f"{CREDIT} Methods after his papers on neonatal and infant mortality.")
    return html.Div(
        [masthead, html.Div(id="page"), footer, dcc.Store(id="path")], className="sheet"
    )


def _page_at(path: object) -> Callable[[], html.Main] | None:
    return PAGES.get(str(path).removesuffix("/") or "/")


def _show_page(path: object) -> html.Main:
    try:
        return (_page_at(path) or explore.layout)()
    except NeomortError as error:  # a stored table is damaged
        return still_page("", "reading", html.P(str(error), className="failure"))


def _refuse_unknown_page() -> tuple[str, int] | None:
    # Dash answers every path that it does not know with the app.
    caught = request.url_rule and request.url_rule.rule == "/<path:path>"
    return (_NOT_FOUND, 404) if caught and not _page_at(request.path) else None
