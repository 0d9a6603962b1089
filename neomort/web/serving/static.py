"""Scripts and styles: joined into two files, compressed once, and left to browsers to cache."""

import gzip
import hashlib
import threading
from functools import cache
from typing import Any

from dash.exceptions import DependencyException
from flask import Flask, Response, abort, request

from neomort import paths
from neomort.web import hosting
from neomort.web.serving import plotly_script

_FOR_EVER = "public, max-age=31536000, immutable"
# Python asks the system for these. Windows may answer text/plain, which `nosniff` then blocks.
_TYPES = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml", "woff2": "font/woff2"}
_LIBRARIES = "/_dash-component-suites/"
PLOTLY = f"{_LIBRARIES}plotly/package_data/plotly.min.js"
_MAX_COMPRESSED = 100


@cache
def bundle(kind: str) -> tuple[bytes, str]:
    """Return the joined files and their version. The folder's own come before its subfolders'."""
    files = sorted((paths.ASSETS / kind).rglob(f"*.{kind}"), key=lambda f: (len(f.parts), f))
    content = b"\n".join(path.read_bytes() for path in files)
    return content, hashlib.sha256(content).hexdigest()[:12]


def bundle_url(kind: str) -> str:
    return hosting.url(f"/assets/{kind}/all.{kind}?v={bundle(kind)[1]}")


def register(server: Flask) -> None:
    compressed: dict[str, bytes] = {}
    compressing = threading.Lock()

    server.register_error_handler(DependencyException, lambda _: ("No such script.", 404))

    @server.get("/assets/<any(css, js):kind>/all.<suffix>")
    def joined(kind: str, suffix: str) -> Response:
        if suffix != kind:
            abort(404)
        content, version = bundle(kind)
        lasting = _FOR_EVER if request.args.get("v") == version else "no-cache"
        return Response(content, mimetype=_TYPES[kind], headers={"Cache-Control": lasting})

    @server.get(PLOTLY)
    def plotly() -> Any:
        """Serve Plotly. Dash names no version, so browsers must ask whether it has changed."""
        response = Response(plotly_script.script(), mimetype=_TYPES["js"])
        response.cache_control.no_cache = True
        response.add_etag(weak=True)
        return response.make_conditional(request)

    @server.after_request
    def lasting(response: Response) -> Response:
        if response.status_code != 200:
            return response
        suffix = request.path.rpartition(".")[2]
        if suffix in _TYPES and request.path.startswith(("/assets/", _LIBRARIES)):
            response.mimetype = _TYPES[suffix]
        if request.path.startswith(("/assets/fonts/", "/assets/icon")):
            response.headers["Cache-Control"] = "public, max-age=604800"
        if request.path.startswith(_LIBRARIES) and request.accept_encodings["gzip"]:
            # Compressing Plotly anew for every visitor would take longer than all else.
            content = response.get_data()
            name = f"{request.path.rpartition('/')[2].split('.')[0]} {len(content)} {hash(content)}"
            with compressing:
                if name not in compressed and len(compressed) < _MAX_COMPRESSED:
                    compressed[name] = gzip.compress(content, 5)
            if name in compressed:
                response.set_data(compressed[name])
                response.content_encoding = "gzip"
        return response
