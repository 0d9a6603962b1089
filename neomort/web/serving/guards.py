"""What makes the app safe to put on the open internet, and able to live under a path prefix."""

from collections.abc import Callable, Iterable
from typing import Any

from dash import Dash
from flask import Response, abort, redirect, request

from neomort.web import hosting
from neomort.web.serving import owner

CALLBACKS = "/_dash-update-component"
MAX_CALLBACK_BYTES = 500_000

_POLICY = {
    "default-src": "'self'",
    "style-src": "'self' 'unsafe-inline'",  # Plotly and Dash write their styles inline
    "img-src": "'self' data: blob:",
    "object-src": "'none'",
    "base-uri": "'none'",
    "form-action": "'self'",
}


def register(app: Dash) -> None:
    """Add the guards. Call this after all callbacks, as the policy lists their inline scripts."""
    server = app.server
    policy = _POLICY | {"script-src": " ".join(["'self'", *app.csp_hashes()])}
    rules = "; ".join(f"{name} {sources}" for name, sources in policy.items())

    @server.before_request
    def refuse() -> None:
        elsewhere = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        if elsewhere and request.method not in ("GET", "HEAD"):
            abort(403, "Another site may not act for you here.")
        if request.path == CALLBACKS and request.method == "POST":
            request.max_content_length = MAX_CALLBACK_BYTES
            if not _is_callback(app.callback_map):
                abort(400, "This is no request that a page of this version makes. Reload it.")

    @server.after_request
    def protect(response: Response) -> Response:
        # Only a chart may be framed by others; nothing there deletes or uploads.
        embedded = "embed" in request.args and not request.path.startswith("/data")
        ancestors = "" if embedded else "; frame-ancestors 'self'"
        response.headers["Content-Security-Policy"] = rules + ancestors
        response.headers["X-Content-Type-Options"] = "nosniff"
        # An upload's link is its only key, so no other site may learn it.
        response.headers["Referrer-Policy"] = "same-origin"
        return response

    @server.get("/owner/<key>")
    def welcome_owner(key: str) -> Any:
        if not (hosting.seems_local() and owner.is_key(key)):
            abort(403, "This is not the owner's link. `neomort serve` prints it when it starts.")
        return owner.give_cookie(redirect("/"))

    server.wsgi_app = _under(hosting.prefix(), server.wsgi_app)


def _is_callback(callbacks: dict[str, Any]) -> bool:
    """Return whether the request names one of the callbacks, with its inputs and outputs."""

    def names(places: Any) -> list[Any]:
        return [(place["id"], place["property"]) for place in places]

    try:
        body: Any = request.get_json(silent=True)
        known, outputs = callbacks[body["output"]], body["outputs"]
        wanted = body["output"].strip(".").split("...")
        return (
            "callback" in known
            and all(names(body.get(part, [])) == names(known[part]) for part in ("inputs", "state"))
            and isinstance(outputs, list) == body["output"].startswith("..")
            and [
                ".".join(name)
                for name in names(outputs if isinstance(outputs, list) else [outputs])
            ]
            == wanted
            and set(body.get("changedPropIds", [])) <= set(map(".".join, names(known["inputs"])))
        )
    except (KeyError, TypeError, AttributeError, RecursionError):
        return False


def _under(prefix: str, application: Callable[..., Iterable[bytes]]) -> Any:
    """Mount the application at the prefix, whether a proxy passes that on or takes it off."""

    def stripping(environ: dict[str, Any], respond: Callable[..., Any]) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if path == prefix or path.startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        environ["SCRIPT_NAME"] = prefix
        return application(environ, respond)

    return stripping if prefix else application
