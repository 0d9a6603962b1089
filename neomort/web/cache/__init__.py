"""What all visitors and workers share, through Flask-Caching: on disk, or else in Redis.

Neither cache ever raises. A damaged entry is a miss, and a cache that is full or cannot be
reached finds and keeps nothing.
"""

import hashlib
import os
from functools import cache as once

from flask import Flask
from flask_caching import Cache

from neomort import paths
from neomort.web import hosting

_WEEK_SECONDS = 7 * 86_400
_MAX_STATE_BYTES = 20 * 10**6

results = Cache()
# Small and short-lived: who runs which job. Apart, so that results cannot crowd them out.
states = Cache()


def attach_caches(server: Flask) -> None:
    backend = "redis_cache.BoundedRedis" if hosting.redis_url() else "disk_cache.DiskCache"
    for name, cache, max_bytes in (
        ("results", results, hosting.max_cached_bytes()),
        ("states", states, _MAX_STATE_BYTES),
    ):
        settings = {
            "CACHE_TYPE": f"neomort.web.cache.{backend}",
            "CACHE_DEFAULT_TIMEOUT": _WEEK_SECONDS,
            "CACHE_DIR": os.fspath(paths.cache(name)),
            "CACHE_REDIS_URL": hosting.redis_url(),
            "CACHE_KEY_PREFIX": f"neomort/{name}/",
            "CACHE_OPTIONS": {"max_bytes": max_bytes},
        }
        cache.init_app(server, settings)


def digest(key: object) -> str:
    """Return a name for `key`, whose `repr` must tell it from every other."""
    return hashlib.sha256(f"{code_version()}{key!r}".encode()).hexdigest()[:32]


@once
def code_version() -> str:
    """Return a digest of the source and the stored results, so that no entry outlives them."""
    found = hashlib.sha256()
    for folder in paths.PACKAGE, paths.PRECOMPUTED:
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".py", ".toml", ".json", ".csv"):
                found.update(path.read_bytes())
    return found.hexdigest()[:16]
