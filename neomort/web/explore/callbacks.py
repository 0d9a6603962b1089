"""Explore's answer to an address."""

from typing import Any

from dash import ClientsideFunction, Dash, Input

from neomort import selection
from neomort.errors import NeomortError
from neomort.figures.hazards import hazard_figure
from neomort.lifetable import LifeTable
from neomort.question import Question, write_levels
from neomort.web.explore import captions
from neomort.web.explore.scene import scene
from neomort.web.explore.view import Opened, open_link, stratum_keys
from neomort.web.pickers import age_options, factor_words, level_options, options
from neomort.web.wiring import base_scene, wire

# Each picker, with the keys that a change of it makes void.
_PICKERS: dict[str, list[str]] = {
    "data": ["by", "where", "ages", "breaks", "at", "model", "age", "pin", "variance"],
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
    wire(app, "explore", show, _PICKERS, ("by", "where", "ages", "pin"), others)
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
    shown = {"scene": base, "data value": view.data}
    try:
        shown |= _pickers(opened, selection.select(Question(data=view.data)))
    except NeomortError:  # the stored table is damaged, as `opened.problem` says
        return shown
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


def _pickers(opened: Opened, whole: LifeTable) -> dict[str, Any]:
    view, table = opened.view, opened.seen.table if opened.seen else whole
    ages = table.ends if opened.seen or not view.ages else view.ages
    pins = zip(stratum_keys(table), table.strata.labels(), strict=True)
    return {
        "by value": list(table.factors if opened.seen or view.by is None else view.by),
        "by options": options({factor: factor_words(factor) for factor in whole.factors}),
        "where value": write_levels(view.where),
        "where options": level_options(whole, view.where),
        "ages value": Question(ages=ages).written()["ages"],
        "ages options": age_options(whole.scale, whole.ends, ages),
        "model value": view.model or selection.default_model(table),
        "timing value": opened.seen.timing if opened.seen else view.timing or "start",
        "pin value": view.pin,
        "pin options": options(
            {k: " · ".join(names) for k, names in pins if len(table.strata) > 1}
        ),
        "facets value": ["on"] * view.facets,
    }
