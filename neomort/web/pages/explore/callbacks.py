"""Explore's answer to an address."""

from typing import Any

from dash import ClientsideFunction, Dash, Input

from neomort.figures.hazards import hazard_figure
from neomort.web.pages.explore import captions
from neomort.web.pages.explore.scene import scene
from neomort.web.pages.explore.view import Opened, open_link, stratum_keys
from neomort.web.state.wiring import base_scene, wire
from neomort.web.ui.pickers import options, strata_values

# Each picker, with the keys that a change of it makes void.
_PICKERS: dict[str, list[str]] = {
    "data": ["by", "where", "ages", "breaks", "at", "model", "timing", "age", "pin", "variance"],
    "by": ["pin"],
    "where": ["pin"],
    "ages": ["age", "at", "breaks"],
    "model": [],
    "timing": [],
    "pin": [],
    "facets": [],
}
_TEXTS = "in-view", "strata-caption", "strata-key", "pinned"


def register(app: Dash) -> None:
    others = {"strata-chart": "figure"} | dict.fromkeys(_TEXTS, "children")
    wire(app, "explore", show, _PICKERS, ("data", "by", "where", "ages", "pin"), others)
    for name, event in ("hover", "hoverData"), ("click", "clickData"):
        app.clientside_callback(
            ClientsideFunction("explore", name),
            Input("strata-chart", event),
            prevent_initial_call=True,
        )


def show(query: object) -> dict[str, Any]:
    opened = open_link(query)
    view, seen = opened.view, opened.seen
    base = base_scene(query, view.written(), opened.notices, _PICKERS, opened.problem)
    shown = {"scene": base} | _pickers(opened)
    if not seen:
        return shown
    return shown | {
        "scene": base | scene(view, seen, opened.pinned) | {"notes": seen.notes},
        "strata-chart": hazard_figure(seen, opened.pinned, view.facets),
        "in-view": captions.in_view(seen.table),
        "strata-caption": captions.hazards(seen, view.facets),
        "strata-key": captions.strata_key(seen.table),
        "pinned": captions.pinned(seen.table, opened.pinned),
    }


def _pickers(opened: Opened) -> dict[str, Any]:
    view, seen = opened.view, opened.seen
    shown = strata_values(view, seen.table if seen else None)
    shown |= {"pin value": view.pin, "pin options": [], "facets value": ["on"] * view.facets}
    if seen:
        pins = zip(stratum_keys(seen.table), seen.table.strata.labels(), strict=True)
        named = {key: " · ".join(names) for key, names in pins if len(seen.table.strata) > 1}
        shown |= {"timing value": seen.timing, "pin options": options(named)}
    return shown
