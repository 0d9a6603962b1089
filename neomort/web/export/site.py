"""`neomort export`: views written as one file, or as a folder for any static host."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dash import Dash, html

from neomort.errors import Caveat, ChoiceError, NeomortError
from neomort.util import progress
from neomort.web import routes
from neomort.web.app import create_app
from neomort.web.export.document import document, script_text, single_file
from neomort.web.export.links import matching, target_of
from neomort.web.export.markup import chosen, element
from neomort.web.export.views import View, as_json, by_id, open_view, split_link, walk
from neomort.web.jobs import running

MAX_LINKS = 200
_EXPLORE = "/", "/?by=gestation", "/?by=birthweight", "/?by=apgar"
_FOLLOWED = "/", "/frailty"
_MARK = 'id="saved-view"'


def export(links: Sequence[str], out: Path) -> tuple[list[Path], list[str]]:
    """Write the views. Return the pages written, and what the links' readers must know."""
    single = out.suffix.lower() in (".html", ".htm")
    if single and len(links) > 1:
        raise ChoiceError("out", "One file holds one view. For several, give --out a folder.")
    if len(links) > MAX_LINKS:
        raise ChoiceError("link", f"A site holds at most {MAX_LINKS} views, not {len(links):,}.")
    targets = list(dict.fromkeys(map(split_link, links)))
    with _local_app() as app:
        if single:
            views = [open_view(app, *(targets[0] if targets else ("/", "")))]
            texts = {out: single_file(views[0])}
        else:
            views = _opened(app, targets) if targets else _usual_views(app)
            texts = {out / name: text for name, text in _site(views).items()}
    _write(texts, guarded=not single)
    notes: list[str] = [Caveat(text) for view in views for text in view.scene.get("notices", ())]
    notes += [Caveat(text) for view in views for text in view.scene.get("warnings", ())]
    if any(view.scene.get("counts") == "graduated" for view in views):
        notes.append("The built-in counts are graduated. For observed ones, run neomort fetch.")
    return [path for path in texts if path.suffix != ".js"], notes


@contextmanager
def _local_app() -> Iterator[Dash]:
    """Give the app as its owner sees it, with slow work done at once rather than in a job."""
    app = create_app()
    token = running.inside.set(True)
    try:
        with app.server.test_request_context(environ_base={"REMOTE_ADDR": "127.0.0.1"}):
            yield app
    finally:
        running.inside.reset(token)


def _opened(app: Dash, targets: list[tuple[str, str]]) -> list[View]:
    views = []
    for done, (path, query) in enumerate(targets):
        progress.report("Computing the views", done / len(targets))
        with progress.as_one_stage():
            views.append(open_view(app, path, query))
    return views


def _usual_views(app: Dash) -> list[View]:
    """Open Explore's main views, the lab and the lessons, and the views that those link to."""
    lessons = [path for path in routes.PAGES if path.startswith("/learn")]
    views = _opened(app, [split_link(link) for link in (*_EXPLORE, "/frailty", *lessons)])
    for view in list(views):
        for node in walk(view.main["children"]):
            target = node["type"] == "A" and target_of(node["props"].get("href", "#"), view)
            if target and target[0] in _FOLLOWED and not matching(*target, _named(views)):
                views.append(open_view(app, *target))
    return views


def _named(views: list[View]) -> dict[str, View]:
    """Give each view a file name. The first is the site's front page."""
    named: dict[str, View] = {}
    seen = Counter[str]()
    for view in views:
        stem = view.path.strip("/").replace("/", "-") or "explore"
        seen[stem] += 1
        stem += f"-{seen[stem]}" if seen[stem] > 1 else ""
        named[f"{stem if named else 'index'}.html"] = view
    return named


def _site(views: list[View]) -> dict[str, str]:
    site, texts = _named(views), {}

    def script(name: str) -> str:
        texts[f"scripts/{name}.js"] = script_text(name)
        return element("script", {"src": f"scripts/{name}.js", "data-lent": True})

    for name, view in site.items():
        _list_sisters(view, site)
        texts[name] = document(view, site, script, "'self' file:")
    return texts


def _list_sisters(view: View, site: dict[str, View]) -> None:
    """Add links to the other views of the same page, since its pickers no longer lead there."""
    sisters = {name: other for name, other in site.items() if other.path == view.path}
    if len(sisters) < 2:
        return
    choices = {name: _choices(other) for name, other in sisters.items()}
    shared = set.intersection(*map(set, choices.values()))
    items = []
    for name, own in choices.items():
        text = " · ".join(choice for choice in own if choice not in shared) or "The default"
        current: dict[str, Any] = {"aria-current": "page"} if sisters[name] is view else {}
        items.append(html.Li(html.A(text, href=name, **current)))
    summary = html.Summary(f"This page has {len(sisters)} saved views")
    view.main["children"].insert(0, as_json(html.Details([summary, html.Ul(items)], id="sisters")))


def _choices(view: View) -> list[str]:
    """Put the view's keys in words, with the label of a picker's choice where there is one."""
    props, choices = by_id(view.tree), []
    found = (node["props"] for node in walk(view.tree) if node["type"] == "Label")
    labels = {label.get("htmlFor"): label["children"] for label in found}
    for key, value in view.scene.get("link", {}).items():
        picker = f"{view.main['id']}-{key}"
        if picker in labels:
            choices.append(f"{labels[picker]}: {chosen(props[picker])}")
        else:
            choices.append(f"{key} {value if isinstance(value, str) else ', '.join(value)}")
    return choices


def _write(texts: dict[Path, str], guarded: bool) -> None:
    """Write the files. In a folder, a page that is not from an export is never replaced."""
    try:
        for path in texts:
            foreign = guarded and path.suffix == ".html" and path.exists()
            if foreign and _MARK not in path.read_text("utf-8", "replace"):
                raise ChoiceError("out", f"{path} is not an exported page. Choose another folder.")
        for path, text in texts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text.encode())
    except OSError as error:
        raise NeomortError(f"Cannot write {error.filename}: {error.strerror}.") from error
