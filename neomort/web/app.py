"""Builds the Dash app."""

from html import escape
from typing import Any
from urllib.parse import quote, urlsplit

from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from flask import has_request_context, request

from neomort import paths
from neomort.datasets.catalogue import CREDIT
from neomort.errors import NeomortError
from neomort.web import export, hosting, jobs, routes
from neomort.web.cache import attach_caches
from neomort.web.serving import guards, polyfill, static
from neomort.web.state import replies
from neomort.web.ui import banner
from neomort.web.ui.components import still_page

_INDEX = """<!DOCTYPE html>
<html lang="en" data-base="{base}" data-opening="{opening}">
<head><meta charset="UTF-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><meta name="description" content="{description}">
<meta property="og:title" content="{title}"><meta property="og:description" content="{description}">
<meta property="og:site_name" content="neomort"><meta property="og:type" content="website">
<meta name="twitter:card" content="summary">
<link rel="stylesheet" href="{styles}">{css}
<script async src="{plotly}"></script>
<link rel="icon" href="data:image/svg+xml,{icon}"></head>
<body>{app_entry}<noscript>neomort needs JavaScript.</noscript>
<div hidden>{config}<script src="{script}"></script>{scripts}{renderer}</div></body>
</html>"""

_NOT_FOUND = """<!DOCTYPE html><html lang="en"><title>No such page · neomort</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<body style="font: 18px system-ui; margin: 15vh auto; max-width: 30em; padding: 1em"><main>
<h1>There is no such page</h1><p>Check the link, or <a href="{}">start from Explore</a>.</main>"""


class _App(Dash):
    def interpolate_index(self, *_: Any, **parts: Any) -> str:
        path = routes.known(request.path) or "/"
        title, description = routes.preview(path, request.args)
        own = {
            "base": hosting.prefix(),
            "opening": escape(routes.OPENINGS.get(path, "")),
            "title": escape(title),
            "description": escape(description),
            "styles": static.bundle_url("css"),
            "plotly": hosting.url(static.PLOTLY),
            "script": static.bundle_url("js"),
            # Inline, because browsers ask for a linked icon again whenever the address changes.
            "icon": quote((paths.ASSETS / "icon.svg").read_text()),
        }
        return _INDEX.format_map(parts | own)


def create_app() -> Dash:
    app = _App(
        __name__,
        assets_folder=str(paths.ASSETS),
        include_assets_files=False,  # they are served joined
        requests_pathname_prefix=hosting.url("/"),
        routes_pathname_prefix="/",
        title="",
        update_title=None,
        hooks={"callback_resolved": "neomort.callbackResolved"},
        compress=True,
        suppress_callback_exceptions=True,  # a page's components exist only while it is shown
    )
    app.layout = _layout
    server = app.server
    server.debug = False  # whatever FLASK_DEBUG says
    attach_caches(server)
    for part in banner, *routes.PARTS, export:
        part.register(app)
    app.clientside_callback(
        ClientsideFunction("address", "otherPage"),
        Output("path", "data"),
        Input("path", "id"),
        Input("shown", "data"),
    )
    app.callback(Output("page", "children"), Input("path", "data"), prevent_initial_call=True)(
        _page
    )
    guards.register(app)
    static.register(server)
    polyfill.register(server)
    replies.register(server, _page_asked)
    jobs.register(server)
    server.add_url_rule("/healthz", "healthz", lambda: "ok")
    server.before_request(_refuse_unknown_page)
    return app


def _page_asked() -> str:
    """Return the path of the page that is loading, if it is known. That spares a round trip."""
    try:
        path = urlsplit(request.referrer or "").path if has_request_context() else ""
    except ValueError:
        return ""
    return (path and routes.known(path.removeprefix(hosting.prefix()))) or ""


def _layout() -> html.Div:
    path = _page_asked()
    links = list(map(_section_link, routes.SECTIONS))
    site: dict[str, Any] = {"aria-label": "Pages"}
    brand = html.A("neomort", href=hosting.url("/"), className="brand")
    masthead = html.Header(
        [brand, html.Nav(links, **site), banner.layout(), html.Div(id="site-tools")]
    )
    footer = html.Footer(
        f"Built in: {CREDIT} Methods after his papers on neonatal and infant mortality."
    )
    return html.Div(
        [
            html.A("Skip to the content", href="#page", className="skip"),
            masthead,
            html.Div(_page(path) if path else None, id="page", tabIndex=-1),
            footer,
            dcc.Store(id="shown", data=path),
            dcc.Store(id="path"),
        ],
        className="sheet",
    )


def _section_link(path: str) -> html.A:
    marked: dict[str, Any] = {"data-section": path}
    href = hosting.url(path + routes.OPENINGS.get(path, ""))
    return html.A(routes.SECTIONS[path].name, href=href, **marked)


def _page(path: object) -> html.Main:
    path = routes.known(str(path)) or "/"
    try:
        page = routes.PAGES[path]()
    except NeomortError as error:  # a stored table is damaged
        return still_page(
            "", "reading", html.H1(hosting.for_visitor(str(error)), className="failure")
        )
    if path != "/data":  # which lists each visitor's own uploads
        replies.keep()
    return page


def _refuse_unknown_page() -> tuple[str, int] | None:
    # Dash answers every path that it does not know with the app.
    caught = request.url_rule and request.url_rule.rule == "/<path:path>"
    if caught and not routes.known(request.path):
        return _NOT_FOUND.format(hosting.url("/")), 404
    return None
