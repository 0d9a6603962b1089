"""Uploads between their arrival and their import: a folder each, which every worker can reach.

A draft holds the raw files and the latest reading of them. It goes when its counts are kept, when
its page is closed, or after an hour without use.
"""

import os
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from neomort import paths
from neomort.datasets import imported
from neomort.errors import NeomortError
from neomort.readers.limits import MAX_UPLOAD_BYTES

UPLOAD_PREFIX = "upload-"  # of the ids of visitors' data sets
ABANDONED_SECONDS = 3600
TOKEN = re.compile(r"[0-9a-f]{32}")
_BLOCK_BYTES = 4 << 20
_MIN_BYTES = 100_000  # what any file counts for, so that the ceiling bounds their number too


class TooLarge(NeomortError):
    def __init__(self) -> None:
        super().__init__(
            f"A file can be at most {MAX_UPLOAD_BYTES // 10**6} MB here. Zip it, or use "
            "`neomort import`, which has no limit."
        )


class NoRoom(NeomortError):
    """The disk, or the host's allowance for uploads, is full."""


class Gone(NeomortError):
    def __init__(self) -> None:
        super().__init__("The uploaded files are no longer on the server. Start again.")


def _root() -> Path:
    return paths.home() / "uploads"


def folder(draft: str) -> Path:
    """Return the draft's folder, and mark it as in use."""
    if not TOKEN.fullmatch(draft):
        raise Gone
    try:
        os.utime(_root() / draft)
    except OSError:
        raise Gone from None
    return _root() / draft


def file_in(draft: str, file: str) -> Path:
    if not (TOKEN.fullmatch(file) and (path := folder(draft) / file).is_file()):
        raise Gone
    return path


def start() -> str:
    draft = secrets.token_hex(16)
    with writing():
        (_root() / draft).mkdir(mode=0o770, parents=True)
    return draft


def receive(draft: str, stream: IO[bytes], size: int, ceiling: int | None) -> str:
    """Store a file and return its id. What the visitor calls it never reaches the disk."""
    require_room(size, ceiling)
    path = folder(draft) / secrets.token_hex(16)
    try:
        with writing(), path.open("wb") as file:
            while block := stream.read(_BLOCK_BYTES):
                file.write(block)
                file.flush()
                require_room(0, ceiling)  # others may be uploading too
            if file.tell() != size:
                raise NeomortError("The upload was cut short. Try again.")
    except BaseException:
        path.unlink(missing_ok=True)
        raise
    return path.name


def require_room(size: int, ceiling: int | None) -> None:
    if size > MAX_UPLOAD_BYTES:
        raise TooLarge
    if ceiling is not None and _stored_bytes() + (size and max(size, _MIN_BYTES)) > ceiling:
        raise NoRoom(
            "This server's room for uploads is used up. Delete one of yours, try a smaller file, "
            "or tell its host."
        )


@contextmanager
def writing() -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise Gone from None
    except OSError as error:
        raise NoRoom(
            f"The server cannot store this: {error.strerror}. No data set was changed."
        ) from error


def discard(draft: str) -> None:
    with suppress(Gone):
        shutil.rmtree(folder(draft), ignore_errors=True)


def sweep() -> None:
    for draft in _listed(_root()):
        with suppress(OSError):
            if draft.stat().st_mtime < time.time() - ABANDONED_SECONDS:
                shutil.rmtree(draft, ignore_errors=True)


def _stored_bytes() -> int:
    drafts = _listed(_root())
    kept = [path for path in _listed(imported.folder()) if path.name.startswith(UPLOAD_PREFIX)]
    total = 0
    for path in *drafts, *(file for draft in drafts for file in _listed(draft)), *kept:
        with suppress(OSError):  # another worker has just deleted it
            total += max(path.stat().st_size, _MIN_BYTES)
    return total


def _listed(parent: Path) -> list[Path]:
    try:
        return list(parent.iterdir())
    except OSError:
        return []
