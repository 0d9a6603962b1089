"""Builds the Dash app."""

from dash import Dash, html
from flask import Flask, request

from neomort import paths
from neomort.datasets.catalogue import CREDIT
from neomort.web import banner, explore
from neomort.web.cache import attach_cache

DESCRIPTION = "Is each newborn getting safer, or are the frailest dying first?"

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%css%}
<link rel="icon" href="assets/icon.svg"></head>
<body>{%app_entry%}<noscript>neomort needs JavaScript.</noscript>
<div hidden>{%config%}{%scripts%}{%renderer%}</div></body>
</html>"""

_NOT_FOUND = """<!DOCTYPE html><html lang="en"><title>No such page · neomort</title>
<body style="font: 18px system-ui; margin: 15vh auto; max-width: 30em">
<h1>There is no such page</h1><p>Check the link, or <a href="/">start from Explore</a>.</html>"""


def create_app() -> Dash:
    server = Flask(__name__)
    app = Dash(
        __name__,
        server=server,
        assets_folder=str(paths.ASSETS),
        index_string=_INDEX,
        title="neomort",
        update_title=None,
        description=DESCRIPTION,
        compress=True,
    )
    app.layout = _layout
    attach_cache(server)
    banner.register(app)
    explore.register(app)
    server.add_url_rule("/healthz", "healthz", lambda: "ok")
    server.before_request(_refuse_unknown_page)
    return app


def _layout() -> html.Div:
    masthead = html.Header([html.A("neomort", href="./", className="brand"), banner.layout()])
    footer = html.Footer(
        f"{CREDIT} Methods after Schöley, “The impact of population heterogeneity on the age "
        "trajectory of neonatal mortality”."
    )
    return html.Div([masthead, explore.layout(), footer], className="sheet")


def _refuse_unknown_page() -> tuple[str, int] | None:
    # Dash answers every path that it does not know with the app.
    return (
        (_NOT_FOUND, 404) if request.url_rule and request.url_rule.rule == "/<path:path>" else None
    )
