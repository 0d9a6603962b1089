"""The data sets."""

from dash import Dash, html

from neomort.datasets import CATALOGUE
from neomort.web import hosting
from neomort.web.components import still_page

__all__ = ["layout", "register"]


def layout() -> html.Main:
    links = [
        html.Li(html.A(dataset.title, href=hosting.url(f"/?data={dataset.id}")))
        for dataset in CATALOGUE.values()
    ]
    return still_page("Data", "reading", html.H1("Data sets"), html.Ul(links))


def register(app: Dash) -> None:
    """The list needs no callback."""
