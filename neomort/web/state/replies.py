"""Whole replies, compressed once and kept, so that a class that opens one link costs one view."""

import gzip
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from flask import Flask, Response, g, request

from neomort.datasets import CATALOGUE, imported, store
from neomort.errors import NeomortError
from neomort.web import hosting
from neomort.web.cache import digest, results, states, uploads
from neomort.web.serving.guards import CALLBACKS
from neomort.web.state.links import DATA_KEYS, keys_of
from neomort.web.state.versions import fingerprint_of

_WAIT_SECONDS = 3  # for the same reply, while another request makes it


def keep() -> None:
    """Mark the reply in the making as final, and so fit to be kept."""
    g.final = True


def register(server: Flask, page_asked: Callable[[], str]) -> None:
    @server.before_request
    def recall() -> Response | None:
        g.final = False  # Dash builds the layout before a process's first request, whatever that is
        if (asked := _asked(page_asked)) is None or not request.accept_encodings["gzip"]:
            return None
        key = f"{uploads.scope()}reply/{digest(asked)}"
        if body := results.get(key) or _made_by_another(key):
            return _compressed(Response(mimetype="application/json"), body)
        g.making = key
        return None

    @server.after_request
    def remember(response: Response) -> Response:
        if key := g.pop("making", None):
            if g.pop("final", False) and response.status_code == 200:
                body = gzip.compress(response.get_data(), 4)
                results.set(key, body)
                _compressed(response, body)
            states.delete(key)
        return response


def _made_by_another(key: str) -> bytes | None:
    """Claim the reply, or wait for whoever has; only once, since theirs may not be final."""
    if not states.add(key, True, timeout=_WAIT_SECONDS):
        deadline = time.monotonic() + _WAIT_SECONDS
        while states.has(key) and time.monotonic() < deadline:
            time.sleep(0.02)
    return results.get(key)


def _compressed(response: Response, body: bytes) -> Response:
    response.set_data(body)
    response.content_encoding = "gzip"
    return response


def _asked(page_asked: Callable[[], str]) -> object:
    """Return all that the reply depends on but the code, or None if it is not to be kept."""
    query: object = ""
    if request.path == "/_dash-layout":
        view = page_asked()
    elif request.path == CALLBACKS and request.method == "POST":
        body = request.get_json()
        view, inputs = body["output"], body.get("inputs") or [{}]
        address = inputs[0].get("value")
        if not (str(inputs[0].get("id")).endswith("-address") and isinstance(address, dict)):
            return None
        query = address.get("query")
    else:
        return None
    try:
        named = [
            fingerprint_of(name) for key in DATA_KEYS for name in keys_of(query).get(key, ())[-1:]
        ]
    except NeomortError:
        return None
    allowed = hosting.is_personal(), hosting.allows_fetch(), hosting.allows_uploads()
    offered = _versions(sorted(imported.folder().glob("*.npz"))) if hosting.is_personal() else []
    return view, query, named, _observed(), offered, allowed, hosting.prefix()


def _observed() -> list[tuple[str, int, int]]:
    """Return the versions of all fetched tables, since any page may draw on any of them."""
    return _versions(store.folder() / store.file_name(dataset) for dataset in CATALOGUE.values())


def _versions(files: Iterable[Path]) -> list[tuple[str, int, int]]:
    """Return the name, size and time of each file that exists. Tables change only as a whole."""
    found = []
    for file in files:
        with suppress(OSError):
            status = file.stat()
            found.append((file.name, status.st_size, status.st_mtime_ns))
    return found
