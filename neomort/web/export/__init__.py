"""Live pages that need no server: one file, or a static site.

They are the app's own layouts, scenes and scripts. `views.py` asks the app for a view, `markup.py`
writes its components as HTML, and assets/export stands in for Dash and for the address.
"""

from dash import Dash
from flask import Response, request

from neomort.web import sharing
from neomort.web.export.document import single_file
from neomort.web.export.views import open_view

__all__ = ["register"]


def register(app: Dash) -> None:
    @app.server.get("/export")
    @sharing.answering
    def save() -> Response:
        """Answer "Save this view". `page` and `view` are a link's two parts."""
        view = open_view(app, request.args.get("page", ""), request.args.get("view", ""))
        attachment = {"Content-Disposition": 'attachment; filename="neomort-view.html"'}
        return Response(single_file(view), mimetype="text/html", headers=attachment)
