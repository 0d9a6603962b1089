"""How every page is wired: controls write to the address, and one callback reads it."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from neomort.datasets import CATALOGUE, store
from neomort.errors import NeomortError
from neomort.web import hosting
from neomort.web.jobs import Pending
from neomort.web.state import replies
from neomort.web.state.links import keys_of

MAX_NOTICES = 5

# From a link's query to the page: its "scene", and new values for any of its outputs.
Show = Callable[[object], dict[str, Any]]


def wire(
    app: Dash,
    page: str,
    show: Show,
    pickers: Iterable[str] = (),
    offers: Iterable[str] = (),
    others: Mapping[str, str] | None = None,
) -> None:
    """Outputs are named "KEY value" for pickers, "KEY options" for offers, and by id for others."""
    outputs = (
        {"scene": Output(f"{page}-scene", "data")}
        | {f"{key} value": Output(f"{page}-{key}", "value") for key in pickers}
        | {f"{key} options": Output(f"{page}-{key}", "options") for key in offers}
        | {name: Output(name, field) for name, field in (others or {}).items()}
    )
    address = f"{page}-address"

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


def base_scene(
    query: object,
    link: Mapping[str, object],
    notices: list[str],
    resets: Mapping[str, list[str]] | None = None,
    problem: str = "",
) -> dict[str, Any]:
    """`link` is the view's shortest spelling; `resets` the keys that each picker's change drops."""
    if len(notices) > MAX_NOTICES:
        more = f"{len(notices) - MAX_NOTICES} more settings were dropped."
        notices = [*notices[:MAX_NOTICES], more]
    return {
        "query": query if isinstance(query, str) else "",
        "link": link,
        "notices": notices,
        "notes": [],
        "resets": resets or {},
        "problem": hosting.for_visitor(problem),
        "counts": _counts(link),
    }


def _counts(link: Mapping[str, object]) -> str:
    """Which counts the built-in data sets have here. A user's own are the same everywhere."""
    if str(link.get("data", next(iter(CATALOGUE)))) not in CATALOGUE:
        return ""
    return "observed" if store.is_complete() else "graduated"
