"""A view as the app would show it: its components with the server's answer filled in."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

from dash import Dash
from plotly.io.json import to_json_plotly

from neomort.datasets import CATALOGUE
from neomort.errors import ChoiceError, DataError, NeomortError, quoted
from neomort.web import hosting, jobs, routes, sharing
from neomort.web.state.links import DATA_KEYS, FRAME_KEYS, keys_of
from neomort.web.state.wiring import ANSWERS

# A Dash component as JSON, with its "type", "namespace" and "props".
Node = dict[str, Any]


@dataclass
class View:
    path: str
    query: str
    tree: Node
    scene: dict[str, Any]  # empty for a page of text
    callbacks: list[dict[str, Any]]  # Dash's own descriptions
    sources: list[tuple[str, str]] = field(default_factory=list)
    frames: dict[str, "View"] = field(default_factory=dict)  # by each iframe's address

    @property
    def main(self) -> dict[str, Any]:
        """Return the properties of the page's main element."""
        return next(node["props"] for node in walk(self.tree) if node["type"] == "Main")

    @property
    def sliders(self) -> dict[str, Any]:
        return self.scene.get("sliders", {})

    @property
    def on_own_data(self) -> bool:
        keys = keys_of(self.query)
        return any(name not in CATALOGUE for key in DATA_KEYS for name in keys.get(key, ()))


def split_link(link: str) -> tuple[str, str]:
    """Return the page and the query of a link, which may be a whole address under any prefix."""
    try:
        parts = urlsplit(link.strip())
    except ValueError:
        raise ChoiceError("link", f"{quoted(link)} is not a link.") from None
    steps = [step for step in unquote(parts.path).split("/") if step]
    # Only a whole address can have a prefix that is not this machine's.
    skips = range(max(len(steps), 1)) if parts.netloc else [0]
    paths = ["/" + "/".join(steps[skip:]) for skip in skips]
    if parts.netloc and parts.path.endswith("/"):
        paths.append("/")
    for path in paths:
        if page := routes.known(path.removeprefix(hosting.prefix())):
            return page, parts.query
    raise ChoiceError(
        "link",
        f"There is no page at {quoted(link)}. Copy a link from the app and put it in quotes, "
        "as in '/frailty?variance=40'.",
    )


def open_view(app: Dash, path: str, query: str) -> View:
    """Compute a view whole, or raise why it cannot be shown."""
    if path == "/data" or path not in routes.PAGES:
        raise ChoiceError("link", f"The page {quoted(path)} cannot work without a server.")
    tree = as_json(app.layout())
    by_id(tree)["page"]["children"] = as_json(routes.PAGES[path]())
    query = (query or routes.OPENINGS.get(path, "")).removeprefix("?")
    view = View(path, query, tree, {}, json.loads(app.dependencies().data))
    if page := view.main.get("id"):
        _fill(view, page)
    for node in walk(tree):
        if node["type"] == "Iframe":
            address = node["props"]["src"]
            view.frames[address] = open_view(app, *split_link(address))
    return view


def walk(tree: Any) -> Iterator[Node]:
    if isinstance(tree, list):
        for child in tree:
            yield from walk(child)
    elif isinstance(tree, dict):
        yield tree
        yield from walk(tree["props"].get("children"))


def _fill(view: View, page: str) -> None:
    pairs = parse_qsl(view.query, keep_blank_values=True)
    query = urlencode([(key, value) for key, value in pairs if key not in FRAME_KEYS])
    answer = ANSWERS[page](query)
    scene = answer.pop((f"{page}-scene", "data"))
    if job := scene.get("job") or scene.get("meanwhile"):
        raise jobs.Pending(job)
    if scene["problem"]:
        raise DataError(scene["problem"])
    if scene.get("unfinished"):
        raise NeomortError("Part of this view could not be computed. Try again in a moment.")
    props = by_id(view.tree)
    for (name, prop), value in answer.items():
        props[name][prop] = as_json(value)
    view.scene = as_json(scene)
    made = dict(pairs).get("counts")
    if made in ("observed", "graduated") and scene["counts"] not in ("", made):
        view.scene["notices"].append(
            f"The link was made on {made} counts, but this page has {scene['counts']} ones, so "
            "the numbers may differ."
        )
    view.sources = _sources(view.path, urlencode(scene["link"], doseq=True))


def _sources(path: str, query: str) -> list[tuple[str, str]]:
    """Join the sources of all the page's charts, under each of their headings."""
    texts: dict[str, dict[str, None]] = {}
    for recipe in sharing.recipes_of(path, query).values():
        for heading, text in recipe.sources():
            texts.setdefault(heading, {})[text] = None
    return [
        (heading, " ".join([text for text in found if not text.startswith("None")] or found))
        for heading, found in texts.items()
    ]


def by_id(tree: Node) -> dict[str, dict[str, Any]]:
    return {node["props"]["id"]: node["props"] for node in walk(tree) if "id" in node["props"]}


def as_json(value: object) -> Any:
    return json.loads(to_json_plotly(value))
