"""How every page is wired: controls write to the address, and one callback reads it."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from neomort.errors import NeomortError
from neomort.web.jobs import Pending
from neomort.web.state import replies
from neomort.web.state.links import keys_of
from neomort.web.state.scene import base_scene

# From a link's query to the page: its "scene", and new values for any of its outputs.
Show = Callable[[object], dict[str, Any]]
# For each page, from a query to the new values of its components, by their id and property.
ANSWERS: dict[str, Callable[[str], dict[tuple[str, str], Any]]] = {}


def wire(
    app: Dash,
    page: str,
    show: Show,
    pickers: Iterable[str] = (),
    offers: Iterable[str] = (),
    others: Mapping[str, str] | None = None,
) -> None:
    """Register a page's callbacks.

    Outputs are named "KEY value" for pickers, "KEY options" for offers, and by id for others.
    """
    outputs = (
        {"scene": Output(f"{page}-scene", "data")}
        | {f"{key} value": Output(f"{page}-{key}", "value") for key in pickers}
        | {f"{key} options": Output(f"{page}-{key}", "options") for key in offers}
        | {name: Output(name, field) for name, field in (others or {}).items()}
    )
    address = f"{page}-address"
    places = {name: (str(to.component_id), to.component_property) for name, to in outputs.items()}
    ANSWERS[page] = lambda query: {places[name]: value for name, value in show(query).items()}

    @app.callback(output=outputs, inputs=[Input(address, "data")])
    def answer(asked: object) -> dict[str, Any]:
        query = asked.get("query") if isinstance(asked, dict) else ""
        try:
            shown = show(query)
        except Pending as pending:
            shown = {"scene": {"job": pending.job}}
        except NeomortError as error:
            shown = {"scene": base_scene(query, keys_of(query), [], problem=str(error))}
        if not any(map(shown["scene"].get, ("job", "meanwhile", "problem", "unfinished"))):
            replies.keep()
        return dict.fromkeys(outputs, no_update) | shown

    app.clientside_callback(
        ClientsideFunction("address", "open"), Output(address, "data"), Input(address, "id")
    )
    app.clientside_callback(
        ClientsideFunction("page", "update"),
        Input(f"{page}-scene", "data"),
        *(Input(f"{page}-{key}", "value") for key in pickers),
        prevent_initial_call=True,
    )
