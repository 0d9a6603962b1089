"""NCHS's own form: records of fixed width."""

import codecs
from collections.abc import Iterator, Sequence
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from neomort.errors import DataError
from neomort.readers.log import Log
from neomort.readers.nchs.files import Coded, LinkedFile, Records
from neomort.readers.nchs.layouts import Field, Layout, layout_named, layouts
from neomort.readers.options import Options
from neomort.readers.sources import Source
from neomort.util.arrays import Indices

Bytes = NDArray[np.uint8]
_BATCH_ROWS = 250_000
_LONGEST_RECORD = 3000
# Fields wider than one character hold only digits and blanks, so each has few possible spellings.
_ALPHABET = "0123456789 ?"
_LETTERS = np.array([_ALPHABET.find(chr(byte)) % len(_ALPHABET) for byte in range(256)], np.int32)


def fixed_width(source: Source, options: Options) -> LinkedFile | None:
    """Told by a year of birth at the place where that year's layout has it."""
    lines = source.head.removeprefix(codecs.BOM_UTF8).splitlines()
    lines = [line for line in (lines[:-1] or lines) if line.strip(b" \x1a")][:50]
    longest = max(map(len, lines), default=0)

    def fits(layout: Layout) -> bool:
        at = layout.items["year"][0].start
        years = {b"%d" % year for year in layout.years}
        return 2 * sum(line[at : at + 4] in years for line in lines) > len(lines)

    if longest < 200 or sum(map(lines[0].count, b",;\t|\0")) > 3:
        return None
    if options.layout:
        layout = layout_named(options.layout)
    elif found := [layout for layout in layouts() if fits(layout)]:
        layout = found[-1]
    else:
        return None
    is_numerator = longest > layout.length + (0 if layout.link else 20)
    return LinkedFile(source.name, layout, is_numerator, partial(_fixed_batches, source))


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
    """Records as rows of bytes. Nothing is copied while all have the same length."""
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
        if len(rest) > _LONGEST_RECORD:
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
    """Editors drop the blanks at a line's end."""
    rows = np.arange(first, first + len(lines))
    filled = np.array([bool(line.strip(b" \x1a")) for line in lines], dtype=bool)
    log.set_aside(file, rows[~filled].tolist(), "empty")
    content = b"".join(
        line[:needed].ljust(needed) for line, kept in zip(lines, filled, strict=True) if kept
    )
    return rows[filled], np.frombuffer(content, np.uint8).reshape(-1, needed)


@cache
def _spelt(width: int, code: int) -> str:
    base = len(_ALPHABET)
    return "".join(_ALPHABET[code // base**i % base] for i in reversed(range(width)))


def _fixed_records(held: list[tuple[Indices, Bytes]], wanted: list[int]) -> Records:
    by_position = np.concatenate([records for _, records in held], axis=1)

    def spelling(start: int, width: int, base: int, letters: NDArray[np.int32]) -> Indices:
        codes = np.zeros(by_position.shape[1], dtype=np.intp)
        for at in range(wanted.index(start), wanted.index(start) + width):
            codes = codes * base + letters.take(by_position[at])
        return codes

    def one(start: int, width: int) -> Coded:
        if width == 1:
            return Coded(
                f"position {start + 1}", by_position[wanted.index(start)].astype(np.intp), chr
            )
        return Coded(
            f"positions {start + 1}-{start + width}",
            spelling(start, width, len(_ALPHABET), _LETTERS),
            partial(_spelt, width),
        )

    def coded(field: Field) -> list[Coded]:
        step = field.coding.width
        return [one(at, step) for at in range(field.start, field.start + field.width, step)]

    def number(field: Field) -> Indices:
        return spelling(field.start, field.width, 10, np.where(_LETTERS < 10, _LETTERS, 0))

    return Records(np.concatenate([rows for rows, _ in held]), coded, number)
