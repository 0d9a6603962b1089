"""Where the app's links lead among exported pages."""

from urllib.parse import urlencode, urlsplit

from neomort.web import hosting, routes
from neomort.web.export.views import View
from neomort.web.state.links import keys_of


def target_of(link: str, view: View) -> tuple[str, str] | None:
    """Return the page and the query that a link on this view asks for, if it is the app's."""
    parts = urlsplit(link)
    if parts.scheme or link.startswith("#"):
        return None
    path = routes.known(parts.path.removeprefix(hosting.prefix())) if parts.path else view.path
    return (path, parts.query) if path else None


def matching(path: str, query: str, site: dict[str, View]) -> str | None:
    """Return the name of a page whose sliders can reach this view; without a query, the first."""
    for name, view in site.items():
        if view.path == path and (not query or _fixed(query, view) == _fixed(view.query, view)):
            return name
    return None


def resolve(link: str, view: View, site: dict[str, View]) -> str | None:
    """Return the link's address on `site`, whose pages are by file name, or None if it has none."""
    parts = urlsplit(link)
    if parts.scheme or link.startswith("#") or link in site:
        return link
    if not (target := target_of(link, view)):
        return None
    path, query = target
    name = matching(path, query, site)
    if name is None and f"?{query}" == routes.OPENINGS.get(path):
        name, query = matching(path, "", site), ""  # the navigation leads to any view of a page
    if name is None:
        return None
    after = [parts.fragment, urlencode(_moved(query, site[name])) if query else ""]
    fragment = "&".join(filter(None, after))
    return f"{name}#{fragment}" if fragment or not name else name


def _fixed(query: str, view: View) -> dict[str, list[str]]:
    """Return the keys that the view's sliders cannot change."""
    keys = keys_of(query)
    return {key: keys[key] for key in keys if key not in view.sliders and key != "counts"}


def _moved(query: str, view: View) -> dict[str, object]:
    """Return the sliders' keys that turn the view into the one that `query` asks for."""
    wanted, saved = keys_of(query), keys_of(view.query)
    return {
        name: wanted[name][-1] if name in wanted else slider["default"]
        for name, slider in view.sliders.items()
        if wanted.get(name) != saved.get(name)
    }
