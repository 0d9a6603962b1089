"""diskcache as a backend of Flask-Caching. A damaged or deleted folder is started anew."""

import logging
import shutil
import sqlite3
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import diskcache
from flask import Flask
from flask_caching.backends.base import BaseCache

from neomort.web.cache.entries import pack, unpack

_SPARE_BYTES = 10**7  # left free on the disk, for the data sets
_MAX_ENTRY_BYTES = 9 * 10**8  # SQLite takes 10**9
_LARGE_BYTES = 30_000
_LOCK_SECONDS = 5
_SETTINGS = {
    "disk_min_file_size": _MAX_ENTRY_BYTES,  # all in one file: a killed process leaves no orphan
    # Nothing is mapped into memory, as a write-ahead log's index would be. A mapped file that is
    # cut short kills the process, and network drives cannot share one.
    "sqlite_journal_mode": "truncate",
    "sqlite_mmap_size": 0,
    "sqlite_synchronous": 0,  # a power cut may damage the cache, which costs only time
    "sqlite_secure_delete": 1,  # so that nothing is left of a deleted upload's results
    "sqlite_cache_size": 64,  # pages, for each thread
}
# These pass, and do not mean that the database is damaged.
_PASSING_FAULTS = tuple(
    f"SQLITE_{name}" for name in ("BUSY", "LOCKED", "FULL", "IOERR", "CANTOPEN", "READONLY")
)

_log = logging.getLogger(__name__)


class DiskCache(BaseCache):
    def __init__(self, folder: Path, max_bytes: int, default_timeout: int) -> None:
        super().__init__(default_timeout)
        self._folder, self._max_bytes = folder, max_bytes
        self._opening = threading.Lock()
        self._store: diskcache.Cache | None = None
        self._opened_file: int | None = None

    @classmethod
    def factory(cls, app: Flask, config: dict[str, Any], args: Any, kwargs: dict[str, Any]) -> Any:
        return cls(Path(config["CACHE_DIR"]), kwargs["max_bytes"], kwargs["default_timeout"])

    def get(self, key: str) -> Any:
        entry = self._attempt(lambda store: store.get(key))
        value = unpack(entry)
        if entry is not None and value is None:
            self.delete(key)
        return value

    def has(self, key: str) -> bool:
        return self.get(key) is not None

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        return self._write(diskcache.Cache.set, key, value, timeout)

    def add(self, key: str, value: Any, timeout: Any = None) -> bool:
        """Keep the value unless the key is taken. Of several processes at once, one succeeds."""
        return self._write(diskcache.Cache.add, key, value, timeout)

    def delete(self, key: str) -> bool:
        return bool(self._attempt(lambda store: store.delete(key)))

    def keys_from(self, prefix: str) -> list[str]:
        keys = self._attempt(list) or []
        return [key for key in keys if isinstance(key, str) and key.startswith(prefix)]

    def _write(self, method: Callable[..., bool], key: str, value: Any, timeout: Any) -> bool:
        entry, seconds = pack(value), self._normalize_timeout(timeout)
        if len(entry) >= min(
            self._max_bytes / 2, _MAX_ENTRY_BYTES
        ):  # it would push out everything else
            return False

        def write(store: diskcache.Cache) -> bool:
            if shutil.disk_usage(self._folder).free < _SPARE_BYTES + len(entry):
                return False
            kept = method(store, key, entry, expire=seconds)
            if len(entry) > _LARGE_BYTES:  # a write drops only ten old entries by itself
                store.cull()
            return kept

        return bool(self._attempt(write))

    def _attempt(self, command: Callable[[diskcache.Cache], Any]) -> Any:
        """Return the command's result, or None if the cache cannot be used."""
        for _ in range(2):
            file, store = self._file(), None
            try:
                store = self._open()
                return command(store)
            except (OSError, diskcache.Timeout, sqlite3.Error, ValueError, TypeError) as error:
                if store is not None:
                    store.close()  # a commit that fails leaves its connection holding the lock
                if self._file() != file:  # another process has started it anew
                    continue
                if not _is_damage(error):
                    break
                _log.warning("Emptying the damaged cache in %s: %s.", self._folder, error)
                shutil.rmtree(self._folder, ignore_errors=True)
        return None

    def _open(self) -> diskcache.Cache:
        with self._opening:
            file = self._file()
            if self._store is None or file is None or file != self._opened_file:
                self._store = None
                self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                for path in self._folder.iterdir():  # earlier versions kept a file for each entry
                    if not path.name.startswith(diskcache.core.DBNAME) and path.is_file():
                        path.unlink(missing_ok=True)
                self._store = diskcache.Cache(
                    self._folder, _LOCK_SECONDS, size_limit=self._max_bytes, **_SETTINGS
                )
                self._opened_file = self._file()
            return self._store

    def _file(self) -> int | None:
        """Return the identity of the database's file, which changes when it is replaced."""
        try:
            return (self._folder / diskcache.core.DBNAME).stat().st_ino
        except OSError:
            return None


def _is_damage(error: Exception) -> bool:
    if isinstance(error, OSError | diskcache.Timeout):
        return False
    return not getattr(error, "sqlite_errorname", "").startswith(_PASSING_FAULTS)
