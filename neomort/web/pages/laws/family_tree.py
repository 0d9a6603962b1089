"""The nested laws as a tree of switches. Rows are numbers of parameters."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any
from urllib.parse import quote

from dash import html

from neomort.hazards import GESTATIONAL, LAWS
from neomort.web.ui.components import sets


def family_tree(chosen: Mapping[str, str], gestational: bool) -> list[Any]:
    """Return the tree. `chosen` gives the colour of each law that is on."""
    laws = [
        law for law in LAWS.values() if law is not GESTATIONAL or gestational or law.name in chosen
    ]
    by_size = groupby(sorted(laws, key=lambda law: len(law.names)), lambda law: len(law.names))
    rows = [list(row) for _, row in by_size]
    places = {
        law.name: (100 * (i + 0.5) / len(row), 100 * (depth + 0.5) / len(rows))
        for depth, row in enumerate(rows)
        for i, law in enumerate(row)
    }
    edges = "".join(
        f"M{x},{y}C{x},{(y + down) / 2} {over},{(y + down) / 2} {over},{down}"
        for law in laws
        for name in law.within
        for (x, y), (over, down) in [(places[law.name], places[name])]
    )
    picture = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100" preserveAspectRatio="none">'
        f'<path d="{edges}" fill="none" stroke="#8a909c80" '
        'vector-effect="non-scaling-stroke"/></svg>'
    )
    nodes = [_node(name, place, chosen) for name, place in places.items()]
    return [html.Img(src=f"data:image/svg+xml,{quote(picture)}", alt=""), *nodes]


def _node(name: str, place: tuple[float, float], chosen: Mapping[str, str]) -> html.Button:
    others = [each for each in chosen if each != name]
    after = (others or [name]) if name in chosen else [*chosen, name]
    style = {"left": f"{place[0]}%", "top": f"{place[1]}%", "--tone": chosen.get(name)}
    pressed: dict[str, Any] = {"aria-pressed": str(name in chosen).lower()}
    return html.Button(name, style=style, **pressed, **sets(model=",".join(after)))
