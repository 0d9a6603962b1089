"""What a chart needs away from its page, whose cards give it a title, a key and its warnings."""

from collections.abc import Iterable
from textwrap import wrap

import numpy as np
import plotly.graph_objects as go

from neomort.errors import Caveat
from neomort.figures import theme
from neomort.figures.theme import Figure
from neomort.lifetable import LifeTable

Key = Iterable[tuple[str, str]]  # colours and their names

MAX_KEYS = 14
_MAX_WARNING_LINES = 4
_LETTERS_A_LINE = 105


def standalone(
    figure: Figure,
    title: str,
    *,
    y_title: str = "",
    key: Key = (),
    key_title: str = "",
    warnings: Iterable[str] = (),
) -> go.Figure:
    """Return a page's chart as a figure that explains itself, and that can be zoomed."""
    found = go.Figure(figure["data"], figure["layout"] | {"template": "none"})
    found.update_traces(showlegend=False)
    for colour, name in key:
        marker = {"color": colour, "size": 9, "symbol": "square"}
        found.add_scatter(
            x=[None], y=[None], mode="markers", marker=marker, name=theme.as_text(name)
        )
    warned = " ".join(f"Warning: {warning}" for warning in warnings)
    lines = wrap(warned, _LETTERS_A_LINE, max_lines=_MAX_WARNING_LINES, placeholder=" [...]")
    text = theme.as_text(title) + "".join(
        f'<br><span style="font-size:12px;color:{theme.SELECTION}">{theme.as_text(line)}</span>'
        for line in lines
    )
    margin, head = figure["layout"]["margin"], 40 + 20 * len(lines)
    found.update_layout(
        title={"text": text, "font": {"size": 16, "color": theme.INK}, "x": 0, "xanchor": "left"}
        | {"y": 1, "yanchor": "top", "pad": {"l": 10, "t": 26 if lines else 12}},
        margin={"t": margin["t"] + head, "l": margin["l"] + 22, "b": max(margin["b"], 44) + 4},
        margin_autoexpand=True,
        height=420 + head,
        paper_bgcolor=theme.CARD,
        dragmode="zoom",
        showlegend=True,
        legend={"title": theme.as_text(key_title), "itemclick": False, "itemdoubleclick": False},
    )
    # The key stands clear of any labels in the right margin.
    found.update_layout(legend_x=1.02 + margin["r"] / 600)
    found.update_xaxes(fixedrange=False).update_yaxes(fixedrange=False)
    if y_title:
        found.update_layout(yaxis_title={"text": y_title, "standoff": 6})
    return found


def caveats(notes: Iterable[str]) -> list[str]:
    return [note for note in notes if isinstance(note, Caveat)]


def level_key(table: LifeTable) -> Key:
    """Return the colours of the innermost factor's levels, or of a sample if there are many."""
    if len(table.strata) == 1:
        return []
    levels, present = table.strata.levels[-1], np.unique(table.strata.codes[:, -1])
    if len(present) > MAX_KEYS:
        present = present[np.linspace(0, len(present) - 1, 5).round().astype(int)]
    colours = theme.level_colours(levels)
    return [(colours[code], levels[code]) for code in present]
