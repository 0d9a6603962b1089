"""A value as the bytes that a cache holds: its pickle, behind a checksum."""

import pickle
import zlib
from typing import Any

_CHECKSUM_BYTES = 4


def pack(value: object) -> bytes:
    content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return _checksum(content) + content


def unpack(entry: object) -> Any:
    """Return the value, or None if the entry is damaged in any way."""
    if not isinstance(entry, bytes):
        return None
    content = entry[_CHECKSUM_BYTES:]
    if entry[:_CHECKSUM_BYTES] != _checksum(content):
        return None
    try:
        return pickle.loads(content)
    except Exception:  # a pickle of another version of a library may raise anything
        return None


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)
