"""Says which counts are in use, and fetches the observed ones in one click."""

import os
import threading
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, ctx, dcc, html, no_update
from flask import Flask

from neomort.datasets import store
from neomort.datasets.catalogue import DOWNLOAD_BYTES
from neomort.errors import NeomortError
from neomort.web.cache import cache

# The job's state lives in the cache, where every worker sees it. If its worker dies, it lapses.
_RUNNING, _FAILURE = "fetch/running", "fetch/failure"
_LAPSE_SECONDS = 60

_GRADUATED: list[Any] = [html.B("Graduated counts: "), "a smooth stand-in for the observed deaths."]
_OBSERVED: list[Any] = [html.B("Observed counts")]


def layout() -> html.Div:
    observed = store.is_complete()
    return html.Div(
        [
            html.Span(_OBSERVED if observed else _GRADUATED, id="counts", role="status"),
            html.Progress(id="fetch-progress", max="1", hidden=True, **_label("Download")),
            html.Button(
                f"Get the observed tables ({DOWNLOAD_BYTES / 1e6:.1f} MB)",
                id="fetch",
                hidden=observed,
            ),
            dcc.Interval(id="fetch-poll", interval=300, disabled=True),
            dcc.Store(id="fetched"),
        ],
        className="banner",
    )


def _label(text: str) -> dict[str, Any]:
    return {"aria-label": text}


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
        if ctx.triggered_id == "fetch" and not store.is_complete():
            _start(app.server)
        if running := cache.get(_RUNNING):
            stage, done = running
            return (
                [html.B("Graduated counts. "), f"{stage}…"],
                str(done),
                False,
                True,
                False,
                no_update,
            )
        if store.is_complete():
            return _OBSERVED, "1", True, True, True, True
        failure = cache.get(_FAILURE) or "The download was interrupted. Nothing was changed."
        text = [html.B("Still on graduated counts. "), html.Span(failure, className="failure")]
        return text, "0", True, False, True, no_update

    app.clientside_callback(
        ClientsideFunction("address", "reopen"), Input("fetched", "data"), prevent_initial_call=True
    )


def _start(server: Flask) -> None:
    if cache.get(_RUNNING) is None:
        cache.delete(_FAILURE)
        _report("Connecting", 0)
        threading.Thread(target=_fetch, args=(server,), daemon=True).start()


def _report(stage: str, done: float) -> None:
    cache.set(_RUNNING, (stage, done), timeout=_LAPSE_SECONDS)


def _fetch(server: Flask) -> None:
    from neomort.datasets.fetch import fetch

    with server.app_context():
        try:
            fetch(os.environ.get("NEOMORT_FETCH_FROM") or None, _report)
        except NeomortError as error:
            cache.set(_FAILURE, str(error), timeout=_LAPSE_SECONDS)
        finally:
            cache.delete(_RUNNING)
