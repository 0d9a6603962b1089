"""Says which counts are in use, and fetches the observed ones in one click."""

import os
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, ctx, dcc, html, no_update

from neomort.datasets import store
from neomort.datasets.catalogue import DOWNLOAD_BYTES
from neomort.errors import NeomortError
from neomort.util import progress
from neomort.web import hosting, jobs

_JOB = "fetch"


def layout() -> html.Div:
    """Return the banner. assets/js/page.js writes each view's counts into it."""
    label: dict[str, Any] = {"aria-label": "Download"}
    return html.Div(
        [
            html.Span(id="counts", role="status"),
            html.Progress(id="fetch-progress", max="1", hidden=True, **label),
            html.Button(
                f"Get the observed tables ({DOWNLOAD_BYTES / 1e6:.1f} MB)",
                id="fetch",
                hidden=store.is_complete() or not hosting.allows_fetch(),
            ),
            dcc.Interval(id="fetch-poll", interval=300, disabled=True),
            dcc.Store(id="fetched"),
        ],
        className="banner",
    )


def register(app: Dash) -> None:
    @app.callback(
        Output("counts", "children"),
        Output("fetch-progress", "value"),
        Output("fetch-progress", "hidden"),
        Output("fetch", "hidden"),
        Output("fetch-poll", "disabled"),
        Output("fetched", "data"),
        Input("fetch", "n_clicks"),
        Input("fetch-poll", "n_intervals"),
        prevent_initial_call=True,
    )
    def follow(*_: object) -> tuple[object, ...]:
        try:
            if not store.is_complete():
                if not hosting.allows_fetch():
                    raise NeomortError("Only this server's host can fetch the observed tables.")
                if ctx.triggered_id == "fetch":
                    jobs.forget(_JOB)
                jobs.result_of(_JOB, _fetch, patience=0)
        except jobs.Pending as pending:
            state = jobs.state_of(pending.job)
            text = f"{state['stage'] or 'Finishing'}…"
            return text, str(state["done"] or 0), False, True, False, no_update
        except NeomortError as error:
            failure = html.Span(hosting.for_visitor(str(error)), className="failure")
            return failure, "0", True, False, True, no_update
        return "Observed counts", "1", True, True, True, True

    app.clientside_callback(
        ClientsideFunction("address", "reopen"), Input("fetched", "data"), prevent_initial_call=True
    )


def _fetch() -> bool:
    from neomort.datasets.fetch import fetch

    fetch(os.environ.get("NEOMORT_FETCH_FROM") or None, progress.report)
    return True
