"""The workbench: every decomposition, the distribution of risk, and congenital anomalies."""

from dash import Dash

from neomort.web.pages.decompose import anomalies, callbacks, page, risk

__all__ = ["PAGES", "register"]

PAGES = {
    "/decompose": page.layout,
    "/decompose/risk": risk.layout,
    "/decompose/anomalies": anomalies.layout,
}


def register(app: Dash) -> None:
    callbacks.register(app)
    risk.register(app)
    anomalies.register(app)
