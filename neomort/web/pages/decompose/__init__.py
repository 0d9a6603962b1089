"""The workbench: every decomposition, and the distribution of risk."""

from dash import Dash

from neomort.web.pages.decompose import callbacks, page, risk

__all__ = ["PAGES", "register"]

PAGES = {"/decompose": page.layout, "/decompose/risk": risk.layout}


def register(app: Dash) -> None:
    callbacks.register(app)
    risk.register(app)
