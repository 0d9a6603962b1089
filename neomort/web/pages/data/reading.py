"""The job that reads a draft. It leaves a preview, and then a receipt with the counts.

Both stay in the draft's folder and out of the cache, so that they go when the draft does.
"""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from neomort.datasets import imported
from neomort.errors import NeomortError
from neomort.lifetable import LifeTable
from neomort.readers.limits import MAX_UNPACKED_BYTES
from neomort.readers.log import Log
from neomort.readers.options import Options
from neomort.util import progress
from neomort.web.pages.data import drafts
from neomort.web.ui import indicators

_SKETCHED_INTERVALS = 40


@dataclass(frozen=True)
class Reading:
    draft: str
    turn: int  # counts the visitor's tries
    files: tuple[tuple[str, str], ...]  # each one's id, and its name for messages
    options: Options


def state_of(draft: str, turn: int) -> dict[str, Any]:
    """Return as much as the job has found: `preview`, and then `receipt` or `problem`."""
    try:
        return json.loads(_place(draft, turn, "json").read_bytes())
    except FileNotFoundError:
        return {}


def stored_table(draft: str, turn: int) -> LifeTable:
    if "receipt" not in state_of(draft, turn):
        raise NeomortError("These files have not been read yet. Check the receipt first.")
    return imported.load(_place(draft, turn, "npz"))


def read(asked: Reading, ceiling: int | None) -> bool:
    # Imported here, so that the server starts without Polars.
    from neomort.readers import opening, reading
    from neomort.web.pages.data.preview import preview_of

    _forget_earlier(asked)
    log, counts = Log(), _place(asked.draft, asked.turn, "npz")
    state: dict[str, Any] = {}
    try:
        files = {drafts.file_in(asked.draft, file): name for file, name in asked.files}
        opened = opening.open_files(files, asked.options, log, MAX_UNPACKED_BYTES)
        state["preview"] = preview_of(opened, asked.options)
        _leave(asked, state)
        table = reading.read(opened, asked.options, log)
        progress.report("Storing the counts")
        with drafts.writing():
            imported.save(counts, table)
        drafts.require_room(0, ceiling)
        state |= {"receipt": table.receipt and asdict(table.receipt), "sketch": _sketch(table)}
        state["indicators"] = {"title": indicators.title(table), "rows": indicators.pooled(table)}
    except NeomortError as error:
        counts.unlink(missing_ok=True)
        state |= {"problem": str(error), "option": getattr(error, "option", "")}
    _leave(asked, state)
    return True


def _place(draft: str, turn: int, kind: str) -> Path:
    return drafts.folder(draft) / f"{turn}.{kind}"


def _leave(asked: Reading, state: dict[str, Any]) -> None:
    with drafts.writing():
        part = _place(asked.draft, asked.turn, "part")
        part.write_text(json.dumps(state))
        part.replace(part.with_suffix(".json"))


def _forget_earlier(asked: Reading) -> None:
    for path in drafts.folder(asked.draft).glob("*.*"):
        with suppress(OSError, ValueError):
            if int(path.stem) < asked.turn:
                path.unlink()


def _sketch(table: LifeTable) -> list[list[float]]:
    """Return the start, end and rate of each age with deaths, since a misread shows there."""
    pooled = table.pool().coarsened(_SKETCHED_INTERVALS)
    steps = zip(pooled.starts, pooled.breaks[1:], pooled.rates[0], strict=True)
    return [list(map(float, step)) for step in steps if step[2] > 0]
