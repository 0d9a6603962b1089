"""The lessons' marks, as components."""

import re
from typing import Any

from dash import html

from neomort.web.ui.components import term


def prose(text: str) -> list[Any]:
    """Turn `[term]` into a link to the glossary, and `{name}` into a place for a number."""
    pieces: list[Any] = []
    for piece in re.split(r"(\[.*?\]|\{\w+\})", text):
        if piece.startswith("["):
            pieces.append(term(*piece[1:-1].split("|")))
        elif piece.startswith("{"):
            fact: dict[str, Any] = {"data-fact": piece[1:-1]}
            pieces.append(html.Strong(**fact))
        else:
            pieces.append(piece)
    return pieces
