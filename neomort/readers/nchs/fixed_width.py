"""NCHS's own form: records of fixed width."""

import codecs
import string
from collections.abc import Iterator, Sequence
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from neomort.errors import DataError
from neomort.readers.log import Log
from neomort.readers.nchs.files import Coded, LinkedFile, Records
from neomort.readers.nchs.layouts import Field, Layout, layout_named, layout_of, layouts
from neomort.readers.options import Options
from neomort.readers.sources import Source
from neomort.util.arrays import Indices

Bytes = NDArray[np.uint8]
_BATCH_ROWS = 250_000
_MAX_RECORD_LENGTH = 3000
# Nearly all wide fields hold only digits and blanks, so each has few possible spellings.
_DIGITS = "0123456789 ?"
_LETTERS = string.ascii_uppercase + _DIGITS


def fixed_width(source: Source, options: Options) -> LinkedFile | None:
    """Return the source as a linked file, if it has years of birth where a layout has them."""
    lines = source.head.removeprefix(codecs.BOM_UTF8).splitlines()
    lines = [line for line in (lines[:-1] or lines) if line.strip(b" \x1a")][:50]
    longest = max(map(len, lines), default=0)
    if longest < 200 or sum(map(lines[0].count, b",;\t|\0")) > 3:
        return None
    layout = layout_named(options.layout) if options.layout else _layout_of(lines)
    if not layout:
        return None
    is_numerator = longest > layout.length + (0 if layout.link else 20)
    return LinkedFile(source.name, layout, is_numerator, partial(_fixed_batches, source))


def _layout_of(lines: list[bytes]) -> Layout | None:
    """Return the layout of the file's own year.

    A period file also has births of the year before, and they may fill all of its first lines.
    """

    def years_at(field: Field) -> list[int]:
        texts = (line[field.start : field.start + field.width] for line in lines)
        return [int(text) for text in texts if text.isdigit()]

    fitting = []
    for layout in layouts():
        born = years_at(layout.items["year"][0])
        own = [year for year in born if layout_of(year) is layout]
        if 2 * (len(own) + born.count(layout.years[0] - 1)) > len(lines):
            died = years_at(layout.link[1]) if layout.link else []
            fitting.append((bool(own) or layout.years[0] in died, layout))
    return max(reversed(fitting), key=lambda pair: pair[0])[1] if fitting else None


def _fixed_batches(source: Source, fields: Sequence[Field], log: Log) -> Iterator[Records]:
    wanted = sorted(
        {at for field in fields for at in range(field.start, field.start + field.width)}
    )
    held: list[tuple[Indices, Bytes]] = []
    count, positions = 0, np.array(wanted)
    for rows, records in _blocks(source, wanted[-1] + 1, log):
        # Turned on its side here, while the block is still in the processor's cache.
        held.append((rows, records.T[positions]))
        if (count := count + len(rows)) >= _BATCH_ROWS:
            yield _fixed_records(held, wanted)
            held, count = [], 0
    if held:
        yield _fixed_records(held, wanted)


def _blocks(source: Source, needed: int, log: Log) -> Iterator[tuple[Indices, Bytes]]:
    """Yield records as rows of bytes. Nothing is copied while all have the same length."""
    rest, first, lengths = b"", 1, set[int]()
    for block in source.blocks():
        block = block.removeprefix(codecs.BOM_UTF8) if first == 1 else block
        start, end = block.find(b"\n") + 1, block.rfind(b"\n") + 1 or block.rfind(b"\r") + 1
        even = _even_records(block, start, end, needed)
        lines = (rest + block[: end if even is None else start]).splitlines() if end else []
        rest = block[end:] if end else rest + block
        lengths |= set(map(len, lines)) - {0, 1}
        yield _padded(source.name, lines, first, needed, log)
        first += len(lines)
        if even is not None:
            yield np.arange(first, first + len(even)), even
            first += len(even)
        if len(rest) > _MAX_RECORD_LENGTH:
            raise DataError(f"{source.name}, row {first}: the line is too long for an NCHS record.")
    if rest := rest.rstrip(b"\r\x1a"):
        if len(lengths) == 1 and len(rest) < min(lengths):
            raise DataError(
                f"{source.name}, row {first}: the last record has {len(rest)} characters, and the "
                f"others {min(lengths)}. The file was cut short; get a new copy."
            )
        yield _padded(source.name, [rest], first, needed, log)


def _even_records(block: bytes, start: int, end: int, needed: int) -> Bytes | None:
    length = block.find(b"\n", start) + 1 - start
    if length < needed + 1 + block.startswith(b"\r", start + length - 2) or (end - start) % length:
        return None
    records = np.frombuffer(block, np.uint8)[start:end].reshape(-1, length)
    return records if (records[:, -1] == ord("\n")).all() else None


def _padded(
    file: str, lines: list[bytes], first: int, needed: int, log: Log
) -> tuple[Indices, Bytes]:
    """Pad the lines to one length, since editors drop the blanks at their ends."""
    rows = np.arange(first, first + len(lines))
    filled = np.array([bool(line.strip(b" \x1a")) for line in lines], dtype=bool)
    log.set_aside(file, rows[~filled].tolist(), "empty")
    content = b"".join(
        line[:needed].ljust(needed) for line, kept in zip(lines, filled, strict=True) if kept
    )
    return rows[filled], np.frombuffer(content, np.uint8).reshape(-1, needed)


@cache
def _text_of(alphabet: str, width: int, code: int) -> str:
    base = len(alphabet)
    return "".join(alphabet[code // base**i % base] for i in reversed(range(width)))


@cache
def _places_in(alphabet: str) -> NDArray[np.int32]:
    """Return each byte's place in the alphabet, whose last character stands for all others."""
    return np.array([alphabet.find(chr(byte)) % len(alphabet) for byte in range(256)], np.int32)


def _fixed_records(held: list[tuple[Indices, Bytes]], wanted: list[int]) -> Records:
    by_position = np.concatenate([records for _, records in held], axis=1)

    def characters(start: int, width: int) -> Bytes:
        first = wanted.index(start)
        return by_position[first : first + width]

    def one(start: int, width: int, alphabet: str) -> Coded:
        if width == 1:
            return Coded(f"position {start + 1}", characters(start, 1)[0].astype(np.intp), chr)
        codes = np.zeros(by_position.shape[1], dtype=np.intp)
        for character in characters(start, width):
            codes *= len(alphabet)
            codes += _places_in(alphabet).take(character)
        place = f"positions {start + 1}-{start + width}"
        return Coded(place, codes, partial(_text_of, alphabet, width))

    def coded(field: Field) -> list[Coded]:
        step, alphabet = field.coding.width, _LETTERS if field.coding.letters else _DIGITS
        starts = range(field.start, field.start + field.width, step)
        return [one(start, step, alphabet) for start in starts]

    def number(field: Field) -> Indices:
        # Blanks are skipped, so that a short number reads the same at either end of its field.
        numbers = np.zeros(by_position.shape[1], dtype=np.intp)
        for character in characters(field.start, field.width):
            digits = _places_in(_DIGITS).take(character)
            numbers = np.where(digits < 10, numbers * 10 + digits, numbers)
        return numbers

    return Records(np.concatenate([rows for rows, _ in held]), coded, number)
