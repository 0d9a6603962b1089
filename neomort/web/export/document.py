"""A view's HTML document, with the styles and scripts that it needs."""

import base64
import json
import re
from collections.abc import Callable
from datetime import date
from functools import cache, partial
from html import escape
from importlib.resources import files
from typing import Any
from urllib.parse import urlencode

import neomort
from neomort import paths
from neomort.web import routes
from neomort.web.export.links import resolve
from neomort.web.export.markup import Markup, element
from neomort.web.export.views import View, walk
from neomort.web.serving import static
from neomort.web.state.links import DATA_KEYS, FRAME_KEYS, keys_of

# With this policy the browser itself refuses to ask any host for anything.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data: blob:; font-src data:"
_MEDIA_TYPES = {".woff2": "font/woff2", ".svg": "image/svg+xml"}

_DOCUMENT = """<!DOCTYPE html>
<html lang="en" class="saved" data-base="" data-query="{frame}">
<head><meta charset="UTF-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{title}</title><meta name="description" content="{description}">
<link rel="icon" href="{icon}">{styles}</head>
<body>{body}<noscript>The charts and sliders need JavaScript.</noscript>
<script type="application/json" id="saved-view">{data}</script>
{scripts}"""


def single_file(view: View) -> str:
    """Return the view as one document that holds everything."""
    return document(view, {"": view}, _inline, "'unsafe-inline'")


def document(view: View, site: dict[str, View], script: Callable[[str], str], allowed: str) -> str:
    """Write a page of `site`. `script` writes a script's element, which `allowed` must let run."""
    parts, names = _parts(view, site, f"{_POLICY}; script-src {allowed}")
    styles = element("style", {"id": "styles"}, _styles())
    return _DOCUMENT.format(styles=styles, scripts="\n".join(map(script, names)), **parts)


@cache
def script_text(name: str) -> str:
    """Return one of the three scripts. The libraries' come from the installed packages."""
    if name == "neomort":
        own = (paths.ASSETS / "export").glob("*.js")
        return "\n".join([static.bundle("js")[0].decode(), *(_read(path) for path in sorted(own))])
    if name == "plotly":
        return _read(files("plotly") / "package_data" / "plotly.min.js")
    return _read(files("dash") / "dcc" / "async-mathjax.js")


def _parts(view: View, site: dict[str, View], policy: str) -> tuple[dict[str, str], list[str]]:
    """Return the document's own parts, and the names of the scripts that it needs."""
    markup = Markup(view, partial(resolve, view=view, site=site))
    body = markup.write(view.tree).replace("<footer", f"{_sources(view)}<footer", 1)
    needed = {"plotly": bool(markup.figures), "mathjax": markup.has_formulas, "neomort": True}
    frames = []
    for framed in view.frames.values():
        # The page lends its styles and scripts to its frames.
        parts, names = _parts(framed, {}, policy)
        frames.append(_DOCUMENT.format(styles="", scripts="", **parts))
        needed |= dict.fromkeys(names, True)
    data = {
        "path": view.path,
        "scene": view.scene and view.scene | {"link": _link(view), "query": ""},
        "graphs": markup.figures,
        "callbacks": _callbacks(view),
        "frames": frames,
    }
    keys = keys_of(view.query)
    title, description = routes.preview(view.path, {key: last for key, (*_, last) in keys.items()})
    texts = {
        "title": title,
        "description": description,
        "frame": urlencode({key: keys[key][-1] for key in keys if key in FRAME_KEYS}),
        "policy": policy,
        "icon": _data_url("icon.svg"),
    }
    parts = {name: escape(text) for name, text in texts.items()}
    # Without a "<", no label can end the script's element or open a comment in it.
    parts["data"] = json.dumps(data, separators=(",", ":")).replace("<", r"\u003c")
    return parts | {"body": body}, [name for name, wanted in needed.items() if wanted]


def _link(view: View) -> dict[str, Any]:
    """Return the view's keys. An upload's id opens all of its counts, so it is left out."""
    link = view.scene["link"]
    return {key: link[key] for key in link if not (view.on_own_data and key in DATA_KEYS)}


def _callbacks(view: View) -> list[dict[str, Any]]:
    """List the callbacks that run in the browser and listen to this page."""
    here = {node["props"].get("id") for node in walk(view.main["children"])}
    return [
        callback["clientside_function"] | {"inputs": callback["inputs"]}
        for callback in view.callbacks
        if callback["clientside_function"] and callback["inputs"][0]["id"] in here
    ]


def _sources(view: View) -> str:
    if not view.scene:
        return ""
    facts = [*view.sources, ("Saved", f"{date.today()}, with neomort {neomort.__version__}.")]
    if not view.on_own_data:
        query = urlencode(view.scene["link"], doseq=True, safe=",/=")
        facts.append(("In the app", f"{view.path}?{query}".removesuffix("?")))
    rows = "".join(f"<dt>{escape(name)}</dt><dd>{escape(text)}</dd>" for name, text in facts)
    summary = "<summary>Sources of this view, as it was saved</summary>"
    return f'<details id="saved-sources">{summary}<dl class="facts">{rows}</dl></details>'


def _inline(name: str) -> str:
    # In a script these can only be inside text, where \x3c is "<" too.
    text = re.sub(r"<(?=/script|!--)", r"\\x3c", script_text(name), flags=re.I)
    return element("script", {"data-lent": True}, text)


@cache
def _styles() -> str:
    """Return the styles with their fonts. They are inline, as theme.js cannot read a local file."""
    text = static.bundle("css")[0].decode() + _read(paths.ASSETS / "export" / "saved.css")
    return re.sub(r'url\("\.\./([^"?]*)[^"]*"\)', lambda link: f'url("{_data_url(link[1])}")', text)


def _data_url(name: str) -> str:
    path = paths.ASSETS / name
    return f"data:{_MEDIA_TYPES[path.suffix]};base64,{base64.b64encode(path.read_bytes()).decode()}"


def _read(file: Any) -> str:
    return file.read_text("utf-8")
