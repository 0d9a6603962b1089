"""Flask-Caching's file cache, bounded in bytes, and safe for several processes to claim keys in."""

import os
import shutil
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask import Flask
from flask_caching.backends import FileSystemCache, NullCache

_BLOCK_BYTES = 4096  # the least that a file takes on disk
_SPARE_BYTES = 10**7  # left free on the disk, for the data sets
_STALE_SECONDS = 5


class BoundedFiles(FileSystemCache):
    def __init__(self, folder: str, max_bytes: int, default_timeout: int) -> None:
        super().__init__(folder, threshold=0, default_timeout=default_timeout)
        self._folder, self._most_bytes = Path(folder), max_bytes
        self._unchecked_bytes = max_bytes

    @classmethod
    def factory(cls, app: Flask, config: dict[str, Any], args: Any, kwargs: dict[str, Any]) -> Any:
        try:
            return cls(config["CACHE_DIR"], kwargs["max_bytes"], kwargs["default_timeout"])
        except OSError as error:
            app.logger.warning("Running without a cache: %s.", error)
            return _Absent()

    def set(self, key: str, value: Any, timeout: Any = None, mgmt_element: bool = False) -> bool:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)  # it may be deleted at any time
            if shutil.disk_usage(self._folder).free < _SPARE_BYTES:
                return False
            if not super().set(key, value, timeout):
                for unfinished in self._folder.glob(f"*{self._fs_transaction_suffix}"):
                    unfinished.unlink()
                return False
            size = Path(self._get_filename(key)).stat().st_size
        except OSError:
            return False
        if size > self._most_bytes / 2:  # it would push out everything else
            self.delete(key)
            return False
        self._unchecked_bytes += size + _BLOCK_BYTES
        if self._unchecked_bytes > self._most_bytes / 20:
            self._unchecked_bytes = 0
            self._drop_oldest()
        return True

    def add(self, key: str, value: Any, timeout: Any = None) -> bool:
        """Of several processes that add a key at once, one succeeds."""
        lock = Path(f"{self._get_filename(key)}.lock")
        while True:
            try:
                lock.mkdir(parents=True)
                break
            except FileExistsError:
                with suppress(OSError):
                    if time.time() > lock.stat().st_mtime + _STALE_SECONDS:
                        lock.rmdir()
                time.sleep(0.002)
            except OSError:
                return False
        try:
            return not self.has(key) and self.set(key, value, timeout)
        finally:
            with suppress(OSError):
                lock.rmdir()

    def _drop_oldest(self) -> None:
        files = []
        with suppress(OSError), os.scandir(self._folder) as entries:
            for entry in entries:
                with suppress(OSError):  # another process may be at it too
                    files.append((entry.stat().st_mtime, entry.stat().st_size, entry.path))
        total = 0
        for _, size, path in sorted(files, reverse=True):
            total += size + _BLOCK_BYTES
            if total > 0.9 * self._most_bytes:
                with suppress(OSError):
                    Path(path).unlink()


class _Absent(NullCache):
    """Unlike Flask-Caching's own null cache, it admits that it keeps nothing."""

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        return False

    add = set
