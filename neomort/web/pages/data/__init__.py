"""Your data: upload files, check how they are read, and keep the counts as a data set.

assets/js/data/ draws the page from the JSON of `routes`, since a file streams past Dash.
"""

from dash import ClientsideFunction, Dash, Input

from neomort.web.pages.data import routes
from neomort.web.pages.data.page import layout

__all__ = ["layout", "register"]


def register(app: Dash) -> None:
    app.clientside_callback(ClientsideFunction("data", "open"), Input("data-setup", "data"))
    routes.register(app.server)
