"""Bytes to blocks of whole lines, whatever the encoding and the line ends."""

import codecs
import re
from collections.abc import Iterator

from neomort.errors import DataError
from neomort.readers.log import Log
from neomort.readers.sources import Source

_MAX_LINE_LENGTH = 1 << 20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def lines_of(source: Source, encoding: str | None, log: Log) -> Iterator[str]:
    """Yield blocks of whole lines, each ending in \\n. No block ends inside quotes."""
    rest = ""
    for text in _decoded(source, encoding or _wide_encoding(source.head), log):
        text = rest + text
        # A carriage return at the very end may be half of a line end.
        held = "\r" if text.endswith("\r") else ""
        text = _with_plain_ends(text.removesuffix("\r"))
        if "\0" in text:
            raise DataError(
                f"{source.name} holds NUL bytes, which text never does. It is damaged, or in no "
                "format that neomort reads: delimited text, Excel, Parquet, Stata, SPSS, SAS and "
                "R files, also in a zip or gzip."
            )
        end = _last_row_end(text)
        rest = text[end:] + held
        if len(rest) > _MAX_LINE_LENGTH:
            raise DataError(
                f"{source.name} has a line of over a million characters; it is no table."
            )
        if end:
            yield text[:end]
    if rest := _with_plain_ends(rest).rstrip("\x1a"):  # DOS marked the end of a file so
        yield rest.removesuffix("\n") + "\n"


def _with_plain_ends(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _last_row_end(text: str) -> int:
    last = end = text.rfind("\n") + 1
    quotes = text.count('"', 0, end)
    for _ in range(20):
        if quotes % 2 == 0:
            return end
        before = text.rfind("\n", 0, max(end - 1, 0)) + 1
        quotes -= text.count('"', before, end)
        end = before
    return last  # a stray quote, as for inches


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for encoding, high_bytes in ("utf-16-le", head[1:200:2]), ("utf-16-be", head[:200:2]):
        if high_bytes.count(0) > 0.8 * len(high_bytes) > 0:
            return encoding
    return None


def _decoded(source: Source, encoding: str | None, log: Log) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")(
        "strict" if encoding else "surrogateescape"
    )
    try:
        for block in source.blocks(2 << 20):
            yield _as_western(decoder.decode(block), source.name, log)
        yield _as_western(decoder.decode(b"", final=True), source.name, log)
    except UnicodeError as error:
        raise DataError(
            f"{source.name} is not valid {encoding} text. It may be cut short; or else name "
            "its encoding with --encoding."
        ) from error


# Bytes that are not UTF-8 are read as Windows-1252, which has all the letters of Latin-1.
_WINDOWS = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
# No word has so many accents in a row. Some pairs of Chinese or Korean bytes pass for UTF-8.
_NOT_WESTERN = re.compile("(?=.{0,3}[\udc80-\udcff])[^\0-\x7f\udca0]{4}")


def _as_western(text: str, file: str, log: Log) -> str:
    if text.isascii():
        return text
    try:
        text.encode()
    except UnicodeEncodeError:
        if _NOT_WESTERN.search(text):
            raise DataError(
                f"{file} is neither UTF-8 nor Western text. Name its encoding, as in "
                "--encoding cp1251 (Cyrillic), gbk (Chinese) or cp932 (Japanese)."
            ) from None
        log.note(f"{file} is not UTF-8, and was read as Windows-1252; --encoding names another.")
        text = text.translate(_WINDOWS)
    return text.replace("\ufeff", "")
