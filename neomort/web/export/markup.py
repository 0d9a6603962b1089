"""Dash's components as plain HTML. A control that needs the server becomes a statement."""

import json
import re
from collections.abc import Callable
from html import escape
from typing import Any

from neomort.web.export.views import Node, View

_VOID = {"br", "col", "hr", "img", "wbr"}
_UNSEEN = {"Store", "Interval"}
_RENAMED = {"className": "class", "htmlFor": "for"}


def element(tag: str, attributes: dict[str, Any], content: str = "") -> str:
    """Write an element around `content`, which is markup already."""
    written = "".join(
        f" {name}" if value is True else f' {name}="{escape(str(value))}"'
        for name, value in attributes.items()
        if value is not None and value is not False
    )
    return f"<{tag}{written}>" if tag in _VOID else f"<{tag}{written}>{content}</{tag}>"


def chosen(dropdown: dict[str, Any]) -> str:
    """Return a dropdown's value in the words of its options."""
    labels = {option["value"]: option["label"] for option in dropdown.get("options") or ()}
    value = dropdown.get("value")
    values = value if isinstance(value, list) else [value]
    return ", ".join(str(labels.get(each, each)) for each in values if each is not None)


def _css(style: dict[str, Any]) -> str:
    names = {name: re.sub("([A-Z])", r"-\1", name).lower() for name in style}
    return "; ".join(f"{names[key]}: {value}" for key, value in style.items() if value is not None)


class Markup:
    """Writes one view. `resolve` returns where a link of the app leads here, if anywhere."""

    def __init__(self, view: View, resolve: Callable[[str], str | None]) -> None:
        self.view, self.resolve = view, resolve
        self.figures: dict[str, Any] = {}
        self.has_formulas = False
        self._asks_server = {
            source["id"]
            for callback in view.callbacks
            if not callback["clientside_function"]
            for source in callback["inputs"]
        }

    def write(self, node: Any) -> str:
        if node is None or isinstance(node, bool):
            return ""
        if isinstance(node, list):
            return "".join(map(self.write, node))
        if not isinstance(node, dict):
            return escape(str(node), quote=False)
        if node["namespace"] == "dash_html_components":
            return self._html(node)
        if node["type"] in _UNSEEN:
            return ""
        writers = {
            "Graph": self._graph,
            "Dropdown": self._dropdown,
            "Checklist": self._checklist,
            "Markdown": self._formulas,
        }
        return writers[node["type"]](node["props"])

    def _html(self, node: Node) -> str:
        tag, props = node["type"].lower(), dict(node["props"])
        content = self.write(props.pop("children", None))
        attributes = {_RENAMED.get(name, name.lower()): value for name, value in props.items()}
        if style := attributes.get("style"):
            attributes["style"] = _css(style)
        if tag == "a":
            self._link(attributes)
        elif tag == "iframe":
            attributes["data-frame"] = list(self.view.frames).index(attributes.pop("src"))
        elif tag == "label":
            attributes.pop("for", None)
        elif tag == "button" and self._needs_server(attributes):
            tag = "span"
            attributes.pop("data-sets", None)
            pressed = attributes.pop("aria-pressed", None)
            attributes["aria-current"] = pressed
            # Of a row of buttons only the chosen one is left; a table's cells keep their words.
            attributes["hidden"] = pressed != "true" and (
                pressed is None or "pill" in attributes.get("class", "")
            )
        return element(tag, attributes, content)

    def _needs_server(self, button: dict[str, Any]) -> bool:
        changes = json.loads(button.get("data-sets", "{}"))
        return button.get("id") in self._asks_server or bool(changes.keys() - self.view.sliders)

    def _link(self, attributes: dict[str, Any]) -> None:
        for name in "data-view", "data-carries":
            attributes.pop(name, None)
        attributes["href"] = self.resolve(attributes["href"]) if "href" in attributes else None

    def _graph(self, props: dict[str, Any]) -> str:
        kept = "figure", "config", "clear_on_unhover"
        self.figures[props["id"]] = {name: props.get(name) for name in kept}
        return element("div", {"id": props["id"]}, '<div style="height: 100%"></div>')

    def _dropdown(self, props: dict[str, Any]) -> str:
        text = chosen(props)
        kind = "statement" if text else "statement unset"
        text = text or props.get("placeholder", "None")
        return element("p", {"id": props["id"], "class": kind}, escape(text))

    def _checklist(self, props: dict[str, Any]) -> str:
        ticked = props.get("value") or ()
        lines = [
            f"{escape(option['label'])}: {'on' if option['value'] in ticked else 'off'}"
            for option in props["options"]
        ]
        return element("p", {"id": props["id"], "class": "statement"}, "<br>".join(lines))

    def _formulas(self, props: dict[str, Any]) -> str:
        """Render the formulas between dollar signs, which is all that pages use Markdown for."""
        self.has_formulas = True
        text = escape(props.get("children") or "", quote=False)
        marked = re.sub(r"\$(.+?)\$", r'<span class="tex">\1</span>', text)
        return element("div", {"id": props["id"]}, f"<p>{marked}</p>")
