"""Builds the Dash app."""

from urllib.parse import quote

from dash import Dash, html
from flask import request

from neomort import paths
from neomort.datasets.catalogue import CREDIT
from neomort.web import banner, explore
from neomort.web.cache import attach_cache

DESCRIPTION = "Is each newborn getting safer, or are the frailest dying first?"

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
    )
    app.layout = _layout
    server = app.server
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
