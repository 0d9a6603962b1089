"""Files, and the members of archives, as streams of bytes. Nothing is unpacked to disk."""

import bz2
import copy
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from neomort.errors import DataError, printable
from neomort.readers.limits import MAX_FILES, MAX_WHOLE_BYTES
from neomort.readers.log import Log
from neomort.util import progress

BLOCK_BYTES = 1 << 20  # larger blocks fall out of the processor's cache, and are slower
_HEAD_BYTES = 1 << 16
_DEFLATE64 = 9
_COMPRESSED: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}
_DOCUMENTS = (
    *(".pdf", ".doc", ".docx", ".md", ".html"),
    *(".do", ".dct", ".dcf", ".sas", ".sps", ".map", ".frq", ".frw"),  # as in DHS's archives
)
_DAMAGE = zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError

# Gives blocks of about this size, each with the part of the file that is done.
Stream = Callable[[int], Iterator[tuple[bytes, float]]]


@dataclass(frozen=True)
class Source:
    name: str  # for messages; never a path
    stream: Stream
    path: Path | None = None  # if it lies on disk as it is
    max_bytes: float = float("inf")

    def blocks(self, size: int = BLOCK_BYTES) -> Iterator[bytes]:
        total = 0
        for block, done in self._sound(size):
            total += len(block)
            if total > self.max_bytes:
                raise _too_large(self.name, self.max_bytes)
            progress.report(f"Reading {self.name}", done)  # its timeout is an OSError, not damage
            yield block

    def _sound(self, size: int) -> Iterator[tuple[bytes, float]]:
        try:
            yield from self.stream(size)
        except _DAMAGE as error:
            raise _damaged(self.name, error) from error

    @cached_property
    def head(self) -> bytes:
        return next(self.blocks(_HEAD_BYTES), b"")[:_HEAD_BYTES]

    def whole(self) -> bytes:
        content = bytearray()
        for block in self.blocks():
            content += block
            if len(content) > MAX_WHOLE_BYTES:
                raise too_large_to_hold(self.name)
        return bytes(content)


def too_large_to_hold(name: str) -> DataError:
    return DataError(
        f"{name} has to be read whole, and unpacks to more than {MAX_WHOLE_BYTES // 10**6} MB. "
        "Save it as CSV, or as Parquet or Stata outside any archive; those have no such limit."
    )


def sources_in(path: Path, name: str, log: Log, max_bytes: float) -> list[Source]:
    """Return the file itself, its content if it is compressed, or a zip archive's members."""
    name = printable(name)
    if not path.is_file():
        raise DataError(f"{name} is {'a folder, not a file' if path.is_dir() else 'not there'}.")
    plain = Source(name, partial(_from_file, path, lambda file: file), path)
    for magic, unpack in _COMPRESSED.items():
        if plain.head.startswith(magic):
            return [Source(name, partial(_from_file, path, unpack), None, max_bytes)]
    if not plain.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return [plain]
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
    except (*_DAMAGE, NotImplementedError) as error:
        raise _damaged(name, error) from error
    if any(member.filename in ("[Content_Types].xml", "mimetype") for member in members):
        return [plain]  # a workbook
    if sum(member.file_size for member in members) > max_bytes:
        raise _too_large(name, max_bytes)
    return [
        Source(printable(PurePosixPath(m.filename).name), partial(_from_zip, path, m))
        for m in _with_data(members, name, log)
    ]


def _with_data(members: list[zipfile.ZipInfo], name: str, log: Log) -> list[zipfile.ZipInfo]:
    kept = []
    for member in members:
        place = PurePosixPath(member.filename.lower())
        if place.name.startswith(".") or "__macosx" in place.parts:
            continue
        if place.suffix in _DOCUMENTS or place.name.startswith(("readme", "license")):
            log.note(f"{printable(member.filename)} in {name} is documentation, and was not read.")
        elif member.flag_bits & 1:
            raise DataError(f"{name} needs a password. Unpack it, and give the files inside.")
        else:
            kept.append(member)
    if not 0 < len(kept) <= MAX_FILES:
        raise DataError(f"{name} holds {len(kept):,} data files; from 1 to {MAX_FILES} are read.")
    return kept


def _from_file(
    path: Path, unpack: Callable[[IO[bytes]], Any], size: int
) -> Iterator[tuple[bytes, float]]:
    length = path.stat().st_size
    with path.open("rb") as file, unpack(file) as content:
        while block := content.read(size):
            yield block, file.tell() / max(length, 1)


def _from_zip(path: Path, member: zipfile.ZipInfo, size: int) -> Iterator[tuple[bytes, float]]:
    done = 0
    with zipfile.ZipFile(path) as archive:
        unpack = _deflated64 if member.compress_type == _DEFLATE64 else _unzipped
        for block in unpack(archive, member, size):
            done += len(block)
            if done > member.file_size:
                raise zipfile.BadZipFile
            yield block, done / member.file_size


def _unzipped(archive: zipfile.ZipFile, member: zipfile.ZipInfo, size: int) -> Iterator[bytes]:
    # zipfile unpacks all that it reads of these methods at once, so it must read little.
    step = size if member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) else 4096
    try:
        with archive.open(member) as content:
            yield from _gathered(iter(partial(content.read1, step), b""), size)  # type: ignore[attr-defined]
    except NotImplementedError as error:
        raise zipfile.BadZipFile from error


def _deflated64(archive: zipfile.ZipFile, member: zipfile.ZipInfo, size: int) -> Iterator[bytes]:
    """Unpack Deflate64, which some of NCHS's archives use and zipfile lacks."""
    try:
        from inflate64 import Inflater
    except ImportError:
        raise DataError(
            f"{printable(member.filename)} is packed with Deflate64, which needs a library that is "
            "not installed here. Run `pip install inflate64`, or unpack the archive first."
        ) from None

    packed = copy.copy(member)
    packed.compress_type, packed.file_size = zipfile.ZIP_STORED, member.compress_size
    del packed.CRC  # it belongs to the unpacked bytes
    inflater, checksum = Inflater(), 0
    with archive.open(packed) as content:
        pieces = map(inflater.inflate, iter(partial(content.read, 4096), b""))
        for block in _gathered(pieces, size):
            checksum = zlib.crc32(block, checksum)
            yield block
    if checksum != member.CRC:
        raise zipfile.BadZipFile


def _gathered(pieces: Iterator[bytes], size: int) -> Iterator[bytes]:
    held: list[bytes] = []
    length = 0
    for piece in pieces:
        held.append(piece)
        if (length := length + len(piece)) >= size:
            yield b"".join(held)
            held, length = [], 0
    if length:
        yield b"".join(held)


def _damaged(name: str, error: Exception) -> DataError:
    if isinstance(error, PermissionError):
        return DataError(f"{name} cannot be read: {error.strerror}.")
    return DataError(f"{name} is damaged or was cut short, and cannot be unpacked. Get a new copy.")


def _too_large(name: str, max_bytes: float) -> DataError:
    return DataError(
        f"{name} unpacks to more than {max_bytes / 1e9:g} GB. `neomort import` has no such limit."
    )
