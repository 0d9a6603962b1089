"""The address is the page's only state: controls write to it, and one callback reads it."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from neomort import selection
from neomort.errors import NeomortError
from neomort.figures.hazards import hazard_figure
from neomort.question import Question
from neomort.web.components import paragraphs
from neomort.web.explore import captions, pickers
from neomort.web.explore.scene import scene
from neomort.web.explore.view import open_link
from neomort.web.links import MOST_NOTICES

_TEXTS = "notices", "notes", "in-view", "hazards-caption", "strata-key", "pinned"
_OUTPUTS = (
    {"scene": Output("scene", "data"), "hazards": Output("hazards-chart", "figure")}
    | {name: Output(name, "children") for name in _TEXTS}
    | {f"{name} value": Output(name, "value") for name in pickers.NAMES}
    | {f"{name} options": Output(name, "options") for name in pickers.CHANGING_OPTIONS}
)


def register(app: Dash) -> None:
    def in_browser(name: str, *dependencies: Input | Output, **settings: Any) -> None:
        app.clientside_callback(ClientsideFunction("explore", name), *dependencies, **settings)

    app.clientside_callback(
        ClientsideFunction("address", "open"), Output("address", "data"), Input("address", "id")
    )
    app.callback(output=_OUTPUTS, inputs=[Input("address", "data")])(show)
    in_browser(
        "update",
        Input("scene", "data"),
        *(Input(name, "value") for name in pickers.NAMES),
        prevent_initial_call=True,
    )
    in_browser("hover", Input("hazards-chart", "hoverData"), prevent_initial_call=True)
    in_browser("click", Input("hazards-chart", "clickData"), prevent_initial_call=True)


def show(address: object) -> dict[str, Any]:
    query = address.get("query") if isinstance(address, dict) else ""
    opened = open_link(query)
    view, seen = opened.view, opened.seen
    notices = opened.notices[:MOST_NOTICES]
    if len(opened.notices) > MOST_NOTICES:
        notices.append(f"{len(opened.notices) - MOST_NOTICES} more settings were dropped.")
    common = {
        "query": query,
        "link": view.written(),
        "mended": bool(notices),
        "problem": opened.problem,
    }
    shown: dict[str, Any] = dict.fromkeys(_OUTPUTS, no_update) | {name: [] for name in _TEXTS}
    shown |= {"scene": common, "notices": paragraphs(notices), "data value": view.data}

    try:
        whole = selection.select(Question(data=view.data))
    except NeomortError:  # the stored table is damaged, as `opened.problem` says
        return shown
    shown |= {f"{name} value": value for name, value in pickers.values(opened, whole).items()}
    shown |= {f"{name} options": offer for name, offer in pickers.offers(opened, whole).items()}
    if seen:
        shown |= {
            "scene": common | scene(view, seen, opened.pinned),
            "hazards": hazard_figure(seen, opened.pinned, view.facets),
            "in-view": captions.in_view(seen.table),
            "notes": paragraphs(seen.notes),
            "hazards-caption": captions.hazards(seen, view.facets),
            "strata-key": captions.strata_key(seen.table),
            "pinned": captions.pinned(seen.table, opened.pinned),
        }
    return shown
