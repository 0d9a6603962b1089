"""Results from users' own data sets last only as long as those data sets do.

Their keys start with a scope, which names the stored version of each data set that the link names.
Once one of those is deleted or replaced, no request leads to the key, and `purge` deletes it.
"""

import hashlib
from contextlib import suppress
from contextvars import ContextVar
from typing import Any
from urllib.parse import parse_qsl

from flask import Flask, Response, g, has_request_context, request

from neomort.datasets import imported
from neomort.web.cache import results

_PREFIX = "own/"

# A job keeps the scope of the request that started it.
inherited: ContextVar[str] = ContextVar("scope", default="")


def scope() -> str:
    """Return the start of the key for whatever is being computed. Built-in data need none."""
    if not has_request_context():
        return inherited.get()
    if "scope" not in g:
        values = {value.strip() for query in _queries() for _, value in parse_qsl(query)}
        versions = sorted(_version(name) for name in values if imported.has(name))
        g.scope = f"{_PREFIX}{'+'.join(versions)}/" if versions else ""
    return g.scope


def purge() -> None:
    """Delete the results of every data set that has been deleted or replaced."""
    backend: Any = results.cache
    keys = backend.keys_from(_PREFIX)
    stored = {_version(path.stem) for path in imported.folder().glob("*.npz")} if keys else set()
    for key in keys:
        if not stored.issuperset(key.split("/")[1].split("+")):
            results.delete(key)


def register(server: Flask) -> None:
    """Purge whenever the folder of data sets has changed, whichever process changed it."""
    seen: int | None = None

    @server.after_request
    def purge_after_changes(response: Response) -> Response:
        nonlocal seen
        g.pop("scope", None)
        changed = 0
        with suppress(OSError):
            changed = imported.folder().stat().st_mtime_ns
        if changed != seen:
            seen = changed
            purge()
        return response


def _queries() -> list[str]:
    """Return the request's own query, and any link's query that it carries."""
    queries = [request.query_string.decode(errors="replace"), *request.args.values()]
    if request.path.endswith("/_dash-update-component"):
        for place in request.get_json().get("inputs", []):
            if isinstance(address := place.get("value"), dict):
                queries.append(str(address.get("query")))
    return [query.removeprefix("?") for query in queries]


def _version(name: str) -> str:
    try:
        status = imported.path_of(name).stat()
    except OSError:
        return "deleted"
    return hashlib.sha256(f"{name} {status.st_size} {status.st_mtime_ns}".encode()).hexdigest()[:16]
