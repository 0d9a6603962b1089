"""Results shared by all visitors and workers, through Flask-Caching."""

import hashlib
import os
from functools import cache as once

from flask import Flask
from flask_caching import Cache

from neomort import paths

MOST_ENTRIES = 500
_WEEK_SECONDS = 7 * 86_400

cache = Cache()


def attach_cache(server: Flask) -> None:
    folder = paths.home() / "cache"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        on_disk = os.access(folder, os.W_OK)
    except OSError:
        on_disk = False
    cache.init_app(
        server,
        {
            "CACHE_TYPE": "FileSystemCache" if on_disk else "SimpleCache",
            "CACHE_DIR": str(folder),
            "CACHE_THRESHOLD": MOST_ENTRIES,
            "CACHE_DEFAULT_TIMEOUT": _WEEK_SECONDS,
        },
    )


@once
def code_version() -> str:
    """A digest of the source, so that no result outlives the code that made it."""
    sources = sorted(paths.PACKAGE.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
