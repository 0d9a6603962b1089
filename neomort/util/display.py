"""How results show themselves at the prompt and in a notebook."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from importlib import import_module
from textwrap import shorten, wrap
from typing import TYPE_CHECKING, Any

import pandas as pd

from neomort.errors import Caveat, labelled, printable

if TYPE_CHECKING:
    from plotly.graph_objects import Figure as Figure
else:  # only those who plot wait for Plotly
    Figure = Any

WIDTH = 100
MAX_ROWS = 10
MAX_NOTE_LINES = 12
_MAX_CELL = 24
# It lies above the results in the order of imports, so it is named here and loaded on first use.
_PLOTTING = "neomort.figures.notebook"


@dataclass(frozen=True)
class Summary:
    """A result in brief. `length` is the number of rows in all, if `frame` has only their ends."""

    title: str
    frame: pd.DataFrame
    notes: Sequence[str] = ()
    length: int | None = None


class Displayed:
    """Gives a result a repr of a screenful, and a notebook view, from its `_summary`."""

    def _summary(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        summary = self._summary()
        heading = wrap(printable(f"<{type(self).__name__}: {summary.title}>"), WIDTH, max_lines=3)
        table = [] if summary.frame.empty else _table_lines(summary)
        return "\n".join([*heading, *table, *_note_lines(summary.notes)])

    def _repr_html_(self) -> str:
        summary = self._summary()
        parts = [
            f"<p><b>{type(self).__name__}</b>: {escape(summary.title)}</p>",
            _cells(summary).to_html(index=False, escape=True, border=0),
        ]
        if (length := summary.length or len(summary.frame)) > MAX_ROWS:
            parts.append(f"<p>{length:,} rows; <code>to_frame()</code> has all.</p>")
        for note in _warnings_first(summary.notes):
            text = escape(labelled(note))
            parts.append(f"<p><b>{text}</b></p>" if isinstance(note, Caveat) else f"<p>{text}</p>")
        # Jupyter would otherwise take the dollar signs in a label for mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def plotting() -> Any:
    """Return the module that draws results. This is the one late-bound hook, as pandas has."""
    return import_module(_PLOTTING)


def counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def readable(value: float, digits: int = 6) -> str:
    """Write a number for people: to so many digits, but a large count in full."""
    if value != value:
        return "-"
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value:,.{digits}g}"


def _cells(summary: Summary) -> pd.DataFrame:
    """Return the first and last rows as text, with dots for those between."""
    frame, half = summary.frame, MAX_ROWS // 2
    is_cut = (summary.length or len(frame)) > MAX_ROWS
    if is_cut:
        frame = pd.concat([frame.head(half), frame.tail(half)])
    rows = [[_cell(value) for value in row] for row in frame.itertuples(index=False)]
    if is_cut:
        rows.insert(half, ["..."] * frame.shape[1])
    return pd.DataFrame(rows, columns=[_cell(name) for name in frame.columns])


def _cell(value: object) -> str:
    if isinstance(value, float):
        return readable(value + 0.0, 4)
    text = printable(str(value))
    return text if len(text) <= _MAX_CELL else f"{text[: _MAX_CELL - 3]}..."


def _table_lines(summary: Summary) -> list[str]:
    cells = _cells(summary)
    columns = [[name, *cells.iloc[:, i]] for i, name in enumerate(cells.columns)]
    widths = [max(map(len, column)) for column in columns]
    # The factors come first and can be many, so columns give way from the left.
    first = 0
    while sum(widths[first:]) + 2 * len(widths[first:]) > WIDTH - 1:
        first += 1
    aligned = [[cell.rjust(width) for cell in c] for c, width in zip(columns, widths, strict=True)]
    lines = ["  ".join(row) for row in zip(*aligned[first:], strict=True)]
    if first:
        lines = [f".. {line}" for line in lines]
    if first or (summary.length or len(summary.frame)) > MAX_ROWS:
        rows = counted(summary.length or len(summary.frame), "row", "rows")
        lines.append(f"[{rows}; to_frame() has all]")
    return lines


def _warnings_first(notes: Sequence[str]) -> list[str]:
    return sorted(dict.fromkeys(notes), key=lambda note: not isinstance(note, Caveat))


def _note_lines(notes: Sequence[str]) -> list[str]:
    ordered, lines = _warnings_first(notes), list[str]()
    for shown, note in enumerate(ordered):
        wrapped = wrap(shorten(printable(labelled(note)), 6 * WIDTH), WIDTH, subsequent_indent="  ")
        if len(lines) + len(wrapped) > MAX_NOTE_LINES:
            return [*lines, f"[{counted(len(ordered) - shown, 'more note', 'more notes')}]"]
        lines += wrapped
    return lines
